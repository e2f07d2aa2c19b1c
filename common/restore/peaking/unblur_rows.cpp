#include "common/restore/peaking/unblur_rows.h"

#include <cmath>
#include <utility>

#include "common/base/simd.h"
#include "common/restore/peaking/models/unblur.h"
#include "common/restore/peaking/models/unblur_fast.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/restore/peaking/unblur_rows.cpp"
#include <hwy/foreach_target.h>

#include "common/engines/gated/codes-inl.h"
#include "common/engines/gated/signed-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {
namespace {

void make_sources(const peaking::UnblurJob& job, int y, Plane<int16_t> rows) {
  int16_t* own = rows.row(peaking::kOwn);
  int16_t* twice = rows.row(peaking::kTwice);
  read_words(job.in.row(y), job.width, job.depth, [=](std::ptrdiff_t x, Shorts words) HWY_ATTR {
    store(signed_of(words), own + x);
    store(signed_of(words) * 2, twice + x);
  });
  extend<2 * kGatedReach>(own, job.width);  // The widest cell may begin on the last sample.
  extend(twice, job.width);
  if (job.fast) return;
  int16_t* held = rows.row(peaking::kHeld);
  for (std::ptrdiff_t x = 0; x < rows.width; x += kShorts) {
    const auto at = [&](int offset) HWY_ATTR { return load(own + x + offset); };
    const Shorts low = smaller(smaller(smaller(at(-2), at(2)), smaller(at(-1), at(1))), at(0));
    const Shorts high = larger(larger(larger(at(-2), at(2)), larger(at(-1), at(1))), at(0));
    const Shorts peak = at(0) * 2 - (at(-2) + at(2));
    store(smaller(larger(peak, low - at(0)), high - at(0)), held + x);
  }
  extend(held, job.width);
}

// The gate sees the logarithm of a source's size, so a figure is raised to a power of two.
int16_t level_of(double octaves) {
  constexpr double kLowest = 64;
  return static_cast<int16_t>(kLowest * std::exp2(std::clamp(octaves, 0.0, 7.0)));
}

}  // namespace

const int16_t* unblur_source(const peaking::UnblurJob& job, int source, int y,
                             peaking::UnblurScratch& scratch) {
  if (std::exchange(scratch.pass, job.pass) != job.pass) {
    scratch.rows.start(job.width, peaking::kBlurAcross);
    scratch.levels.resize(job.width, peaking::kSources - peaking::kBlurAcross, kGatedSlack);
    int row = 0;
    for (const double octaves : {2.5 * job.loss.across, 6 * job.loss.halo, 2.5 * job.loss.down})
      std::fill_n(scratch.levels.row(row++), job.width + kGatedSlack, level_of(octaves));
  }
  if (source >= peaking::kBlurAcross) return scratch.levels.row(source - peaking::kBlurAcross);
  y = std::clamp(y, 0, job.in.height - 1);
  return scratch.rows.at(y, [&](Plane<int16_t> rows) HWY_ATTR { make_sources(job, y, rows); })
      .row(source);
}

void unblur_band(const peaking::UnblurJob& job, int begin, int end,
                 peaking::UnblurScratch& scratch) {
  const Shorts strength = all(static_cast<int>(INT16_MAX * job.strength));
  const auto source = [&](int index, int y)
                          HWY_ATTR { return unblur_source(job, index, y, scratch); };
  const auto output = [&](int y, const int16_t* change) HWY_ATTR {
    correct_row(job.in.row(y), job.out.row(y), job.width, job.depth,
                [=](std::ptrdiff_t x, Shorts /*words*/)
                    HWY_ATTR { return rounded_product(load(change + x), strength); });
  };
  const auto run = job.fast ? run_signed<models::UnblurFast> : run_signed<models::Unblur>;
  run({job.width, begin, end, source, output, false, job.pass}, scratch.gated);
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(unblur_band);
HWY_EXPORT(unblur_source);

void peaking::unblur_rows(const UnblurJob& job, int begin, int end, UnblurScratch& scratch) {
  HWY_DYNAMIC_DISPATCH(unblur_band)(job, begin, end, scratch);
}

const int16_t* peaking::source_row(const UnblurJob& job, int source, int y,
                                   UnblurScratch& scratch) {
  return HWY_DYNAMIC_DISPATCH(unblur_source)(job, source, y, scratch);
}

}  // namespace scanline
#endif
