#include "common/scan/detector.h"

#include <algorithm>

#include "common/scan/teeth.h"

namespace scanline {
namespace {

// A wrong weave combs, while film that is deinterlaced is only a little soft.
constexpr float kWeave = 0.8F;
// More than the flags alone can give.
constexpr float kBeyondDoubt = 0.98F;
// In log odds. A patch of combing starts at a sure tile, and takes in the doubtful ones round it:
// a film frame has hundreds of tiles, and none may be a false start.
constexpr float kSurelyCombs = 2.5F;
constexpr float kSureTogether = 6;  // With what its four neighbours add. Titles span several tiles.
// In squared codes. Fields this far apart, in a tile that moves as much, get a closer look.
constexpr float kFarApart = 200;
// In 8-bit codes: teeth beyond any noise, and teeth that confirm what the distances have said.
constexpr int kPlainTeeth = 24;
constexpr int kFaintTeeth = 10;
constexpr float kMayComb = -3;
// An echo differs from its field by noise alone, where steady motion would give 1 to 4 times the
// distance of the field between.
constexpr float kEchoShare = 0.25F;
// The field between has moved if it is this far, against the neighbour on the other side. That one
// is three fields away after a lost frame, and so up to 9 times as far.
constexpr float kMinBetween = 0.07F;

// Stripes as fine as the lines, such as distant windows, are +a in one field and -a in the other.
// However they move, the distance to the next frame's like field and that to its other field then
// add up to the distance `within` a frame. In video they add up to 2 to 9 times as much.
bool only_stripes(const Distances& tile, float within) {
  constexpr float kHalfway = 1.5F;
  const float sum = tile[kTops] + tile[kBottoms] + tile[kAcrossTopFirst] + tile[kAcrossBottomFirst];
  // They add up so too where one field is repeated, as in pulldown, and the other is new.
  const bool one_is_new = std::abs(tile[kTops] - tile[kBottoms]) > within / 2;
  return sum / 2 < kHalfway * within && !one_is_new;
}

bool starts_combing(const Tiles<float>& odds, int column, int row) {
  float together = odds.at(column, row);
  if (together < kSurelyCombs) return false;
  for (const auto& [x, y] :
       {std::pair{column - 1, row}, {column + 1, row}, {column, row - 1}, {column, row + 1}}) {
    if (x >= 0 && x < odds.columns && y >= 0 && y < odds.rows)
      together += std::max(odds.at(x, y), 0.F);
  }
  return together >= kSureTogether;
}

}  // namespace

const Verdict& ScanDetector::judge(const FrameWindow& frames, const Workers& workers,
                                   bool flagged_progressive) {
  const uint64_t serial = frames.current->serial;
  if (serial != 0 && serial == judged_) return verdict_;
  const bool reverse = FieldHistory::plays_backwards(frames);
  if (reverse != history_.reverse() || serial == 0) tracker_ = {};
  history_.follow(frames, workers, [&](const Frame& frame, const Tiles<Distances>* step) {
    // Played backwards, top first is bottom first.
    const ScanHint hint{.progressive = flagged_progressive || !frame.interlaced(),
                        .bottom_first = (frame.scan == Scan::kBottomFirst) != reverse,
                        .repeats_field = frame.fields == 3};
    if (step != nullptr) {
      tracker_.add(weigh_patterns(*step), hint);
    } else {
      tracker_.start(hint);
    }
  });
  conclude(verdict_.frozen && frames.previous != nullptr && frames.previous->serial == judged_);
  judged_ = serial;
  return verdict_;
}

void ScanDetector::conclude(bool was_frozen) {
  const bool reverse = history_.reverse();
  const ScanOdds odds = tracker_.odds_at(history_.ahead());
  verdict_ = {.top_first = (odds.bottom_first < 0.5F) != reverse,
              .order_known = std::max(odds.bottom_first, 1 - odds.bottom_first) > kBeyondDoubt,
              .whole = odds.whole > kWeave,
              .split = 1 - odds.whole > kBeyondDoubt};
  verdict_.frozen =
      (was_frozen || !verdict_.whole) && !reverse && changes_.freezes(history_, was_frozen);
  verdict_.whole &= !verdict_.frozen;
  for (int type = 0; type < kScanTypes; ++type) {
    if (odds.types[type] > kBeyondDoubt) verdict_.type = static_cast<ScanType>(type);
  }
  for (const int order : {0, 1}) {
    const bool older = odds.joins_older[order ^ reverse] > kWeave;
    const bool newer = odds.joins_newer[order ^ reverse] > kWeave;
    verdict_.joins_previous[order] = reverse ? newer : older;
    verdict_.joins_next[order] = reverse ? older : newer;
  }
}

std::optional<Distances> ScanDetector::total(int side) const {
  const Tiles<Distances>* tiles = history_.into((side > 0) != history_.reverse() ? 1 : 0);
  if (tiles == nullptr) return std::nullopt;
  Distances sum{};
  for (const Distances& tile : tiles->items) {
    for (size_t pair = 0; pair < sum.size(); ++pair) sum[pair] += tile[pair];
  }
  if (history_.reverse()) {
    std::swap(sum[kWithinFirst], sum[kWithinSecond]);
    std::swap(sum[kAcrossTopFirst], sum[kAcrossBottomFirst]);
  }
  return sum;
}

bool ScanDetector::shows_teeth(const Picture& picture) const {
  constexpr float kVisible = kFaintTeeth * kFaintTeeth / 16.F;  // Such teeth over part of a tile.
  const Tiles<Distances>* before = history_.into(0);
  const Tiles<Distances>* step = before != nullptr ? before : history_.into(1);
  // At the edge of a patch of stripes, other motion in the same tile makes them look like video.
  int balance = 0;
  for (int row = 0; step != nullptr && row < step->rows; ++row) {
    for (int column = 0; column < step->columns; ++column) {
      const Distances& tile = step->at(column, row);
      const float apart = tile[before != nullptr ? kWithinSecond : kWithinFirst];
      if (std::min(apart, tile[kTops] + tile[kBottoms]) > kVisible &&
          has_teeth(picture, picture, column, row, kFaintTeeth)) {
        balance += only_stripes(tile, apart) ? -1 : 1;
      }
    }
  }
  return balance > 0;
}

bool ScanDetector::stays_frozen() const {
  const std::optional<Distances> next = total(1);
  return next && std::max((*next)[kTops], (*next)[kBottoms]) < kEchoShare * (*next)[kWithinFirst];
}

int ScanDetector::echo(int index, bool top_first) const {
  const std::array steps = {total(-1), total(1)};
  if (!steps[0] || !steps[1]) return 0;
  const FieldPair across = top_first ? kAcrossTopFirst : kAcrossBottomFirst;
  const FieldPair like = top_first == (index % 2 == 0) ? kTops : kBottoms;
  const std::array near = {(*steps[0])[index == 0 ? across : kWithinSecond],
                           (*steps[1])[index == 0 ? kWithinFirst : across]};
  for (const int side : {0, 1}) {
    const float again = (*steps[side])[like];
    if (again < kEchoShare * std::min(near[side], (*steps[1 - side])[like]) &&
        near[side] > kMinBetween * near[1 - side]) {
      return 4 * side - 2;
    }
  }
  return 0;
}

float ScanDetector::step_ratio(bool top_first) const {
  const std::optional<Distances> next = total(1);
  if (!next || (*next)[kWithinFirst] == 0) return 1;
  return (*next)[top_first ? kAcrossTopFirst : kAcrossBottomFirst] / (*next)[kWithinFirst];
}

void ScanDetector::spread_combing(int column, int row) {
  frontier_.assign(1, {column, row});
  while (!frontier_.empty()) {
    const auto [x, y] = frontier_.back();
    frontier_.pop_back();
    // A title's edge may lie in the next tile, too thin to be seen there.
    for (int down = std::max(y - 1, 0); down <= std::min(y + 1, odds_.rows - 1); ++down) {
      for (int across = std::max(x - 1, 0); across <= std::min(x + 1, odds_.columns - 1);
           ++across) {
        combing_.at(across, down) = 1;
        if (odds_.at(across, down) <= kMayComb) continue;
        odds_.at(across, down) = kMayComb;
        frontier_.push_back({across, down});
      }
    }
  }
}

// Both fields of a whole frame ask the same.
const Tiles<uint8_t>* ScanDetector::combing(const FrameWindow& frames, int side, bool top_first) {
  const std::tuple asked(judged_, side, top_first);
  if (judged_ == 0 || asked != combing_asked_) combs_ = find_combing(frames, side, top_first);
  combing_asked_ = asked;
  return combs_ ? &combing_ : nullptr;
}

bool ScanDetector::find_combing(const FrameWindow& frames, int side, bool top_first) {
  const int onward = history_.reverse() ? -side : side;
  const Tiles<Distances>* older = onward <= 0 ? history_.into(0) : nullptr;
  const Tiles<Distances>* newer = onward >= 0 ? history_.into(1) : nullptr;
  const Tiles<Distances>* either = older != nullptr ? older : newer;
  if (either == nullptr || frames.at(side) == nullptr) return false;
  const bool own_top = (side <= 0) == top_first;
  const Picture& top = frames.at(own_top ? 0 : side)->picture;
  const Picture& bottom = frames.at(own_top ? side : 0)->picture;
  const FieldPair own = older != nullptr ? kWithinSecond : kWithinFirst;
  const FieldPair across = top_first != history_.reverse() ? kAcrossTopFirst : kAcrossBottomFirst;
  odds_.resize(either->columns, either->rows);
  combing_.resize(either->columns, either->rows);
  std::fill(combing_.items.begin(), combing_.items.end(), 0);
  for (int row = 0; row < odds_.rows; ++row) {
    for (int column = 0; column < odds_.columns; ++column) {
      const auto odds = [&](const Tiles<Distances>* tiles, FieldPair within) {
        return tiles == nullptr ? 0 : comb_odds(*tiles, column, row, side == 0 ? within : across);
      };
      odds_.at(column, row) = odds(older, kWithinSecond) + odds(newer, kWithinFirst);
      const Distances& tile = either->at(column, row);
      if (std::min({tile[side == 0 ? own : across], tile[kTops], tile[kBottoms]}) > kFarApart &&
          has_teeth(top, bottom, column, row, kPlainTeeth)) {
        odds_.at(column, row) = kSureTogether;
      }
      if (side == 0 && only_stripes(tile, tile[own]))
        odds_.at(column, row) = std::min(odds_.at(column, row), 0.F);
    }
  }
  bool any = false;
  for (int row = 0; row < odds_.rows; ++row) {
    for (int column = 0; column < odds_.columns; ++column) {
      if (!starts_combing(odds_, column, row)) continue;
      spread_combing(column, row);
      any = true;
    }
  }
  return any;
}

}  // namespace scanline
