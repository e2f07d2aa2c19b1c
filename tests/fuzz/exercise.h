// What the fuzz targets share.
#pragma once

#include <algorithm>
#include <cstring>

#include "common/base/errors.h"
#include "common/signal/capture/frame_index.h"
#include "common/signal/capture/sidecar.h"

namespace scanline::fuzz {

// Uses a sidecar as playback would: its geometry, its pairing and its first dropouts.
inline void exercise(const Sidecar& sidecar) {
  const FrameIndex index(sidecar.fields, true, sidecar.fields.size() % 2 == 1);
  index.fields(index.frames_within(std::ssize(sidecar.fields)));
  for (const FieldRecord& field : sidecar.fields) {
    if (field.vitc) decode_vitc(*field.vitc);
  }
  try {
    const CompositeFormat format = sidecar.video.format();
    if (!sidecar.dropouts) return;
    PlaneBuffer<uint16_t> samples(format.width, format.field_rows);
    DropoutRepair repair(format, sidecar.dropouts);
    for (const int field : {0, 1}) repair.repair(field, field, samples.view());
  } catch (const DataError&) {  // NOLINT(bugprone-empty-catch): a refusal is a right answer.
  }
}

// Reads the input as pairs of 16-bit words, a level and a length, and plays them in a loop. A few
// kilobytes then make whole frames with sync, which random samples never would.
class RunSource final : public ByteSource {
 public:
  static constexpr uint64_t kBytes = 3 << 20;

  RunSource(const uint8_t* data, size_t size) {
    for (size_t at = 0; at + 4 <= size && samples_.size() < kBytes / 2; at += 4) {
      std::array<uint16_t, 2> run;
      std::memcpy(run.data(), data + at, 4);
      samples_.resize(samples_.size() + run[1] % 2048, run[0]);
    }
    if (samples_.size() < 256) samples_.resize(256);
  }

  size_t read(uint64_t offset, std::span<std::byte> out) override {
    MemorySource loop(std::as_bytes(std::span(samples_)));
    out = out.first(std::min<uint64_t>(out.size(), kBytes - std::min(offset, kBytes)));
    for (size_t done = 0; done < out.size();) {
      done += loop.read((offset + done) % (2 * samples_.size()), out.subspan(done));
    }
    return out.size();
  }

 private:
  std::vector<uint16_t> samples_;
};

}  // namespace scanline::fuzz
