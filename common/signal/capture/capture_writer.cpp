#include "common/signal/capture/capture_writer.h"

#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "common/base/errors.h"
#include "common/composite/burst.h"
#include "common/signal/capture/companions.h"

namespace scanline {
namespace {

// Where the burst is measured: past a tape's blanked rows, and within the shortest field.
constexpr int kFirstBurstRow = 24;
constexpr int kBurstRows = 32;

// All that goes with the samples and is removed or replaced with them.
std::vector<std::string> owned_files(const Companions& companions) {
  std::vector files = {companions.json, companions.chroma};
  for (const char* suffix : {"", "-journal", "-wal", "-shm"}) {
    files.push_back(companions.database + suffix);
  }
  return files;
}

void require_apart(const std::string& path, const std::vector<std::string>& owned,
                   std::span<const std::string> spared) {
  for (const std::string& source : spared) {
    if (same_file(path, source)) {
      const bool samples = &source == spared.data();
      throw SettingError("location",
                         about_file(path, samples ? "it is the file being read"
                                                  : "it is part of the capture being read"));
    }
    for (const std::string& file : owned) {
      if (!same_file(file, source)) continue;
      throw SettingError("location",
                         about_file(path, "writing it would replace '" + file +
                                              "', which is part of the capture being read"));
    }
  }
}

}  // namespace

CaptureWriter::CaptureWriter(const std::string& path, const CompositeFormat& format,
                             std::span<const std::string> spared)
    : format_(format), raster_(format.system), fields_(2L * format.width * format.field_rows) {
  const Companions companions(path);
  if (companions.container == Container::kCvbs) {
    throw DataError(about_file(path, "only .tbc files can be written, and that name is for CVBS"));
  }
  const std::vector<std::string> owned = owned_files(companions);
  require_apart(path, owned, spared);
  // The old companions go before the old samples, so that they are never seen beside new ones;
  // but they stay with samples that cannot be replaced.
  const bool exists = access(path.c_str(), F_OK) == 0;
  if (!exists || (is_regular_file(path) && access(path.c_str(), W_OK) == 0)) {
    for (const std::string& file : owned) remove_file(file);
  }
  samples_.emplace(path, File::Access::kReplace);
  if (!is_regular_file(path)) return;
  if (format.separate_chroma) chroma_.emplace(companions.chroma, File::Access::kReplace);
  const VideoParameters video = VideoParameters::of(format);
  json_.emplace(companions.json, video);
  database_.emplace(companions.database, video);
}

// ld-chroma-decoder takes NTSC's hue from the phase ID, so that must match the samples: it is the
// place in the colour sequence whose bursts are most like the field's own.
WrittenField CaptureWriter::describe(const Picture& frame, const FrameData& data,
                                     int parity) const {
  const auto rows = frame.plane<const uint16_t>(frame.format.planes - 1).field(parity);
  const int sequence = format_.is_pal() ? 4 : 2;
  std::array<double, 4> likeness{};
  likeness[frames_ % sequence] = 1;  // Decides when there is no burst.
  std::array<float, kBurstRows> peaks{};
  for (int i = 0; i < kBurstRows && format_.on_grid(); ++i) {
    const std::complex<float> burst = measure_burst(rows.row(kFirstBurstRow + i), format_);
    const int line = parity * (raster_.lines() + 1) / 2 + kFirstBurstRow + i;
    peaks[i] = std::abs(burst);
    for (int place = 0; place < sequence; ++place) {
      const double expected = raster_.burst_phase(raster_.subcarrier(place, line));
      likeness[place] += peaks[i] * std::cos(std::arg(burst) - expected);
    }
  }
  const auto place =
      std::max_element(likeness.begin(), likeness.begin() + sequence) - likeness.begin();
  std::nth_element(peaks.begin(), peaks.begin() + kBurstRows / 2, peaks.end());
  const double ire = 100.0 * peaks[kBurstRows / 2] / (format_.white - format_.blanking);

  WrittenField field{.first = parity == 0,
                     .phase_id = static_cast<int>(2 * place + parity + 1),
                     .burst_ire = std::round(1000 * ire) / 1000,
                     .caption = data.captions[parity]};
  if (data.timecode) field.vitc = encode_vitc(*data.timecode, parity == 1, format_.has_625_lines());
  return field;
}

void CaptureWriter::write_plane(File& file, const Plane<const uint16_t>& plane) {
  uint16_t* out = fields_.data();
  for (const int index : {0, 1}) {
    const Plane<const uint16_t> rows = plane.field(index ^ int{format_.second_field_first});
    for (int y = 0; y < rows.height; ++y) out = std::copy_n(rows.row(y), rows.width, out);
  }
  file.write(std::as_bytes(std::span(fields_)));
}

void CaptureWriter::write_sidecars(const WrittenFrame& fields) {
  try {
    json_->append(fields);
    database_->append(fields);
  } catch (const DataError&) {
    json_->undo_append();
    throw;
  }
}

void CaptureWriter::write(const Picture& frame, const FrameData& data) {
  if (!database_) return write_plane(*samples_, frame.plane<const uint16_t>(0));
  try {
    write_plane(*samples_, frame.plane<const uint16_t>(0));
    if (chroma_) write_plane(*chroma_, frame.plane<const uint16_t>(1));
    const int earlier = format_.second_field_first ? 1 : 0;
    write_sidecars({describe(frame, data, earlier), describe(frame, data, 1 - earlier)});
  } catch (const DataError&) {
    const uint64_t whole = frames_ * fields_.size() * sizeof(uint16_t);
    for (std::optional<File>* file : {&samples_, &chroma_}) {
      if (!*file) continue;
      (*file)->truncate(whole);
      (*file)->seek(whole);
    }
    throw;
  }
  ++frames_;
}

void CaptureWriter::sync() {
  samples_->sync();
  if (chroma_) chroma_->sync();
  if (json_) json_->sync();
}

}  // namespace scanline
