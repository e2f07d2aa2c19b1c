#include "common/fields/motion_compensator.h"

#include "common/fields/models.h"
#include "common/fields/stillness.h"
#include "common/taps/rows.h"

namespace scanline {

void MotionCompensator::refine(const FieldWindow& fields, int plane, const Picture& picture,
                               const Workers& workers) {
  constexpr int kBandRows = 36;
  sources_.prepare(fields, plane, picture, workers);
  scratch_.fit(workers);
  const int width = sources_.width();
  const auto code = static_cast<float>(picture.format.code_size());
  workers.bands(sources_.rows(), kBandRows, [&](int begin, int end, int slot) {
    PlaneBuffer<float>& rows = scratch_[slot].rows;
    rows.resize(width, kBandRows + 1);
    grow(scratch_[slot].estimate, width);
    const auto source = [&](int index, int r) {
      return sources_.row(index, r, rows.row(kBandRows));
    };
    const auto output = [&](int r) { return rows.row(r - begin); };
    run_gated(models::kDeinterlaceMotion, GatedBand<float>{width, begin, end, 1, 0, source, output},
              scratch_[slot].gated);
    with_sample_type(picture.format, [&]<class T>(T) {
      T* estimate = reinterpret_cast<T*>(scratch_[slot].estimate.data());
      for (int r = begin; r < end; ++r) {
        const int y = fields.missing_row(r);
        T* out = picture.plane<T>(plane).row(y);
        std::copy_n(out, width, estimate);
        store_row(out, output(r), width, picture.format.max_code(), {code, 128 * code});
        // Flow can lock on to the wrong line of fine detail. Where little changed, it may do
        // little.
        limit_to_change(out, estimate, RowsAround<T>::of(fields, plane, y), width);
      }
    });
  });
}

}  // namespace scanline
