#include "common/signal/comb/comb_models.h"

#include "common/base/simd.h"
#include "common/signal/comb/models/ntsc_chroma.h"
#include "common/signal/comb/models/ntsc_luma_2d.h"
#include "common/signal/comb/models/ntsc_luma_3d.h"
#include "common/signal/comb/models/ntsc_luma_past.h"
#include "common/signal/comb/models/pal_chroma.h"
#include "common/signal/comb/models/pal_luma_2d.h"
#include "common/signal/comb/models/pal_luma_3d.h"
#include "common/signal/comb/models/pal_luma_past.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/signal/comb/comb_models.cpp"
#include <hwy/foreach_target.h>

#include "common/engines/gated/signed-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

void run_comb(bool pal, CombModel model, const SignedBand& band, GatedScratch& scratch) {
  using namespace models;
  static constexpr decltype(&run_signed<NtscChroma>) kModels[2][4] = {
      {run_signed<NtscLuma2D>, run_signed<NtscLumaPast>, run_signed<NtscLuma3D>,
       run_signed<NtscChroma>},
      {run_signed<PalLuma2D>, run_signed<PalLumaPast>, run_signed<PalLuma3D>,
       run_signed<PalChroma>}};
  kModels[pal ? 1 : 0][static_cast<int>(model)](band, scratch);
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(run_comb);

void run_comb_model(bool pal, CombModel model, const SignedBand& band, GatedScratch& scratch) {
  HWY_DYNAMIC_DISPATCH(run_comb)(pal, model, band, scratch);
}

}  // namespace scanline
#endif
