// Reads name.tbc.db. Dropouts can run to millions of rows, so they are fetched as play goes on.
#include <memory>

#include "common/base/errors.h"
#include "common/signal/capture/database.h"
#include "common/signal/capture/sidecar.h"

namespace scanline {
namespace {

constexpr int kLongestGap = 1024;  // In field_id. A longer one is taken for damage.
constexpr const char* kOfCapture = "WHERE capture_id = ?";

// Returns the capture's key.
std::optional<double> read_parameters(const Database& database, VideoParameters& video) {
  std::vector<std::string> columns = {"capture_id", "system"};
  for (const ParameterKey& key : parameter_keys()) columns.emplace_back(key.column);
  Statement row = database.select("capture", columns);
  if (!row.next_row()) throw DataError("it describes no capture");
  video.system = row.text(1).substr(0, 32);
  int column = 2;
  for (const ParameterKey& key : parameter_keys()) video.*key.member = row.number(column++);
  return row.number(0);
}

void read_fields(const Database& database, std::optional<double> capture,
                 std::vector<FieldRecord>& fields) {
  Statement row =
      database.select("field_record", {"field_id", "is_first_field", "pad", "audio_samples"},
                      std::string(kOfCapture) + " ORDER BY field_id");
  for (row.bind({capture}); row.next_row();) {
    const int id = to_int(row.number(0), -1);
    if (id < 0 || static_cast<size_t>(id) >= kMaxFieldRecords) continue;
    if (id > std::ssize(fields) + kLongestGap) throw DataError("its list of fields has a long gap");
    fields.resize(std::max<size_t>(fields.size(), id + 1));
    if (const auto first = row.number(1)) fields[id].first = *first != 0;
    fields[id].pad = row.number(2).value_or(0) != 0;
    fields[id].audio_samples = to_int(row.number(3), -1);
  }
}

void read_field_data(const Database& database, std::optional<double> capture,
                     std::vector<FieldRecord>& fields) {
  const auto for_fields = [&](Statement row, const auto& take) {
    for (row.bind({capture}); row.next_row();) {
      const int id = to_int(row.number(0), -1);
      if (id >= 0 && id < std::ssize(fields)) take(row, fields[id]);
    }
  };
  for_fields(database.select("closed_caption", {"field_id", "data0", "data1"}, kOfCapture),
             [](const Statement& row, FieldRecord& field) {
               field.caption = make_caption(to_int(row.number(1), -1), to_int(row.number(2), -1));
             });
  for_fields(database.select("vbi", {"field_id", "vbi0", "vbi1", "vbi2"}, kOfCapture),
             [](const Statement& row, FieldRecord& field) {
               for (const int column : {1, 2, 3})
                 note_disc_code(field, to_int(row.number(column), 0));
             });
  for_fields(database.select("vitc",
                             {"field_id", "vitc0", "vitc1", "vitc2", "vitc3", "vitc4", "vitc5",
                              "vitc6", "vitc7"},
                             kOfCapture),
             [](const Statement& row, FieldRecord& field) {
               int column = 1;
               for (uint8_t& byte : field.vitc.emplace()) byte = to_int(row.number(column++), -1);
             });
}

DropoutSource dropout_source(const Database& database, std::optional<double> capture) {
  const auto row = std::make_shared<Statement>(
      database.select("drop_outs", {"field_id", "field_line", "startx", "endx"},
                      std::string(kOfCapture) + " AND field_id >= ? AND field_id < ?"));
  return [row, capture](int64_t begin, int64_t end, std::vector<Dropout>& out) {
    const auto at = [&](int column) { return to_int(row->number(column), -1); };
    for (row->bind({capture, begin, end}); row->next_row();) {
      out.push_back(Dropout::clamped(at(0), at(1) - 1, at(2), at(3)));
    }
  };
}

}  // namespace

Sidecar read_sqlite_sidecar(const std::string& path) {
  Sidecar sidecar;
  try {
    const Database database(path, Database::Access::kRead);
    const std::optional<double> capture = read_parameters(database, sidecar.video);
    Statement audio = database.select("pcm_audio_parameters", {"sample_rate"}, kOfCapture);
    if (audio.bind({capture}).next_row()) sidecar.audio_rate = audio.number(0);
    read_fields(database, capture, sidecar.fields);
    read_field_data(database, capture, sidecar.fields);
    sidecar.dropouts = dropout_source(database, capture);
  } catch (const DataError& error) {
    sidecar.damage = error.what();
  }
  return sidecar;
}

}  // namespace scanline
