#include "common/scan/pulldown.h"

#include <algorithm>
#include <numeric>
#include <vector>

namespace scanline {
namespace {

// A phase of a pattern: what the step into a frame should show, and the phase that follows.
struct Phase {
  ScanType type;
  bool joined;
  bool whole;
  int next;
  float share;  // Of its type's frames.
};
constexpr float kPlain = 0.9F / 5;
constexpr float kAdvanced = 0.1F / 5;
constexpr std::array<Phase, 13> kPhases = {{
    {ScanType::kInterlaced, false, false, 0, 1},
    {ScanType::kProgressive, false, true, 1, 1},
    {ScanType::kShifted, true, false, 2, 1},
    // 3:2 stores the pictures A to D as the frames AA BB BC CD DD.
    {ScanType::kFilm, false, true, 4, kPlain},
    {ScanType::kFilm, false, true, 5, kPlain},
    {ScanType::kFilm, true, false, 6, kPlain},
    {ScanType::kFilm, true, false, 7, kPlain},
    {ScanType::kFilm, true, true, 3, kPlain},
    // A camcorder's 2:3:3:2 stores them as AA BB BC CC DD.
    {ScanType::kFilm, false, true, 9, kAdvanced},
    {ScanType::kFilm, false, true, 10, kAdvanced},
    {ScanType::kFilm, true, false, 11, kAdvanced},
    {ScanType::kFilm, true, true, 12, kAdvanced},
    {ScanType::kFilm, false, true, 8, kAdvanced},
}};

// Chances for each frame. Film edited as video changes phase at each cut, every few seconds.
constexpr float kNewPhase = 0.01F;
constexpr float kNewType = 0.001F;  // For each other kind: titles, inserts and adverts.
constexpr float kNewOrder = 0.05F;  // Times those: it takes a bad splice.
constexpr float kStray = 0.001F;    // One frame breaks a cadence, which then goes on.
// How often the flags are right, before any picture has been seen.
constexpr float kFlagsRight = 0.85F;
// MPEG-2 allows a repeated field only in a progressive frame; the odds that it is one.
constexpr float kRepeatMeansWhole = 100;

struct State {
  int phase;
  bool bottom_first;
  bool whole;
};
State state_of(int index) { return {index / 4, (index & 2) != 0, (index & 1) != 0}; }

// How common each type is.
float usual_share(ScanType type) {
  return type == ScanType::kFilm ? 0.2F : type == ScanType::kShifted ? 0.1F : 0.35F;
}

float chance_of(const State& from, const State& to, bool joined) {
  const Phase& old_phase = kPhases[from.phase];
  const Phase& phase = kPhases[to.phase];
  const bool same_order = from.bottom_first == to.bottom_first;
  if (to.phase == old_phase.next && same_order) {
    const float stays = phase.type == ScanType::kFilm ? 1 - kNewPhase : 1;
    // A frame that strayed from its cadence has lost any picture that it shared.
    const bool should_join = phase.joined && from.whole == old_phase.whole;
    return joined == should_join && to.whole == phase.whole ? stays : kStray;
  }
  // An edit: no picture crosses it, but for a dissolve into the new cadence.
  if (to.whole != phase.whole || (joined && !phase.joined)) return 0;
  const bool new_phase = phase.type == old_phase.type && phase.type == ScanType::kFilm;
  return (new_phase ? kNewPhase : kNewType) * phase.share * (same_order ? 1 : kNewOrder);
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
void PulldownTracker::for_moves(const Step& step, const Visit& visit) {
  static const std::vector<Move> kMoves = all_moves(kStates);
  for (const Move& move : kMoves) {
    visit(move.from, move.to, move.joined,
          move.chance * step.likelihoods[move.pattern] * repeat_odds(step.repeats_field, move.to));
  }
}

void PulldownTracker::start(const ScanHint& hint) {
  const float flagged = hint.bottom_first ? kFlagsRight : 1 - kFlagsRight;
  const float bottom_first =
      count_ == 0 ? flagged : std::clamp(odds_at(0).bottom_first, kStray, 1 - kStray);
  count_ = 1;
  States& odds = steps_[0].forward;
  for (int index = 0; index < kStates; ++index) {
    const State state = state_of(index);
    const Phase& phase = kPhases[state.phase];
    // Film is flagged interlaced as often as video is, so only a progressive flag says anything.
    const bool as_flagged = hint.progressive && phase.type == ScanType::kProgressive;
    odds[index] =
        usual_share(phase.type) * phase.share * (as_flagged ? kFlagsRight / (1 - kFlagsRight) : 1) *
        (state.bottom_first ? bottom_first : 1 - bottom_first) *
        (state.whole == phase.whole ? 1 : kStray) * repeat_odds(hint.repeats_field, index);
  }
  normalise(odds);
}

void PulldownTracker::add(const PatternLikelihoods& likelihoods, const ScanHint& hint) {
  const States before = step(0).forward;
  Step& now = steps_[count_++ % steps_.size()] = {likelihoods, hint.repeats_field};
  for_moves(
      now, [&](int from, int to, bool, float weight) { now.forward[to] += before[from] * weight; });
  normalise(now.forward);
}

std::array<float, 2> PulldownTracker::step_back(int age, States& backward) const {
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

ScanOdds PulldownTracker::odds_at(int age) const {
  ScanOdds found;
  States backward;
  backward.fill(1);
  for (int later = 0; later < age; ++later) found.joins_newer = step_back(later, backward);
  States odds;
  for (int index = 0; index < kStates; ++index) {
    odds[index] = step(age).forward[index] * backward[index];
  }
  normalise(odds);
  for (int index = 0; index < kStates; ++index) {
    const State state = state_of(index);
    found.types[static_cast<int>(kPhases[state.phase].type)] += odds[index];
    found.bottom_first += state.bottom_first ? odds[index] : 0;
    found.whole += state.whole ? odds[index] : 0;
  }
  if (age + 1 < count_) found.joins_older = step_back(age, backward);
  return found;
}

}  // namespace scanline
