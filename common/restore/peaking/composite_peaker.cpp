#include "common/restore/peaking/composite_peaker.h"

#include <utility>

#include "common/restore/peaking/composite_meters.h"

namespace scanline {
namespace {

constexpr double kSubcarrier = 0.25;  // In cycles a sample.

// A cycle of the subcarrier is 4 samples.
TapPlaces places_for(const PeakParams& params, const CompositeFormat& format) {
  const bool four = params.filter == PeakFilter::kFourTap;
  if (params.channel == PeakChannel::kBoth) return TapPlaces::choose(params, 1, 1);
  if (params.channel == PeakChannel::kLuma) return TapPlaces::choose(params, four ? 2 : 4, 2);
  if (!four) return TapPlaces::choose(params, 6, 0);
  // Fig. 6 has its null at 2 / (inner span + outer span), which is put on the sound carrier.
  const double inner = params.inner_spacing > 0 ? params.inner_spacing : 130e-9 * 4 * 315e6 / 88;
  const double spans = 2 * format.sample_rate() / (format.has_625_lines() ? 5.5e6 : 4.5e6);
  return TapPlaces::choose(params, std::max(spans / 2 - inner, 0.5), inner);
}

}  // namespace

void CompositePeaker::configure(const PeakParams& params, const CompositeFormat& format) {
  const PeakParams before = std::exchange(params_, params);
  if (params.control == PeakControl::kAuto) params_.control = PeakControl::kBurst;
  // A soft picture says nothing of its colour, which the luminance circuit leaves as it is.
  if (params.control == PeakControl::kDetail && params.channel == PeakChannel::kBoth &&
      params.filter == PeakFilter::kThreeTap) {
    params_.channel = PeakChannel::kLuma;
  }
  const bool chroma = params.channel == PeakChannel::kChroma;
  const int plane = chroma && format.separate_chroma ? 1 : 0;
  if (params_.control != before.control || plane != plane_ || format != format_) forget();
  format_ = format;
  plane_ = plane;

  kernel_ = make_circuit(places_for(params_, format), params.balance);
  kernel_.coring =
      static_cast<float>(std::max(params.coring, 0.0) * (format.white - format.black) / 219);
  if (chroma) {
    kernel_.pedestal = plane == 1 ? kSeparateChromaZero : format.blanking;
  } else {
    kernel_.halo = static_cast<float>(std::max(params.halo_limit, 0.0));
  }
}

// A tape's colour was recorded apart from its luma, and its burst was levelled on playback.
bool CompositePeaker::is_blind() const {
  return params_.control == PeakControl::kBurst && format_.separate_chroma && plane_ == 0;
}

bool CompositePeaker::changes() const {
  const double most = params_.control == PeakControl::kManual ? params_.gain : params_.max_gain;
  return (most > 0 && !is_blind()) || !kernel_.band.pairs().empty() || kernel_.pedestal;
}

// Always of the input, so that no gain of ours can feed back into it.
std::optional<double> CompositePeaker::measure(const Picture& in) const {
  const CompositeRows luma = in.plane<const uint16_t>(0);
  const CompositeRows colour = in.plane<const uint16_t>(format_.separate_chroma ? 1 : 0);
  switch (params_.control) {
    case PeakControl::kBurst:
      return is_blind() ? std::nullopt : burst_loss(colour, format_, params_.burst_reference);
    case PeakControl::kVits:
      return multiburst_loss(luma, format_);
    case PeakControl::kDetail:
      return detail_loss(luma, format_);
    case PeakControl::kColour:
      return colour_amount(colour, format_);
    default:
      return std::nullopt;
  }
}

// P makes the circuit's response undo the loss: at the subcarrier, or for the luminance circuits
// at half of it, where a Gaussian loss is a quarter as many decibels. For the colour circuits this
// is where the patent's closed loop settles.
double CompositePeaker::gain() const {
  if (params_.control == PeakControl::kManual) return params_.gain;
  const double reading = reading_.value().value_or(0);
  if (params_.control == PeakControl::kColour) return params_.max_gain * std::min(1.0, reading);
  const double share = params_.channel == PeakChannel::kLuma ? 0.5 : 1;
  const double wanted = std::exp(reading * share * share);
  const double flat = kernel_.pedestal ? 0 : 1 - kernel_.band.response(share * kSubcarrier);
  const double lift = kernel_.across.response(share * kSubcarrier);
  return lift < 1e-3 ? 0 : std::clamp((wanted - flat) / lift, 0.0, params_.max_gain);
}

double CompositePeaker::process(const Picture& in, const Picture& out, const Workers& workers) {
  reading_.add(measure(in));
  const double applied = gain();
  kernel_.gain_across = static_cast<float>(applied);
  for (int p = 0; p < in.format.planes; ++p) {
    planes_.run(p == plane_ ? kernel_ : PeakKernel{}, in, out, p, true, workers);
  }
  return applied;
}

}  // namespace scanline
