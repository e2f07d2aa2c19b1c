#include "common/restore/peaking/learnt_peaker.h"

#include "common/base/serial.h"
#include "common/picture/copy_plane.h"

namespace scanline::peaking {
namespace {

// From no repair to the whole of it. Sharp pictures may read up to the first of each.
constexpr std::array kBlurRamp = {0.35, 0.6};
constexpr std::array kHaloRamp = {0.3, 0.45};
constexpr float kFade = 0.8F;  // For each reading: a memory of two or three seconds.
// A frame that is this much sharper than those before it is from another source. A softer one may
// only be moving, or out of focus.
constexpr double kOtherSource = 0.7;
// In a frame. Too much sharpening shows far more than too little, so it goes faster than it comes.
constexpr double kMaxRise = 0.02;
constexpr double kMaxFall = 0.1;

}  // namespace

double amount_for(const Loss& loss) {
  return std::max(ramp(loss.across, kBlurRamp[0], kBlurRamp[1]),
                  ramp(loss.halo, kHaloRamp[0], kHaloRamp[1]));
}

void LearntPeaker::measure(const Picture& picture) {
  EdgeProfile fresh;
  fresh.add(picture, parity_ ^= 1);
  const std::optional<Loss> own = fresh.reading();
  const bool other = own && amount_for(*own) == 0 && own->across < wanted_.across - kOtherSource;
  // A frame with no edges takes nothing from what is known.
  if (own) profile_.fade(other ? 0 : kFade);
  profile_.add(fresh);
  wanted_ = profile_.reading().value_or(Loss{});
}

bool LearntPeaker::look(const Picture& picture) {
  if (turns_.due()) measure(picture);
  if (turns_.starting()) applied_ = wanted_;
  const double step = wanted_.across < applied_.across - kOtherSource / 2 ? kMaxFall : kMaxRise;
  glide(applied_.across, wanted_.across, step);
  glide(applied_.down, wanted_.down, step);
  glide(applied_.halo, wanted_.halo, step / 2);
  return amount_for(applied_) > 0;
}

void LearntPeaker::process(const Frame& frame, bool fast, const Picture& out,
                           const Workers& workers) {
  if (frame.picture.format.model != ColourModel::kRgb) return unblur(frame, fast, out, workers);
  Frame working = frame;
  working.picture = detour_.convert(frame.picture, workers);
  unblur(working, fast, detour_.result(), workers);
  detour_.convert_back(frame.picture, out, workers);
}

void LearntPeaker::unblur(const Frame& frame, bool fast, const Picture& out,
                          const Workers& workers) {
  const PictureFormat& format = frame.picture.format;
  for (int p = 1; p < format.planes; ++p) copy_plane(frame.picture, out, p, workers);
  const bool fields = frame.interlaced() && format.height > 1;
  Loss loss = applied_;
  if (fields) loss.down = 0;  // Sharper fields would twitter.
  scratch_.fit(workers);
  for (int parity = 0; parity < (fields ? 2 : 1); ++parity) {
    const auto rows = [&](const Picture& picture) {
      return fields ? picture.bytes(0).field(parity) : picture.bytes(0);
    };
    const UnblurJob job{rows(frame.picture), rows(out), format.width, format.depth, loss,
                        amount_for(loss),    fast,      next_serial()};
    workers.bands(job.in.height, kSignedBandRows, [&](int begin, int end, int slot) {
      unblur_rows(job, begin, end, scratch_[slot]);
    });
  }
}

void LearntPeaker::forget() {
  profile_ = {};
  parity_ = 0;
  turns_.restart();
  wanted_ = {};
}

}  // namespace scanline::peaking
