#include "common/capture/capture.h"

#include <algorithm>

namespace scanline {
namespace {

constexpr double kUsualPcmRate = 44100;

// A pipe has no neighbours, but the sidecar named for it has.
Companions companions_of(const CaptureRequest& request) {
  if (is_regular_file(request.name)) return Companions(request.name);
  const std::string& sidecar = request.options.metadata;
  return Companions(sidecar.empty() ? "" : samples_beside(sidecar));
}

}  // namespace

Capture::Capture(ByteSource& samples, CaptureRequest request)
    : samples_(samples), request_(std::move(request)) {
  const Companions companions = companions_of(request_);
  description_ = describe_capture(samples, request_, companions);
  const Signal& signal = description_.signal;
  format_ = signal.format;
  format_.second_field_first = request_.options.reverse_fields;
  // A .cvbs layout already starts at a first field.
  index_ = FrameIndex(description_.sidecar.fields,
                      signal.starts_on_first_field || signal.layout.container == Container::kCvbs,
                      format_.second_field_first);
  field_.resize(signal.layout.field_samples);
  open_chroma(companions);
  open_sound(companions);
  if (request_.options.repair_dropouts && description_.sidecar.dropouts) {
    repair_.emplace(format_, description_.sidecar.dropouts);
  }
}

void Capture::warn(const std::string& path, const std::string& text) const {
  request_.warn(about_file(path, text));
}

void Capture::open_chroma(const Companions& companions) {
  const std::string& given = request_.options.chroma_file;
  if (!given.empty() && !is_regular_file(given)) {
    throw SettingError("chroma-file", about_file(given, "there is no such file"));
  }
  const std::string& path = given.empty() ? companions.chroma : given;
  if (!is_regular_file(path)) return;
  chroma_.emplace(path, File::Access::kRead);
  format_.separate_chroma = true;
}

void Capture::open_sound(const Companions& companions) {
  const Signal& signal = description_.signal;
  const bool cvbs = signal.layout.container == Container::kCvbs;
  const double rate = description_.sidecar.audio_rate.value_or(kUsualPcmRate);
  const auto wave = std::find_if(companions.waves.begin(), companions.waves.end(), is_regular_file);
  if (cvbs ? wave == companions.waves.end() : rate == 0 || !is_regular_file(companions.pcm)) return;
  try {
    SoundFile file = cvbs ? SoundFile::wave(*wave) : SoundFile::raw(companions.pcm, rate);
    if (file.data_bytes == 0) return;
    sound_.emplace(std::move(file), format_, description_.sidecar.fields, index_,
                   cvbs && !signal.starts_on_first_field ? 1 : 0);
  } catch (const DataError& error) {
    request_.warn(std::string(error.what()) + "; playing without sound");
  }
}

int64_t Capture::count_frames(uint64_t bytes) const {
  const Signal& signal = description_.signal;
  const auto samples = static_cast<int64_t>(bytes / 2);
  const int64_t fields = signal.layout.whole_fields(samples);
  const int64_t frames = index_.frames_within(fields);
  const std::string& name = request_.name;
  if (frames == 0) {
    throw DataError(about_file(
        name, "its " + std::to_string(bytes) + " bytes hold no pair of fields to make a frame"));
  }
  const int64_t listed = std::ssize(description_.sidecar.fields);
  if (listed != fields && listed > 0) {
    warn(description_.sidecar_path, "it lists " + std::to_string(listed) +
                                        " fields, but the capture has " + std::to_string(fields));
  }
  if (index_.fields(0).earlier > 0 || signal.layout.origin > signal.layout.field_samples / 2) {
    warn(name, "it starts with an unpaired field, which is left out");
  }
  if (index_.first_irregular() >= 0 && index_.first_irregular() < frames) {
    warn(name, "its fields do not alternate, first at frame " +
                   std::to_string(index_.first_irregular()) + "; all are shown");
  }
  if (index_.fields(frames).earlier < fields) {
    warn(name, "it ends with an unpaired field, which is left out");
  }
  if (samples > signal.layout.field_start(fields) + signal.layout.margin) {
    warn(name, "it is cut short part of the way through a field");
  }
  return frames;
}

uint64_t Capture::first_byte(int64_t frame) const {
  const int64_t start = description_.signal.layout.field_start(index_.fields(frame).earlier);
  return 2 * std::max<int64_t>(start, 0);
}

uint64_t Capture::end_byte(int64_t frame) const {
  const SampleLayout& layout = description_.signal.layout;
  return 2 * (layout.field_start(index_.fields(frame).later) + layout.field_samples);
}

bool Capture::has_frame(int64_t frame, uint64_t bytes) const {
  return index_.fields(frame).later < description_.signal.layout.whole_fields(bytes / 2);
}

std::array<int64_t, 2> Capture::fields_by_parity(int64_t frame) const {
  const auto [earlier, later] = index_.fields(frame);
  return format_.second_field_first ? std::array{later, earlier} : std::array{earlier, later};
}

const FieldRecord& Capture::record(int64_t field) const {
  static constexpr FieldRecord kUnlisted;
  const std::vector<FieldRecord>& fields = description_.sidecar.fields;
  return field < std::ssize(fields) ? fields[field] : kUnlisted;
}

void Capture::read_field(int64_t field, int parity, int plane) {
  if (record(field).pad) {
    std::fill(field_.begin(), field_.end(), plane == 0 ? format_.black : kSeparateChromaZero);
    return;
  }
  const SampleLayout& layout = description_.signal.layout;
  if (plane == 0) {
    if (!layout.read(samples_, field, field_, format_.blanking)) {
      throw DataError(about_file(request_.name, "it has become shorter while playing"));
    }
  } else if (!layout.read(*chroma_, field, field_, kSeparateChromaZero) && !chroma_ran_out_) {
    chroma_ran_out_ = true;
    warn(chroma_->path(), "it is shorter than the luma file; the rest plays without colour");
  }
  if (!repair_) return;
  try {
    repair_->repair(field, parity,
                    {field_.data(), format_.width, format_.width, format_.field_rows});
  } catch (const DataError& error) {
    repair_.reset();
    warn(request_.name, std::string("its dropouts cannot be read, and are left: ") + error.what());
  }
}

void Capture::read_frame(int64_t frame, const Picture& out) {
  const std::array<int64_t, 2> fields = fields_by_parity(frame);
  for (int plane = 0; plane < out.format.planes; ++plane) {
    for (const int parity : {0, 1}) {
      read_field(fields[parity], parity, plane);
      const Plane<uint16_t> rows = out.plane<uint16_t>(plane).field(parity);
      for (int y = 0; y < rows.height; ++y) {
        std::copy_n(field_.data() + y * rows.width, rows.width, rows.row(y));
      }
    }
  }
}

FrameData Capture::frame_data(int64_t frame) const {
  const std::array<int64_t, 2> fields = fields_by_parity(frame);
  FrameData data;
  for (const int parity : {0, 1}) {
    const FieldRecord& field = record(fields[parity]);
    const bool in_place = fields[0] != fields[1] || field.first.value_or(true) == (parity == 0);
    if (in_place) data.captions[parity] = field.caption;
    if (field.vitc && !data.timecode) data.timecode = decode_vitc(*field.vitc);
  }
  return data;
}

}  // namespace scanline
