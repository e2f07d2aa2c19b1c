#include "gst/signals/striped_input.h"

namespace scanline::gst {

CapsPtr StripedInput::caps(const Stream& in) {
  return StripeFields::strip(in_every_format(in.caps.get()).get());
}

void StripedInput::configure(const Element& element, const Stream& in,
                             const Followed<StripeSettings>& own) {
  size_.check(element, in, sender_width(in));
  const StripeSettings geometry = own.resolve(in.fields());
  if (!receiver_ || receiver_->gratings().geometry() != geometry ||
      receiver_->gratings().width() != in.format.width) {
    receiver_.emplace(geometry, in.format.width);
  }
}

void StripedInput::render(const Frame& frame, const CombParams& params, const Picture& out,
                          const Workers& workers) {
  if (receiver_) receiver_->decode(frame, params, out, workers);
}

}  // namespace scanline::gst
