// Version 1 of the ld-decode schema. Its readers name every column, even those left NULL here.
#include "common/base/errors.h"
#include "common/signal/capture/sidecar_writers.h"

namespace scanline {
namespace {

// The journal stays in memory, so that a full disk cannot stop a frame from being rolled back.
constexpr const char* kPragmas = "PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF";

constexpr const char* kTables = R"(
PRAGMA user_version = 1;
CREATE TABLE pcm_audio_parameters (capture_id INTEGER PRIMARY KEY, bits INTEGER,
  is_signed INTEGER, is_little_endian INTEGER, sample_rate REAL);
INSERT INTO pcm_audio_parameters VALUES (1, 16, 1, 1, 0);
CREATE TABLE field_record (capture_id INTEGER NOT NULL, field_id INTEGER NOT NULL,
  audio_samples INTEGER, decode_faults INTEGER, disk_loc REAL, efm_t_values INTEGER,
  field_phase_id INTEGER, file_loc INTEGER, is_first_field INTEGER, median_burst_ire REAL,
  pad INTEGER, sync_conf INTEGER, ntsc_is_fm_code_data_valid INTEGER, ntsc_fm_code_data INTEGER,
  ntsc_field_flag INTEGER, ntsc_is_video_id_data_valid INTEGER, ntsc_video_id_data INTEGER,
  ntsc_white_flag INTEGER, ac3_symbols INTEGER, PRIMARY KEY (capture_id, field_id));
CREATE TABLE drop_outs (capture_id INTEGER, field_id INTEGER, field_line INTEGER, startx INTEGER,
  endx INTEGER, PRIMARY KEY (capture_id, field_id, field_line, startx, endx));
CREATE TABLE vbi (capture_id INTEGER, field_id INTEGER, vbi0 INTEGER, vbi1 INTEGER, vbi2 INTEGER,
  PRIMARY KEY (capture_id, field_id));
CREATE TABLE vitc (capture_id INTEGER, field_id INTEGER, vitc0 INTEGER, vitc1 INTEGER,
  vitc2 INTEGER, vitc3 INTEGER, vitc4 INTEGER, vitc5 INTEGER, vitc6 INTEGER, vitc7 INTEGER,
  PRIMARY KEY (capture_id, field_id));
CREATE TABLE closed_caption (capture_id INTEGER, field_id INTEGER, data0 INTEGER, data1 INTEGER,
  PRIMARY KEY (capture_id, field_id));
CREATE TABLE vits_metrics (capture_id INTEGER, field_id INTEGER, b_psnr REAL, w_snr REAL,
  PRIMARY KEY (capture_id, field_id));
)";

}  // namespace

template <class Body>
void SqliteSidecarWriter::transaction(const Body& body) {
  try {
    if (!database_) database_.emplace(path_, Database::Access::kCreate).execute(kPragmas);
    database_->execute("BEGIN");
    body();
    database_->execute("COMMIT");
  } catch (const DataError& error) {
    if (database_) database_->roll_back();
    throw DataError(about_file(path_, std::string("cannot write to it: ") + error.what()));
  }
}

SqliteSidecarWriter::SqliteSidecarWriter(const std::string& path, const VideoParameters& video)
    : path_(path) {
  transaction([&] { create(video); });
}

void SqliteSidecarWriter::create(const VideoParameters& video) {
  std::string columns =
      "capture_id INTEGER PRIMARY KEY, system TEXT NOT NULL, decoder TEXT NOT NULL, "
      "git_branch TEXT, git_commit TEXT, capture_notes TEXT, number_of_sequential_fields INTEGER";
  const std::string system = video.system == "PAL-M" ? "PAL_M" : video.system;
  std::string values = "1, '" + system + "', 'ld-decode', NULL, NULL, NULL, 0";
  for (const ParameterKey& key : parameter_keys()) {
    const VideoParameters::Value& value = video.*key.member;
    if (!value) continue;
    columns.append(", ").append(key.column);
    columns += key.kind == ParameterKey::Kind::kReal ? " REAL" : " INTEGER";
    append_number(values += ", ", *value);
  }
  database_->execute("CREATE TABLE capture (" + columns + ")");
  database_->execute("INSERT INTO capture VALUES (" + values + ")");
  database_->execute(kTables);
  field_ = database_->prepare(
      "INSERT INTO field_record (capture_id, field_id, is_first_field, field_phase_id, "
      "median_burst_ire, sync_conf, audio_samples, pad) VALUES (1, ?, ?, ?, ?, 100, 0, 0)");
  caption_ = database_->prepare("INSERT INTO closed_caption VALUES (1, ?, ?, ?)");
  vitc_ = database_->prepare("INSERT INTO vitc VALUES (1, ?, ?, ?, ?, ?, ?, ?, ?, ?)");
  count_ = database_->prepare("UPDATE capture SET number_of_sequential_fields = ?");
}

void SqliteSidecarWriter::append(const WrittenFrame& frame) {
  int64_t id = fields_;
  transaction([&] {
    for (const WrittenField& field : frame) {
      field_.bind({id, field.first, field.phase_id, field.burst_ire}).next_row();
      if (field.caption) caption_.bind({id, (*field.caption)[0], (*field.caption)[1]}).next_row();
      if (field.vitc) {
        const Vitc& v = *field.vitc;
        vitc_.bind({id, v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]}).next_row();
      }
      ++id;
    }
    count_.bind({id}).next_row();
  });
  fields_ = id;
}

}  // namespace scanline
