#include "common/fields/motion_compensator.h"

#include "common/base/serial.h"
#include "common/fields/motion_models.h"
#include "common/fields/stillness.h"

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
void MotionCompensator::refine_plane(const FieldWindow& fields, int plane, const Picture& picture,
                                     const Workers& workers) {
  sources_.prepare(fields, plane, picture, workers);
  const int width = sources_.width();
  const uint64_t pass = next_serial();
  workers.bands(sources_.rows(), kSignedBandRows, [&](int begin, int end, int slot) {
    Scratch& scratch = scratch_[slot];
    grow(scratch.estimate, width);
    const auto source = [&](int index, int r) { return sources_.row(index, r, scratch.moved); };
    const auto output = [&](int r, int16_t* correction) {
      const int y = fields.missing_row(r);
      T* out = picture.plane<T>(plane).row(y);
      T* estimate = reinterpret_cast<T*>(scratch.estimate.data());
      std::copy_n(out, width, estimate);
      add_correction(out, correction, width, picture.format.depth);
      // Flow can lock on to the wrong line of fine detail. Where little changed, it may do little.
      limit_to_change(out, estimate, RowsAround<T>::of(fields, plane, y), width);
    };
    const SignedBand band = {width, begin, end, source, output, false, pass};
    if (!band.follows(scratch.gated)) scratch.moved.start(width);
    run_motion_model(picture.format.is_chroma(plane), band, scratch.gated);
  });
}

void MotionCompensator::refine(const FieldWindow& fields, const Picture& picture,
                               const Workers& workers) {
  scratch_.fit(workers);
  with_sample_type(picture.format, [&]<class T>(T) {
    for (int p = 0; p < picture.format.colour_planes() && picture.format.plane_height(p) > 1; ++p)
      refine_plane<T>(fields, p, picture, workers);
  });
}

}  // namespace scanline
