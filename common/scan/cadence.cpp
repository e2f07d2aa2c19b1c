#include "common/scan/cadence.h"

#include <algorithm>
#include <numeric>
#include <vector>

namespace scanline {
namespace {

// A place in a cadence: what the step into a frame should show, and the place that follows.
struct Place {
  Material material;
  bool joined;
  bool whole;
  int next;
};
// 3:2 stores the pictures A to D as the frames AA BB BC CD DD.
constexpr std::array<Place, 8> kPlaces = {{{Material::kVideo, false, false, 0},
                                           {Material::kProgressive, false, true, 1},
                                           {Material::kShifted, true, false, 2},
                                           {Material::kPulldown, false, true, 4},
                                           {Material::kPulldown, false, true, 5},
                                           {Material::kPulldown, true, false, 6},
                                           {Material::kPulldown, true, false, 7},
                                           {Material::kPulldown, true, true, 3}}};
constexpr int kPhases = 5;

// Chances for each frame. Film edited as video changes phase at each cut, every few seconds.
constexpr float kNewPhase = 0.01F;
constexpr float kNewMaterial = 0.001F;  // For each other kind: titles, inserts and adverts.
constexpr float kNewOrder = 0.05F;      // Times those: it takes a bad splice.
constexpr float kStray = 0.001F;        // One frame breaks a cadence, which then goes on.
// How often the flags are right, before any picture has been seen.
constexpr float kFlagsRight = 0.85F;
// How common each material is, in the order of Material.
constexpr std::array kUsualShare = {0.35F, 0.35F, 0.1F, 0.2F};
// MPEG-2 allows a repeated field only in a progressive frame; the odds that it is one.
constexpr float kRepeatMeansWhole = 100;

struct State {
  int place;
  bool bottom_first;
  bool whole;
};
State state_of(int index) { return {index / 4, (index & 2) != 0, (index & 1) != 0}; }

float share_of(const Place& place) {
  return place.material == Material::kPulldown ? 1.F / kPhases : 1;
}

float chance_of(const State& from, const State& to, bool joined) {
  const Place& old_place = kPlaces[from.place];
  const Place& place = kPlaces[to.place];
  const bool same_order = from.bottom_first == to.bottom_first;
  if (to.place == old_place.next && same_order) {
    const float stays = place.material == Material::kPulldown ? 1 - kNewPhase : 1;
    // A frame that strayed from its cadence has lost any picture that it shared.
    const bool should_join = place.joined && from.whole == old_place.whole;
    return joined == should_join && to.whole == place.whole ? stays : kStray;
  }
  // An edit: no picture crosses it, but for a dissolve into the new cadence.
  if (to.whole != place.whole || (joined && !place.joined)) return 0;
  const bool new_phase =
      place.material == old_place.material && place.material == Material::kPulldown;
  return (new_phase ? kNewPhase : kNewMaterial) * share_of(place) * (same_order ? 1 : kNewOrder);
}

struct Move {
  uint8_t from;
  uint8_t to;
  uint8_t pattern;
  bool joined;
  float chance;
};

std::vector<Move> all_moves(uint8_t states) {
  std::vector<Move> moves;
  for (uint8_t from = 0; from < states; ++from) {
    for (uint8_t to = 0; to < states; ++to) {
      for (const bool joined : {false, true}) {
        const State next = state_of(to);
        const Pattern pattern{state_of(from).whole, joined, next.whole, next.bottom_first};
        const float chance = chance_of(state_of(from), next, joined);
        if (chance == 0 || !pattern.possible()) continue;
        moves.push_back({from, to, static_cast<uint8_t>(pattern.index()), joined, chance});
      }
    }
  }
  return moves;
}

template <size_t Size>
void normalise(std::array<float, Size>& odds) {
  const float sum = std::accumulate(odds.begin(), odds.end(), 0.F);
  for (float& each : odds) each /= sum;
}

float repeat_odds(bool repeats_field, int state) {
  return repeats_field && state_of(state).whole ? kRepeatMeansWhole : 1;
}

}  // namespace

template <class Visit>
void CadenceTracker::for_moves(const Step& step, const Visit& visit) {
  static const std::vector<Move> kMoves = all_moves(kStates);
  for (const Move& move : kMoves) {
    visit(move.from, move.to, move.joined,
          move.chance * step.likelihoods[move.pattern] * repeat_odds(step.repeats_field, move.to));
  }
}

void CadenceTracker::start(const ScanHint& hint) {
  const float flagged = hint.bottom_first ? kFlagsRight : 1 - kFlagsRight;
  const float bottom_first =
      count_ == 0 ? flagged : std::clamp(belief(0).bottom_first, kStray, 1 - kStray);
  count_ = 1;
  States& odds = steps_[0].forward;
  for (int index = 0; index < kStates; ++index) {
    const State state = state_of(index);
    const Place& place = kPlaces[state.place];
    // Film is flagged interlaced as often as video is, so only a progressive flag says anything.
    const bool as_flagged = hint.progressive && place.material == Material::kProgressive;
    odds[index] = kUsualShare[static_cast<int>(place.material)] * share_of(place) *
                  (as_flagged ? kFlagsRight / (1 - kFlagsRight) : 1) *
                  (state.bottom_first ? bottom_first : 1 - bottom_first) *
                  (state.whole == place.whole ? 1 : kStray) *
                  repeat_odds(hint.repeats_field, index);
  }
  normalise(odds);
}

void CadenceTracker::add(const PatternLikelihoods& likelihoods, const ScanHint& hint) {
  const States before = step(0).forward;
  Step& now = steps_[count_++ % steps_.size()] = {likelihoods, hint.repeats_field};
  for_moves(
      now, [&](int from, int to, bool, float weight) { now.forward[to] += before[from] * weight; });
  normalise(now.forward);
}

std::array<float, 2> CadenceTracker::step_back(int age, States& backward) const {
  const States& before = step(age + 1).forward;
  States earlier{};
  std::array<float, 3> joins{};  // Top first, bottom first, and none.
  for_moves(step(age), [&](int from, int to, bool joined, float weight) {
    earlier[from] += weight * backward[to];
    joins[joined ? state_of(to).bottom_first : 2] += before[from] * weight * backward[to];
  });
  normalise(earlier);
  normalise(joins);
  backward = earlier;
  return {joins[0], joins[1]};
}

Belief CadenceTracker::belief(int age) const {
  Belief belief;
  States backward;
  backward.fill(1);
  for (int later = 0; later < age; ++later) belief.joins_newer = step_back(later, backward);
  States odds;
  for (int index = 0; index < kStates; ++index) {
    odds[index] = step(age).forward[index] * backward[index];
  }
  normalise(odds);
  for (int index = 0; index < kStates; ++index) {
    const State state = state_of(index);
    belief.material[static_cast<int>(kPlaces[state.place].material)] += odds[index];
    belief.bottom_first += state.bottom_first ? odds[index] : 0;
    belief.whole += state.whole ? odds[index] : 0;
  }
  if (age + 1 < count_) belief.joins_older = step_back(age, backward);
  return belief;
}

}  // namespace scanline
