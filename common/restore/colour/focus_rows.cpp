#include "common/restore/colour/focus_rows.h"

#include "common/base/simd.h"
#include "common/restore/colour/models/focus.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/restore/colour/focus_rows.cpp"
#include <hwy/foreach_target.h>

#include "common/engines/gated/signed-inl.h"
#include "common/restore/colour/sources-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

void focus_band(const colour::FocusJob& job, int begin, int end, colour::FocusScratch& scratch) {
  ColourSources sources(job, scratch);
  const int width = job.format.plane_width(1);
  const Shorts strength = all(colour::fixed_weight(job.strength));
  for (const int p : {0, 1}) {
    const auto source = [&](int index, int y) HWY_ATTR { return sources.source(p, index, y); };
    const auto output = [&](int y, const int16_t* change) HWY_ATTR {
      const int16_t* moved = source(colour::kOwn, y);
      correct_row(job.in[p + 1].row(y), job.out[p].row(y), width, job.format.depth,
                  [=](std::ptrdiff_t x, Shorts words) HWY_ATTR {
                    return add_saturated(load(moved + x) - signed_of(words),
                                         rounded_product(load(change + x), strength));
                  });
    };
    if (job.strength > 0) {
      run_signed<models::Focus>({width, begin, end, source, output, false, job.pass},
                                scratch.gated[p]);
    } else {
      for (int y = begin; y < end; ++y) output(y, source(colour::kOwn, y));
    }
  }
}

const int16_t* focus_source(const colour::FocusJob& job, int plane, int source, int y,
                            colour::FocusScratch& scratch) {
  return ColourSources(job, scratch).source(plane, source, y);
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(focus_band);
HWY_EXPORT(focus_source);

void colour::focus_rows(const FocusJob& job, int begin, int end, FocusScratch& scratch) {
  HWY_DYNAMIC_DISPATCH(focus_band)(job, begin, end, scratch);
}

const int16_t* colour::source_row(const FocusJob& job, int plane, int source, int y,
                                  FocusScratch& scratch) {
  return HWY_DYNAMIC_DISPATCH(focus_source)(job, plane, source, y, scratch);
}

}  // namespace scanline
#endif
