#include "common/restore/spots/finder.h"

#include <bit>
#include <cmath>

#include "common/restore/spots/features.h"

namespace scanline::spots {
namespace {

// Logits. Where the views round about have few sure spots, the source is likely clean, and more is
// asked of each.
constexpr float kSure = 4;
constexpr int kMinSure = 4;
constexpr float kAmongDropouts = -0.7F;
constexpr float kAmongDust = -2.3F;
constexpr float kAlone = 5;
constexpr float kPerStrength = 3;
constexpr float kPerKinOnTape = 1;
constexpr float kPerKinOnFilm = 0.35F;
constexpr float kMinMass = 150;  // Samples times codes. Less may be grain.
constexpr int kMaxSpeck = 12;
constexpr float kMinRelief = 0.3F;
constexpr int kMinStreak = 5;  // Samples. A deck's filters make none shorter.
// More blobs than this in a view are a blizzard, or no signal. Only long streaks are then taken.
constexpr size_t kMaxBlobs = 600;

// Logistic regressions, on the training clips. Errors of the motion are thicker than most spots,
// and stand out less from the picture round them.
float score_of(const Blob& blob, bool tape) {
  const auto octaves = [](int size) {
    return static_cast<float>(std::bit_width(3U * size / 2) - 1);
  };
  if (tape) {
    return -3.1F + 1.55F * blob.marked + 0.5F * blob.spot + 1.65F * blob.nearest +
           0.65F * blob.relief - 0.75F * octaves(blob.height());
  }
  const float filled = static_cast<float>(blob.area) / (blob.width() * blob.height());
  return 2.7F + 1.7F * blob.marked + 0.25F * blob.spot + 2 * blob.nearest + 1.9F * blob.relief -
         octaves(blob.area) - 4 * filled - 1.4F * blob.seen_again;
}

// Nothing in a scene is so long, so flat and so brief.
bool is_long_streak(const Blob& blob, int width) {
  constexpr int kWidthsPerStreak = 24;
  constexpr int kMaxRows = 4;
  constexpr float kLikely = 3;
  constexpr float kLikelyTwice = 6;  // A scratch on the tape may hit both fields.
  return blob.width() * kWidthsPerStreak >= std::max(width, 720) &&
         (blob.area <= kMaxRows * blob.width() || 2 * blob.width() > width) &&
         blob.score > (blob.seen_again > 0 ? kLikelyTwice : kLikely);
}

}  // namespace

void SpotFinder::find(const FrameWindow& window, Split split, const SpotParams& params,
                      const Workers& workers) {
  workers_ = workers;
  views_.open(window, split, workers);
  seen_.next_frame();
  for (int index = 0; index < views_.in_current(); ++index) {
    Spots& spots = spots_[index];
    spots.found.clear();
    spots.tape = params.kind == Kind::kAuto ? views_[0].rows != motion::Rows::kAll
                                            : params.kind == Kind::kTape;
    if (!views_.too_small()) judge(index, params, spots);
  }
}

const SpotFinder::Seen& SpotFinder::see(int index, bool tape) {
  Recent<Seen>::Key key{};
  for (int offset = -kViewsAround; offset <= kViewsAround; ++offset) {
    if (views_.has(index + offset)) key[kViewsAround + offset] = views_.key(index + offset);
  }
  key[kViewsAround] = 2 * key[kViewsAround] + (tape ? 1 : 0);
  return seen_.get(key, [&](Seen& seen) {
    comparison_.compare(views_, index, seen.neighbours, workers_);
    run_model(tape ? kTapeModel : kFilmModel);
    joiner_.join(comparison_, logits_, views_[index].rows == motion::Rows::kAll ? 1 : 2,
                 seen.blobs);
    for (Blob& blob : seen.blobs.blobs) blob.score = score_of(blob, tape);
  });
}

void SpotFinder::run_model(const Model& model) {
  const std::span<const Run> runs = comparison_.suspects();
  logits_.resize(runs.size());
  tiles_.fit(workers_);
  workers_.bands(static_cast<int>(runs.size()), kRunsPerTile, [&](int begin, int end, int slot) {
    Tiles& tiles = tiles_[slot];
    gather_features(comparison_, runs.subspan(begin, end - begin), tiles.features.data());
    model.run(tiles.features.data(), tiles.logits.data());
    for (int i = begin; i < end; ++i) {
      const int first = (i - begin) * kBlockWidth;
      std::copy_n(tiles.logits[0].cells + first, kBlockWidth, logits_[i].marked.begin());
      std::copy_n(tiles.logits[1].cells + first, kBlockWidth, logits_[i].spot.begin());
    }
  });
}

void SpotFinder::judge(int index, const SpotParams& params, Spots& out) {
  const PictureFormat& format = views_.format();
  Surroundings around{.width = static_cast<float>(format.width),
                      .height = static_cast<float>(format.height)};
  std::ptrdiff_t sure = 0;
  bool crowded = false;
  for (int offset = -kViewsAround; offset <= kViewsAround; ++offset) {
    if (!views_.has(index + offset)) continue;
    const Seen& seen = see(index + offset, out.tape);
    around.views[kViewsAround + offset] = seen.blobs.blobs;
    sure += std::ranges::count_if(seen.blobs.blobs,
                                  [](const Blob& blob) { return blob.score > kSure; });
    crowded |= seen.blobs.blobs.size() > kMaxBlobs;
    around.others += offset != 0 ? 1 : 0;
    if (offset == 0) {
      out.neighbours = &seen.neighbours;
      out.all = &seen.blobs;
    }
  }
  const float min_score = (sure >= kMinSure ? (out.tape ? kAmongDropouts : kAmongDust) : kAlone) +
                          kPerStrength * (1 - params.strength);
  const auto is_spot = [&](const Blob& blob) {
    if (blob.score < min_score) return false;
    // A dropout lasts for one field. Dirt may last for two pictures, but so may a drawing.
    if (blob.seen_again > 1) return false;
    if (out.tape && is_long_streak(blob, format.width)) return true;
    if (out.tape && (blob.seen_again > 0 || has_twin(blob, around))) return false;
    if (crowded || (out.tape && blob.width() < std::max(kMinStreak, 2 * blob.height())))
      return false;
    if (blob.area * std::abs(blob.contrast) < kMinMass || is_held_drawing(blob, around))
      return false;
    if (blob.score <
        min_score + (out.tape ? kPerKinOnTape : kPerKinOnFilm) * kin_round(blob, around))
      return false;
    // A real speck stands out on every side.
    if (!out.tape && blob.area < kMaxSpeck && blob.relief < kMinRelief) return false;
    // All of a tape's streaks lie one way.
    const bool flat = out.tape && 3 * std::abs(blob.lie_y) < blob.lie_x;
    return !is_in_swarm(blob, around) && (flat || !is_in_shower(blob, around)) &&
           !is_in_flight(blob, around);
  };
  for (const Blob& blob : around.at(0)) {
    if (is_spot(blob)) out.found.push_back(&blob);
  }
}

}  // namespace scanline::spots
