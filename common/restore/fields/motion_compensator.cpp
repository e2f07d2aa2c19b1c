#include "common/restore/fields/motion_compensator.h"

#include "common/base/serial.h"
#include "common/restore/fields/motion_models.h"
#include "common/restore/fields/stillness.h"

namespace scanline {
namespace {

void add_correction(uint8_t* __restrict out, const int16_t* correction, int width, int /*depth*/) {
  for (int x = 0; x < width; ++x) {
    const auto sum = static_cast<int16_t>(out[x] + (((correction[x] >> 5) + 1) >> 1));
    out[x] = static_cast<uint8_t>(std::clamp<int16_t>(sum, 0, 255));
  }
}

void add_correction(uint16_t* __restrict out, const int16_t* correction, int width, int depth) {
  const int shift = 16 - depth;
  for (int x = 0; x < width; ++x) {
    const int change = (correction[x] * (256 / kSignedCode) + (1 << shift >> 1)) >> shift;
    out[x] = static_cast<uint16_t>(std::clamp(out[x] + change, 0, 65535 >> shift));
  }
}

}  // namespace

template <class T>
void MotionCompensator::refine_band(const FieldWindow& fields, const Picture& picture,
                                    const Band& rows, Scratch& scratch) const {
  const int plane = rows.plane;
  const int width = picture.format.plane_width(plane);
  grow(scratch.estimate, width);
  const auto source = [&](int index, int r) {
    return sources_.row(plane, index, r, scratch.moved);
  };
  const auto output = [&](int r, int16_t* correction) {
    const int y = fields.missing_row(r);
    T* out = picture.plane<T>(plane).row(y);
    T* estimate = reinterpret_cast<T*>(scratch.estimate.data());
    std::copy_n(out, width, estimate);
    add_correction(out, correction, width, picture.format.depth);
    // Flow can lock on to the wrong line of fine detail. Where little changed, it may do little.
    limit_to_change(out, estimate, RowsAround<T>::of(fields, plane, y), width);
  };
  const SignedBand band = {width, rows.begin, rows.end, source, output, false, rows.pass};
  if (!band.follows(scratch.gated)) scratch.moved.start(width);
  run_motion_model(picture.format.is_chroma(plane), band, scratch.gated);
}

// Each thread's part of the picture in turn, plane by plane, so that most bands follow the last.
void MotionCompensator::plan_bands(const FieldWindow& fields, int planes, int parts) {
  bands_.clear();
  for (int part = 0; part < parts; ++part) {
    for (int plane = 0; plane < planes; ++plane) {
      const int rows = fields.missing_rows(plane);
      const auto start = [&](int of) {
        return std::min(round_up(rows * of / parts, kCellRows), rows);
      };
      const int end = start(part + 1);
      const uint64_t pass = next_serial();
      for (int begin = start(part); begin < end; begin += kSignedBandRows)
        bands_.push_back({plane, begin, std::min(begin + kSignedBandRows, end), pass});
    }
  }
}

void MotionCompensator::refine(const FieldWindow& fields, const Picture& picture,
                               const Workers& workers) {
  const int planes = moving_format(picture.format).planes;
  if (planes == 0) return;
  scratch_.fit(workers);
  sources_.prepare(fields, picture, workers);
  plan_bands(fields, planes, workers.threads());
  with_sample_type(picture.format, [&]<class T>(T) {
    workers.run(static_cast<int>(bands_.size()), [&](int index, int slot) {
      refine_band<T>(fields, picture, bands_[index], scratch_[slot]);
    });
  });
}

}  // namespace scanline
