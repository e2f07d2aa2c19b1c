// combsep's handling of a striped signal.
#pragma once

#include <optional>

#include "common/signal/stripes/receiver.h"
#include "gst/signals/followed.h"
#include "gst/signals/stripe_settings.h"

namespace scanline::gst {

class StripedInput {
 public:
  static CapsPtr caps(const Stream& in);
  void configure(const Element& element, const Stream& in, const Followed<StripeSettings>& own);
  void render(const Frame& frame, const CombParams& params, const Picture& out,
              const Workers& workers);

 private:
  std::optional<StripeReceiver> receiver_;
  SizeWatch size_;
};

}  // namespace scanline::gst
