// Turns a striped signal back into a picture.
#pragma once

#include "common/picture/comb_params.h"
#include "common/signal/stripes/stripe_comb.h"
#include "common/signal/stripes/stripe_fit.h"

namespace scanline {

class StripeReceiver {
 public:
  StripeReceiver(const StripeGeometry& geometry, int width);  // Throws SettingError.
  StripeReceiver(const StripeReceiver&) = delete;
  StripeReceiver& operator=(const StripeReceiver&) = delete;

  const Gratings& gratings() const { return gratings_; }

  // The gratings stand still, so other frames tell nothing more and k3d is k2d.
  void decode(const Frame& signal, const CombParams& params, const Picture& out,
              const Workers& workers);

 private:
  struct Scratch {
    RgbWriter writer;
    StripeComb::Scratch comb;
    StripeFit::Scratch fit;
  };

  Gratings gratings_;
  StripeComb comb_;
  StripeFit fit_;
  PerSlot<Scratch> scratch_;
};

}  // namespace scanline
