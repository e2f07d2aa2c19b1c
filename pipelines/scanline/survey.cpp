#include "pipelines/scanline/survey.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

#include "common/scan/detector.h"
#include "pipelines/scanline/converter.h"
#include "pipelines/scanline/values.h"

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
constexpr int kMostPlaces = 256;
constexpr int kEnoughSure = 2 * kFramesAPlace;
// A second kind makes a mixture if it has this share of the sure frames, and more frames than a
// dissolve or an edit would give.
constexpr double kLeastShare = 0.04;
constexpr int kLeastFrames = 6;
// 3:2 looks like 2:2 for a while in cartoons, and through a stretch of repeated pictures.
constexpr double kLeastShareAmongFilm = 0.25;
// Halfway from perfect film to video.
constexpr float kPlainlyShifted = 0.5F;

class Surveyor {
 public:
  Surveyor(Source& source, const Options& options) : source_(source), options_(options) {}
  Findings run();

 private:
  struct Seen {
    FramePtr example;
    int count = 0;
  };

  bool look(double fraction, int frames);
  void see(FramePtr picture);
  void judge(size_t index);
  void hear(const AVPacket& packet);
  bool settled() const;
  AVRational rate() const;

  Source& source_;
  const Options& options_;
  Findings findings_;
  Converter converter_;
  ScanDetector detector_;
  std::deque<FramePtr> window_;
  size_t judged_ = 0;  // How many of those.
  uint64_t serial_ = 0;
  std::vector<Seen> shapes_;
  std::array<int, 3> flags_{};
  std::vector<std::pair<Time, int>> steps_;  // From one picture to the next, and its fields.
  std::map<int, CodecPtr> decoders_;
};

void Surveyor::judge(size_t index) {
  std::array<Frame, 2 * FrameWindow::kReach + 1> frames;
  bool soft = false;
  const FrameWindow window = FrameWindow::gather([&](int offset) -> const Frame* {
    const size_t place = index + offset;
    if (place >= window_.size()) return nullptr;
    const AVFrame& picture = *window_[place];
    soft |= fields_of(picture) == 3;
    // The flags give a hint of the order only: it is their word that is being checked.
    return &(frames[FrameWindow::kReach + offset] = {
                 .picture = brightness_of(picture),
                 .scan = order_of(picture) == FieldOrder::kBottomFirst ? Scan::kBottomFirst
                                                                       : Scan::kTopFirst,
                 .fields = fields_of(picture),
                 .serial = serial_ - (window_.size() - 1 - place)});
  });
  const Verdict& verdict = detector_.judge(window, Workers(1));
  Tally& tally = findings_.tally;
  if (soft) {
    ++tally.pulldown;
    ++tally.soft;
    return;
  }
  if (!verdict.material) return;
  if (verdict.material != Material::kProgressive && verdict.order_known) {
    tally.order_balance += verdict.top_first ? 1 : -1;
  }
  if (verdict.material == Material::kVideo) {
    ++(verdict.top_first ? tally.top_first : tally.bottom_first);
    return;
  }
  ++(verdict.material == Material::kPulldown  ? tally.pulldown
     : verdict.material == Material::kShifted ? tally.shifted
                                              : tally.progressive);
  tally.narrowly_shifted += verdict.material == Material::kShifted &&
                            detector_.step_ratio(verdict.top_first) > kPlainlyShifted;
  const int side = verdict.whole ? 0 : verdict.joins_next[!verdict.top_first] ? 1 : -1;
  tally.overlaid += detector_.combing(window, side, verdict.top_first) != nullptr;
}

// Null ends a run of pictures.
void Surveyor::see(FramePtr picture) {
  if (picture) {
    apply_aspect(*picture, options_);
    const Shape shape = Shape::of(*picture);
    auto seen = std::ranges::find_if(
        shapes_, [&](const Seen& each) { return Shape::of(*each.example).same_frame(shape); });
    if (seen == shapes_.end()) seen = shapes_.insert(seen, {share(*picture)});
    ++seen->count;
    ++findings_.frames;
    ++flags_[static_cast<int>(order_of(*picture))];
    picture = converter_.to_working_format(std::move(picture));
  }
  if (!window_.empty()) {
    const AVFrame& last = *window_.back();
    if (picture) steps_.emplace_back(picture->pts - last.pts, fields_of(last));
    if (!picture || brightness_of(*picture).format != brightness_of(last).format) {
      while (judged_ < window_.size()) judge(judged_++);
      window_.clear();
      judged_ = 0;
      detector_.forget();
    }
  }
  if (!picture) return;
  window_.push_back(std::move(picture));
  ++serial_;
  if (window_.size() > judged_ + FrameWindow::kReach) judge(judged_++);
  if (judged_ > 2) {
    window_.pop_front();
    --judged_;
  }
}

void Surveyor::hear(const AVPacket& packet) {
  const AVCodecParameters& coding = *source_.contents().tracks[packet.stream_index].parameters;
  if (coding.codec_type != AVMEDIA_TYPE_AUDIO) return;
  SoundFindings& sound = findings_.sounds[packet.stream_index];
  if (sound.decoded && !source_.contents().may_change) return;
  // A packet cut by a seek may pass for any layout, so the first at each place is not heard.
  const auto [entry, first] = decoders_.try_emplace(packet.stream_index);
  CodecPtr& decoder = entry->second;
  if (first) decoder = open_decoder(coding);
  if (!decoder || (first && source_.contents().may_change)) return;
  if (avcodec_send_packet(decoder.get(), &packet) < 0) return;
  const FramePtr frame = new_frame();
  while (avcodec_receive_frame(decoder.get(), frame.get()) >= 0) {
    if (!sound.decoded) {
      sound.decoded = new_parameters();
      check(avcodec_parameters_from_context(sound.decoded.get(), decoder.get()),
            "cannot describe a track");
    }
    AVCodecParameters& most = *sound.decoded;
    sound.changes |= frame->sample_rate != most.sample_rate ||
                     frame->ch_layout.nb_channels != most.ch_layout.nb_channels;
    most.sample_rate = std::max(most.sample_rate, frame->sample_rate);
    if (frame->ch_layout.nb_channels > most.ch_layout.nb_channels) {
      av_channel_layout_copy(&most.ch_layout, &frame->ch_layout);
    }
  }
}

// Says whether it has reached the end from the start, or can look nowhere else.
bool Surveyor::look(double fraction, int frames) {
  if (!source_.sample(fraction)) return true;
  ++findings_.places;
  decoders_.clear();
  bool ended = false;
  for (int seen = 0; seen < frames && !ended;) {
    if (interrupted()) throw DataError("stopped before any work");
    Item item = source_.read();
    ended = !item;
    if (item.packet) hear(*item.packet);
    if (item.picture) {
      see(std::move(item.picture));
      ++seen;
    }
    // A pipe must be kept in memory, so it is read no further than is needed.
    if (source_.contents().piped && findings_.tally.sure() >= 3 * kEnoughSure) break;
  }
  see(nullptr);
  return (ended && fraction == 0) || source_.contents().piped;
}

bool Surveyor::settled() const {
  if (findings_.places < (source_.contents().may_change ? kPlacesIfChanging : kFewPlaces))
    return false;
  const Tally& tally = findings_.tally;
  if (options_.scan != ScanChoice::kAuto && options_.scan != ScanChoice::kInterlaced &&
      options_.scan != ScanChoice::kFilm) {
    return true;
  }
  if (tally.video() >= kEnoughSure && tally.kind() == Kind::kVideo) return true;
  return findings_.places >= (tally.sure() >= kEnoughSure ? kManyPlaces : kMostPlaces);
}

// The first of the file's claims that the times bear out; or else what they measure.
AVRational Surveyor::rate() const {
  constexpr double kTolerance = 0.03;  // Times rounded to milliseconds, over a few frames.
  std::vector<AVRational> claims = source_.contents().rates;
  std::erase_if(claims, [](AVRational claim) { return claim.num <= 0 || claim.den <= 0; });
  if (steps_.empty()) return claims.empty() ? findings_.rate : claims.front();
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
  const bool known = contents.true_fields && options_.verb == Verb::kExport;
  bool done = look(0, known            ? 1
                      : contents.piped ? kManyPlaces * kFramesAPlace
                                       : kFramesAPlace) ||
              known;
  findings_.taken_on_trust = known;
  if (known) findings_.tally = {};
  const double length = static_cast<double>(contents.duration) / kSecond * av_q2d(rate());
  // Each round looks halfway between the places of those before: 1/2; 1/4, 3/4; 1/8...
  for (int parts = 2; !done && !settled() && parts <= kMostPlaces; parts *= 2) {
    const bool crowded = length > 0 && length < parts * kFramesAPlace;
    const bool few_were_not_enough = parts > (contents.may_change ? kPlacesIfChanging : kFewPlaces);
    if (crowded || (few_were_not_enough && length > 0 && length < kManyPlaces * kFramesAPlace)) {
      const Findings earlier = std::exchange(findings_, {});
      if (look(0, kMostPlaces * kFramesAPlace)) break;
      findings_.sounds = earlier.sounds;  // It is longer than it says, as when its clock jumps.
      parts = kManyPlaces;
    }
    for (int part = 1; part < parts && !done; part += 2)
      done = look(double(part) / parts, kFramesAPlace);
  }
  if (shapes_.empty())
    throw DataError(in_quotes(options_.input) + " has no picture that can be decoded");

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
  findings_.rate = rate();
  const auto flagged = static_cast<FieldOrder>(std::ranges::max_element(flags_) - flags_.begin());
  if (flagged != FieldOrder::kProgressive || contents.states_scan) findings_.flagged = flagged;
  return std::move(findings_);
}

}  // namespace

Kind Tally::kind() const {
  if (sure() == 0) return Kind::kUnknown;
  const int film = sure() - video();
  const auto counts = [&](int frames, double share) {
    return frames >= std::max<double>(kLeastFrames, share * sure());
  };
  if (video() > film) return counts(film, kLeastShareAmongFilm) ? Kind::kMixture : Kind::kVideo;
  // In film that is otherwise in step, a stretch that is only narrowly out of it is taken for
  // video.
  const int doubtful =
      progressive > shifted && 2 * narrowly_shifted > shifted ? narrowly_shifted : 0;
  if (counts(video() + doubtful, kLeastShare) || counts(overlaid, kLeastShareAmongFilm) ||
      counts(std::min(pulldown, progressive + shifted), kLeastShareAmongFilm)) {
    return Kind::kMixture;
  }
  if (pulldown > progressive + shifted) return Kind::kPulldown;
  // Left as they are, even a few frames of pulldown would comb.
  if (counts(pulldown, kLeastShare)) return Kind::kMixture;
  return shifted > progressive || counts(shifted, 0) ? Kind::kShifted : Kind::kProgressive;
}

FieldOrder Findings::order() const {
  if (tally.order_balance == 0) {
    return flagged == FieldOrder::kBottomFirst ? FieldOrder::kBottomFirst : FieldOrder::kTopFirst;
  }
  return tally.order_balance > 0 ? FieldOrder::kTopFirst : FieldOrder::kBottomFirst;
}

Findings survey(Source& source, const Options& options) { return Surveyor(source, options).run(); }

}  // namespace scanline::command
