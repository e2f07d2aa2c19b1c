// The sound's clock, on tracks whose true times are known.
#include "pipelines/scanline/sound/clock.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numbers>
#include <random>

namespace scanline::command {
namespace {

constexpr int kRate = 48000;
constexpr double kField = 1001.0 / 60000;

struct Faults {
  double wobble = 0;  // Seconds, either way.
  double drift = 0;   // A share.
  bool strays = false;
  bool gaps = false;
  bool overlaps = false;
};

struct Block {
  int samples;
  double time;  // When it was truly heard.
  double stamp;
  double step;  // The true gap before it.
};

// A minute. Steps are at least five seconds apart, or they could pass for an offset that goes away.
std::vector<Block> make_track(const Faults& faults, unsigned seed) {
  std::mt19937 random(seed);
  const auto uniform = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  const int samples = std::array{320, 1024, 1152, 1536, 1920}[random() % 5];
  const double turn = uniform(0.5, 3);
  const bool periodic = random() % 2 == 0;
  std::vector<Block> track;
  double time = uniform(0, 100);
  double next_step = uniform(2, 9);
  double next_stray = uniform(2, 9);
  double stray = 0;
  double stray_ends = 0;
  for (int n = 0; n * samples < 60 * kRate; ++n) {
    const double counted = 1.0 * n * samples / kRate;
    double step = 0;
    if (counted > next_step && counted < 55 && (faults.gaps || faults.overlaps)) {
      const bool gap = faults.gaps && (!faults.overlaps || random() % 2 == 0);
      step = (0.02 + 2.5 * faults.wobble) * std::exp(uniform(0, 3)) * (gap ? 1 : -1);
      next_step = counted + uniform(5, 12);
      next_stray = std::max(next_stray, counted + 1);
    }
    if (faults.strays && counted > next_stray && counted < next_step - 1) {
      stray = 0.03 * std::exp(uniform(0, 8)) * (random() % 2 == 0 ? 1 : -1);
      stray_ends = counted + uniform(0.001, 0.3);
      next_stray = counted + uniform(3, 9);
    }
    time += step;
    const double error = faults.wobble * (periodic ? std::sin(turn * n) : uniform(-1, 1)) +
                         (counted < stray_ends ? stray : 0);
    track.push_back({samples, time, std::round((time + error) * 1000) / 1000, step});
    time += samples * (1 + faults.drift) / kRate;
  }
  return track;
}

struct Result {
  std::vector<SoundClock::Placing> placings;
  std::vector<double> lags;  // Of each block, after its true time.
  bool drifts = false;
  double drift = 0;

  int steps() const {
    return std::ranges::count_if(placings, [](const auto& each) { return each.step != 0; });
  }
  bool stretched() const {
    return std::ranges::any_of(placings, [](const auto& each) { return each.stretch != 0; });
  }
  double worst_lag() const {
    return std::abs(*std::ranges::max_element(lags, {}, [](double lag) { return std::abs(lag); }));
  }
};

Result play(const std::vector<Block>& track, bool follows) {
  SoundClock clock(kRate, follows);
  Result result;
  const auto collect = [&] {
    while (const auto placing = clock.take()) result.placings.push_back(*placing);
  };
  for (const Block& block : track) {
    clock.add(std::llround(block.stamp * kRate), block.samples);
    collect();
  }
  clock.finish();
  collect();
  EXPECT_EQ(result.placings.size(), track.size());  // So none is repeated, lost or reordered.
  auto position = static_cast<double>(clock.origin());
  for (size_t n = 0; n < result.placings.size(); ++n) {
    position += static_cast<double>(result.placings[n].step);
    result.lags.push_back(position / kRate - track[n].time);
    position += track[n].samples * (1 + result.placings[n].stretch);
  }
  result.drifts = clock.drifts();
  result.drift = clock.drift();
  return result;
}

Faults mixture(unsigned seed) {
  return {.wobble = std::array{0.0, 0.003, 0.009}[seed % 3],
          .drift = std::array{0.0, 0.002, -0.001, 0.0, -0.004}[seed % 5],
          .strays = (seed & 1) != 0,
          .gaps = (seed & 2) != 0,
          .overlaps = (seed & 4) != 0};
}

constexpr unsigned kSeeds = 120;  // Every mixture once.

TEST(SoundClock, MendsEachTrueStepWhereItBeganAndNothingElse) {
  for (unsigned seed = 0; seed < kSeeds; ++seed) {
    const Faults faults = mixture(seed);
    const std::vector<Block> track = make_track(faults, seed);
    // A step is known only as well as the stamps on either side of it.
    const double doubt = 0.002 + faults.wobble / 2;
    for (const bool follows : {false, true}) {
      const Result result = play(track, follows);
      for (size_t n = 0; n < track.size(); ++n) {
        const double step = static_cast<double>(result.placings[n].step) / kRate;
        ASSERT_NEAR(step, track[n].step, track[n].step == 0 ? 0 : doubt) << seed << " at " << n;
      }
    }
  }
}

TEST(SoundClock, KeepsWithinAFieldOrReportsTheDrift) {
  for (unsigned seed = 0; seed < kSeeds; ++seed) {
    SCOPED_TRACE(seed);
    const Faults faults = mixture(seed);
    const std::vector<Block> track = make_track(faults, seed);
    const Result followed = play(track, true);
    EXPECT_LT(followed.worst_lag(), kField);
    EXPECT_EQ(followed.stretched(), faults.drift != 0);
    const Result kept = play(track, false);
    EXPECT_FALSE(kept.stretched());
    EXPECT_EQ(kept.drifts, faults.drift != 0);
    EXPECT_NEAR(kept.drift, 60 * faults.drift, kField);
  }
}

std::vector<Block> with_errors(const std::function<double(double)>& error, double seconds = 30) {
  std::vector<Block> track;
  for (int n = 0; n * 1024 < seconds * kRate; ++n) {
    const double time = n * 1024.0 / kRate;
    track.push_back({1024, time, time + error(time), 0});
  }
  return track;
}

TEST(SoundClock, LeavesSlowAndWideWobbleAlone) {
  for (const double period : {0.1, 0.3, 0.7, 1.5, 3.0, 6.0, 20.0}) {
    for (const double size : {0.009, period < 1 ? 0.04 : 0.005}) {
      const auto wave = [&](double t) {
        return size * std::sin(2 * std::numbers::pi * t / period);
      };
      const auto saw = [&](double t) { return 2 * size * (std::fmod(t / period + 0.5, 1) - 0.5); };
      EXPECT_EQ(play(with_errors(wave), true).steps(), 0) << period << " " << size;
      if (period < 2) {
        EXPECT_EQ(play(with_errors(saw), true).steps(), 0) << period << " " << size;
      }
      if (size < 0.01 && period < 10) {  // A slower swing is drift, and is followed.
        EXPECT_FALSE(play(with_errors(wave), true).drifts) << period << " " << size;
      }
    }
  }
}

TEST(SoundClock, MendsGapsThatComeCloseTogether) {
  for (const double apart : {0.064, 0.3, 1.0}) {
    const auto lost = [&](double t) {
      return 0.024 * std::clamp(std::ceil((t - 5) / apart), 0., 9.);
    };
    std::vector<Block> track = with_errors(lost);
    for (Block& block : track) block.time = block.stamp;
    const Result result = play(track, true);
    EXPECT_EQ(result.steps(), 9) << apart;
    EXPECT_LT(result.worst_lag(), 0.001) << apart;
  }
}

TEST(SoundClock, IgnoresAWrongStampAtEitherEnd) {
  for (const double error : {1.456, -1.456}) {
    const Result last = play(with_errors([&](double t) { return t > 29.8 ? error : 0; }), true);
    const Result first = play(with_errors([&](double t) { return t == 0 ? error : 0; }), true);
    EXPECT_EQ(last.steps() + first.steps(), 0);
    EXPECT_LT(std::max(last.worst_lag(), first.worst_lag()), 0.001);
  }
}

TEST(SoundClock, LeavesAPhonesStampsAlone) {
  for (const double from : {0.06, 7.0}) {
    const auto late = [&](double t) { return t > from && std::fmod(t, 1.3) > 0.03 ? 0.018 : 0; };
    EXPECT_EQ(play(with_errors(late), false).steps(), 0) << from;
  }
}

TEST(SoundClock, FollowsAWrongRate) {
  for (const double drift : {0.01, -0.01, 0.042}) {
    const Result result = play(make_track({.drift = drift}, 1), true);
    EXPECT_EQ(result.steps(), 0) << drift;
    EXPECT_LT(std::abs(result.lags.back()), kField) << drift;
  }
}

TEST(SoundClock, CountsBlocksThatHaveNoStamp) {
  SoundClock clock(kRate, true);
  for (int n = 0; n < 500; ++n) {
    const int64_t stamp = 7000 + n * 1000 + (n >= 203 ? 2400 : 0);
    clock.add(n % 10 == 3 ? std::optional(stamp) : std::nullopt, 1000);
  }
  clock.finish();
  for (int n = 0; n < 500; ++n) ASSERT_EQ(clock.take()->step, n == 203 ? 2400 : 0);
  EXPECT_EQ(clock.origin(), 7000);
}

}  // namespace
}  // namespace scanline::command
