#include "common/restore/fields/motion_models.h"

#include "common/base/simd.h"
#include "common/restore/fields/models/motion_chroma.h"
#include "common/restore/fields/models/motion_luma.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/restore/fields/motion_models.cpp"
#include <hwy/foreach_target.h>

#include "common/engines/gated/signed-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

void run_motion(bool chroma, const SignedBand& band, GatedScratch& scratch) {
  if (chroma) return run_signed<models::MotionChroma>(band, scratch);
  run_signed<models::MotionLuma>(band, scratch);
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(run_motion);

void run_motion_model(bool chroma, const SignedBand& band, GatedScratch& scratch) {
  HWY_DYNAMIC_DISPATCH(run_motion)(chroma, band, scratch);
}

}  // namespace scanline
#endif
