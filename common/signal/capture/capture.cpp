#include "common/signal/capture/capture.h"

#include <algorithm>
#include <utility>

#include "common/composite/secam.h"
#include "common/signal/capture/data_lines.h"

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
    : luma_(&samples), request_(std::move(request)) {
  open_luma();
  const Companions companions = companions_of(request_);
  description_ = describe_capture(*luma_, request_, companions);
  const Signal& signal = description_.signal;
  format_ = signal.format;
  format_.second_field_first = request_.options.reverse_fields;
  // A .cvbs layout already starts at a first field.
  index_ = FrameIndex(description_.sidecar.fields,
                      signal.starts_on_first_field || signal.layout.container == Container::kCvbs,
                      format_.second_field_first);
  field_.resize(signal.layout.field_samples);
  open_chroma(companions);
  if (!request_.system && format_.system == System::kPal) look_for_secam();
  open_sound(companions);
  list_files(companions);
  for (const FieldRecord& field : description_.sidecar.fields) {
    lists_captions_ |= field.caption.has_value();
    lists_vitc_ |= field.vitc.has_value();
  }
  if (request_.options.repair_dropouts && description_.sidecar.dropouts) {
    repair_.emplace(format_, description_.sidecar.dropouts);
  }
}

void Capture::warn(const std::string& path, const std::string& text) const {
  request_.warn(about_file(path, text));
}

// If the samples are a pair's colour, the capture goes by the name of its luma. Naming a sidecar
// or a colour file takes them as they are.
void Capture::open_luma() {
  if (!request_.options.metadata.empty() || !request_.options.chroma_file.empty()) return;
  const std::string luma = luma_beside(request_.name);
  if (luma == request_.name) return;
  chroma_name_ = std::exchange(request_.name, luma);
  chroma_ = std::exchange(luma_, &luma_file_.emplace(luma, File::Access::kRead));
}

void Capture::list_files(const Companions& companions) {
  files_ = {request_.name,     request_.options.metadata, chroma_name_,
            companions.chroma, companions.database,       companions.json,
            companions.pcm,    companions.cvbs_meta,      companions.cvbs_dropouts};
  for (const auto& names : companions.waves)
    files_.insert(files_.end(), names.begin(), names.end());
  std::erase(files_, "");
}

// SECAM has PAL's sync, and vhs-decode may give it PAL's name. Later fields are tried in case
// the first are a blank leader.
void Capture::look_for_secam() {
  const Plane<const uint16_t> rows{field_.data(), format_.width, format_.width, format_.field_rows};
  secam::LineFinder finder(format_);
  secam::Lines lines;
  for (const int field : {0, 1, 16, 128, 512, 2048}) {
    if (!description_.signal.layout.read(chroma_ != nullptr ? *chroma_ : *luma_, field, field_,
                                         0)) {
      return;
    }
    if (!finder.identify(rows, lines)) continue;
    format_.system = System::kSecam;
    return warn(request_.name, "its colour is SECAM, not PAL, and is decoded so");
  }
}

void Capture::open_chroma(const Companions& companions) {
  const std::string& given = request_.options.chroma_file;
  if (!given.empty() && !is_regular_file(given)) {
    throw SettingError("chroma-file", about_file(given, "there is no such file"));
  }
  const std::string& path = given.empty() ? companions.chroma : given;
  if (chroma_ == nullptr && is_regular_file(path)) {
    chroma_name_ = path;
    chroma_ = &chroma_file_.emplace(path, File::Access::kRead);
  }
  format_.separate_chroma = chroma_ != nullptr;
}

void Capture::open_sound(const Companions& companions) {
  const Signal& signal = description_.signal;
  const bool cvbs = signal.layout.container == Container::kCvbs;
  const auto open = [&](const auto& read_header) {
    try {
      SoundFile file = read_header();
      if (file.data_bytes == 0) return;
      sounds_.emplace_back(std::move(file), format_, description_.sidecar.fields, index_,
                           cvbs && !signal.starts_on_first_field ? 1 : 0);
    } catch (const DataError& error) {
      request_.warn(std::string(error.what()) + "; playing without sound from it");
    }
  };
  if (cvbs) {
    for (const std::vector<std::string>& names : companions.waves) {
      const auto name = std::find_if(names.begin(), names.end(), is_regular_file);
      if (name != names.end()) open([&] { return SoundFile::wave(*name); });
    }
  } else if (const double rate = description_.sidecar.audio_rate.value_or(kUsualPcmRate);
             rate != 0 && is_regular_file(companions.pcm)) {
    open([&] { return SoundFile::raw(companions.pcm, rate); });
  }
}

int64_t Capture::count_frames(uint64_t bytes) const {
  bytes = luma_bytes(bytes);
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
  return index_.fields(frame).later <
         description_.signal.layout.whole_fields(luma_bytes(bytes) / 2);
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
    if (!layout.read(*luma_, field, field_, format_.blanking)) {
      throw DataError(about_file(request_.name, "it has become shorter while playing"));
    }
  } else if (!layout.read(*chroma_, field, field_, kSeparateChromaZero) && !chroma_ran_out_) {
    chroma_ran_out_ = true;
    warn(chroma_name_, "it is shorter than the luma file; the rest plays without colour");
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

FrameData Capture::frame_data(int64_t frame) {
  const std::array<int64_t, 2> fields = fields_by_parity(frame);
  FrameData data;
  for (const int parity : {0, 1}) {
    FieldRecord field = record(fields[parity]);
    const Plane<const uint16_t> rows{field_.data(), format_.width, format_.width, kDataRows};
    if ((!lists_captions_ || !lists_vitc_) && !field.pad) {
      description_.signal.layout.read(*luma_, fields[parity],
                                      std::span(field_).first(kDataRows * format_.width), 0);
      if (!lists_captions_) field.caption = read_caption_line(rows, format_);
      if (!lists_vitc_ && !data.timecode) field.vitc = read_vitc_line(rows, format_);
    }
    const bool in_place = fields[0] != fields[1] || field.first.value_or(true) == (parity == 0);
    if (in_place) data.captions[parity] = field.caption;
    if (field.vitc && !data.timecode) data.timecode = decode_vitc(*field.vitc);
  }
  return data;
}

// A number read once in the middle of another chapter is a misreading.
std::vector<DiscChapter> Capture::chapters() const {
  std::vector<DiscChapter> chapters;
  int readings = 0;
  for (int64_t frame = 0; frame < index_.listed_frames(); ++frame) {
    for (const int64_t field : fields_by_parity(frame)) {
      const std::optional<uint8_t> read = record(field).chapter;
      if (!read) continue;
      const int number = *read;
      if (readings == 1 && chapters.size() > 1 && chapters.end()[-2].number == number) {
        chapters.pop_back();
      } else if (chapters.empty() || chapters.back().number != number) {
        chapters.push_back({number, frame});
        readings = 0;
      }
      ++readings;
    }
  }
  return chapters;
}

}  // namespace scanline
