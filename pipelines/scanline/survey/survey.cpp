#include "pipelines/scanline/survey/survey.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gst/chain/survey.h"
#include "pipelines/scanline/av/buffers.h"
#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/pictures/converter.h"
#include "pipelines/scanline/pictures/signal.h"

namespace scanline::command {
namespace {

// Two cycles of 3:2 at each place.
constexpr int kFramesAPlace = 10;
// Field rate loses nothing, so a few places settle that. Any other plan would spoil video that was
// missed, and is made only after many; a file of fewer frames than those hold is read whole.
constexpr int kFewPlaces = 4;
constexpr int kPlacesIfChanging = 8;
constexpr int kManyPlaces = 64;
// Where nothing moves, as in a slide show, the search goes on to this many.
constexpr int kMaxPlaces = 256;
constexpr int kEnoughSure = chain::ScanTally::kEnoughSure;

// Capture programs store a frame's length in whole microseconds, or tune it to their sound card.
AVRational standard_rate(AVRational rate) {
  constexpr double kNear = 3e-4;  // 30 and 29.97 differ by 1e-3.
  for (const int whole : {24, 25, 30, 50, 60}) {
    for (const AVRational standard : {AVRational{whole, 1}, AVRational{whole * 1000, 1001}}) {
      if (whole % 25 == 0 && standard.den != 1) continue;
      if (std::abs(av_q2d(rate) / av_q2d(standard) - 1) < kNear) return standard;
    }
  }
  return rate;
}

class Surveyor {
 public:
  Surveyor(Source& source, const chain::Wishes& wishes)
      : source_(source), wishes_(wishes), meters_(wishes), audition_(source.contents(), false) {}
  Findings run();

 private:
  struct Seen {
    FramePtr example;
    int count = 0;
  };

  bool look(double fraction, int frames);
  void see(FramePtr picture);
  bool settled() const;
  AVRational rate() const;

  Source& source_;
  const chain::Wishes& wishes_;
  Findings findings_;
  Converter converter_;
  chain::Survey meters_;
  std::optional<std::pair<Time, int>> last_;  // The time and fields of the picture before.
  std::vector<Seen> shapes_;
  std::array<int, 3> flags_{};
  std::vector<std::pair<Time, int>> steps_;  // From one picture to the next, and its fields.
  Audition audition_;
  SignalJudge signal_;
};

void Surveyor::see(FramePtr picture) {
  const Shape shape = Shape::of(*picture);
  auto seen = std::ranges::find_if(
      shapes_, [&](const Seen& each) { return Shape::of(*each.example).same_frame(shape); });
  if (seen == shapes_.end()) seen = shapes_.insert(seen, {share(*picture)});
  ++seen->count;
  ++findings_.frames;
  ++flags_[static_cast<int>(order_of(*picture))];
  if (last_) steps_.emplace_back(picture->pts - last_->first, last_->second);
  last_ = {picture->pts, fields_of(*picture)};
  // Blank tape has none of the recording's faults, and would hide them.
  if (is_blank(signal_.judge(*picture))) return meters_.end_run();
  picture = converter_.to_working_format(std::move(picture));
  const Frame frame{
      .picture = view_of(*picture), .scan = order_of(*picture), .fields = fields_of(*picture)};
  meters_.see(frame, std::shared_ptr<AVFrame>(std::move(picture)));
}

// Says whether it has reached the end from the start, or can look nowhere else.
bool Surveyor::look(double fraction, int frames) {
  if (!source_.sample(fraction)) return true;
  ++findings_.places;
  audition_.new_place();
  signal_ = SignalJudge(true);
  bool ended = false;
  for (int seen = 0; seen < frames && !ended;) {
    if (interrupted()) throw DataError("stopped before any work");
    Item item = source_.read();
    ended = !item;
    if (item.packet) audition_.hear(*item.packet);
    if (item.picture) {
      see(std::move(item.picture));
      ++seen;
    }
    // A pipe must be kept in memory, so it is read no further than is needed.
    if (source_.contents().piped && meters_.tally().sure() >= 3 * kEnoughSure) break;
  }
  meters_.end_run();
  last_.reset();
  return (ended && fraction == 0) || source_.contents().piped;
}

bool Surveyor::settled() const {
  if (findings_.places < (source_.contents().may_change ? kPlacesIfChanging : kFewPlaces))
    return false;
  using chain::ScanChoice;
  const chain::ScanTally tally = meters_.tally();
  if (wishes_.scan != ScanChoice::kAuto && wishes_.scan != ScanChoice::kInterlaced &&
      wishes_.scan != ScanChoice::kFilm) {
    return true;
  }
  if (tally.plainly_video()) return true;
  return findings_.places >= (tally.sure() >= kEnoughSure ? kManyPlaces : kMaxPlaces);
}

// The first of the file's claims that the times bear out; or else what they measure.
AVRational Surveyor::rate() const {
  constexpr double kTolerance = 0.03;  // Times rounded to milliseconds, over a few frames.
  std::vector<AVRational> claims = source_.contents().rates;
  std::erase_if(claims, [](AVRational claim) { return claim.num <= 0 || claim.den <= 0; });
  if (steps_.empty() || source_.contents().numbered)
    return claims.empty() ? AVRational{25, 1} : claims.front();
  auto steps = steps_;
  std::ranges::sort(steps);
  const Time median = steps[steps.size() / 2].first;
  double time = 0;
  double fields = 0;
  for (const auto& [step, count] : steps) {
    if (step > median * 7 / 4 || step < median / 2) continue;  // A gap, or a fault.
    time += static_cast<double>(step);
    fields += count;
  }
  if (time <= 0) return claims.empty() ? AVRational{25, 1} : claims.front();
  const double measured = fields / 2 * kSecond / time;
  claims.insert(claims.end(), {{25, 1}, {30000, 1001}, {24000, 1001}, {50, 1}, {60000, 1001}});
  for (const AVRational claim : claims) {
    if (std::abs(av_q2d(claim) / measured - 1) < kTolerance) return claim;
  }
  return av_d2q(measured, 1001);
}

Findings Surveyor::run() {
  const Contents& contents = source_.contents();
  // A master of such a source keeps its fields whatever they show, so one picture tells all.
  const bool known =
      contents.true_fields && wishes_.goal == chain::Goal::kMaster && !wishes_.auto_crop;
  bool done = look(0, known            ? 1
                      : contents.piped ? kManyPlaces * kFramesAPlace
                                       : kFramesAPlace) ||
              known;
  findings_.taken_on_trust = known;
  const double length = static_cast<double>(contents.duration) / kSecond * av_q2d(rate());
  // Each round looks halfway between the places of those before: 1/2; 1/4, 3/4; 1/8...
  for (int parts = 2; !done && !settled() && parts <= kMaxPlaces; parts *= 2) {
    const bool crowded = length > 0 && length < parts * kFramesAPlace;
    const bool few_were_not_enough = parts > (contents.may_change ? kPlacesIfChanging : kFewPlaces);
    if (crowded || (few_were_not_enough && length > 0 && length < kManyPlaces * kFramesAPlace)) {
      findings_ = {};
      meters_ = chain::Survey(wishes_);
      if (look(0, kMaxPlaces * kFramesAPlace)) break;
      parts = kManyPlaces;  // It is longer than it says, as when its clock jumps.
    }
    for (int part = 1; part < parts && !done; part += 2)
      done = look(double(part) / parts, kFramesAPlace);
  }
  if (shapes_.empty()) throw DataError("no picture can be decoded");

  // The commonest aspect, at the largest size that has it.
  const auto weight = [&](const Seen& seen) {
    int count = 0;
    for (const Seen& other : shapes_) {
      if (av_cmp_q(Shape::of(*other.example).aspect(), Shape::of(*seen.example).aspect()) == 0)
        count += other.count;
    }
    return std::pair(count, seen.example->width * seen.example->height);
  };
  findings_.example = share(*std::ranges::max_element(shapes_, {}, weight)->example);
  findings_.shape_changes = shapes_.size() > 1;
  const FramePtr working = converter_.to_working_format(share(*findings_.example));
  const AVRational pixel = working->sample_aspect_ratio;
  findings_.shape = {
      .format = view_of(*working).format,
      .pixel_aspect = pixel.num > 0 ? fraction(pixel) : chain::Fraction{},
      .rate = fraction(wishes_.goal == chain::Goal::kMaster ? rate() : standard_rate(rate()))};
  findings_.stored_rate = rate();
  findings_.sounds = audition_.finish();
  const std::optional<Area>& aperture = contents.aperture;
  if (aperture && aperture->left + aperture->width <= working->width &&
      aperture->top + aperture->height <= working->height) {
    findings_.aperture = aperture;
  }
  const auto flagged = static_cast<Scan>(std::ranges::max_element(flags_) - flags_.begin());
  if (flagged != Scan::kProgressive || contents.states_scan) findings_.flagged = flagged;
  chain::Findings& measured = findings_;
  if (!known) measured = meters_.findings(measured);
  return std::move(findings_);
}

}  // namespace

Findings survey(Source& source, const chain::Wishes& wishes) {
  start_gstreamer();  // Which readies the kernels.
  return Surveyor(source, wishes).run();
}

chain::Plan plan_for(const Findings& findings, const chain::Wishes& wishes) {
  try {
    return chain::make_plan(findings, wishes);
  } catch (const SettingError& error) {
    throw UsageError(as_option(error));
  }
}

}  // namespace scanline::command
