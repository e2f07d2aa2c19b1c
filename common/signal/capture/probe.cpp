#include "common/signal/capture/probe.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

namespace scanline {
namespace {

constexpr int kFirstPlainRow = 10;  // Clear of the field sync in every system.
constexpr int kPlainRows = 44;      // Enough to tell rows of 909 samples from 910.
constexpr int kWindowRows = kFirstPlainRow + kPlainRows + 2;
constexpr int kEarliestSync = -32;
constexpr int kLatestTbcSync = 24;
constexpr int kLastFieldTried = 512;

struct Sync {
  double zero_h = 0;  // In samples from the start of the field, within about a row.
  double tip = 0;
  double porch = 0;
  int broad_end = 0;  // Half lines from zero_h to the end of the broad pulses.

  double slice() const { return (tip + porch) / 2; }
  double tolerance() const { return (porch - tip) / 4; }
  bool has_usual_levels() const { return porch >= 8000 && porch <= 26000 && porch - tip >= 4000; }
};

template <class T>
double mean(const T* row, int begin, int end) {
  return std::accumulate(row + begin, row + end, 0.0) / (end - begin);
}

int sync_samples(const CompositeFormat& format) {
  return static_cast<int>(4.7e-6 * format.sample_rate());
}

// Averages the plain rows, and takes the lowest stretch of the result for the sync pulse.
std::optional<Sync> average_line_sync(const uint16_t* samples, const CompositeFormat& format) {
  const int pulse = sync_samples(format);
  const int before = -2 * kEarliestSync;
  std::vector<float> sums(before + format.width + 2 * pulse);
  for (int row = kFirstPlainRow; row < kFirstPlainRow + kPlainRows; ++row) {
    const uint16_t* from = samples + row * format.width - before;
    for (size_t x = 0; x < sums.size(); ++x) sums[x] += from[x] * (1.0F / kPlainRows);
  }
  const float* line = sums.data() + before;
  int start = kEarliestSync;
  double below_best = 0;
  for (int x = kEarliestSync + 1; x < format.width + kEarliestSync; ++x) {
    below_best += line[x - 1] - line[x - 1 + pulse];
    if (below_best <= 0) continue;
    start = x;
    below_best = 0;
  }
  Sync sync{.tip = mean(line, start + 8, start + pulse - 8),
            .porch = mean(line, start + pulse + 8, start + pulse + 48)};
  if (!sync.has_usual_levels()) return std::nullopt;
  for (int x = start - 10; x < start + 10; ++x) {
    if (line[x] < sync.slice() || line[x + 1] >= sync.slice()) continue;
    sync.zero_h = x + (line[x] - sync.slice()) / (line[x] - line[x + 1]);
    return sync;
  }
  return std::nullopt;
}

bool most_rows_agree(const uint16_t* samples, const CompositeFormat& format, const Sync& sync) {
  const int pulse = sync_samples(format);
  int agreeing = 0;
  for (int row = kFirstPlainRow; row < kFirstPlainRow + kPlainRows; ++row) {
    const uint16_t* edge = samples + row * format.width + std::lround(sync.zero_h);
    agreeing += mean(edge, -11, -3) > sync.slice() && mean(edge, 3, 11) < sync.slice() &&
                std::abs(mean(edge, 8, pulse - 8) - sync.tip) < sync.tolerance() &&
                std::abs(mean(edge, pulse + 8, pulse + 48) - sync.porch) < sync.tolerance();
  }
  return 10 * agreeing >= 7 * kPlainRows;
}

std::optional<Sync> find_sync(ByteSource& source, const Signal& guess, int64_t field) {
  const CompositeFormat& format = guess.format;
  std::vector<uint16_t> samples(kWindowRows * format.width);
  if (!guess.layout.read(source, field, samples, 0)) return std::nullopt;
  std::optional<Sync> sync = average_line_sync(samples.data(), format);
  if (!sync || !most_rows_agree(samples.data(), format, *sync)) return std::nullopt;
  int broad = 0;
  for (int half = 0; half < 2 * kFirstPlainRow; ++half) {
    const uint16_t* edge = samples.data() + half * format.width / 2;
    const int x = std::lround(sync->zero_h);
    if (mean(edge, x + 100, x + 350) >= sync->slice()) continue;
    ++broad;
    sync->broad_end = half + 1;
  }
  return broad >= 2 && broad <= 8 ? sync : std::nullopt;
}

// How many half lines later than in a stored first field the broad pulses end. In a second
// field they are half a line earlier.
int half_lines_late(const Sync& sync, const CompositeFormat& format) {
  return sync.broad_end - (format.has_625_lines() ? 5 : 12);
}

// With the subcarrier locked, 0H creeps two samples to the right in each 625-line field.
std::optional<bool> creeps(ByteSource& source, const Signal& signal, int64_t first_field) {
  constexpr double kTolerance = 0.75;  // Samples.
  if (!signal.format.has_625_lines()) return false;
  const auto first = find_sync(source, signal, first_field);
  const auto second = find_sync(source, signal, first_field + 1);
  if (!first || !second) return std::nullopt;
  const double creep = second->zero_h - first->zero_h;
  if (std::abs(creep - 2) < kTolerance) return true;
  return std::abs(creep) < kTolerance ? std::optional(false) : std::nullopt;
}

void fit_tbc(ByteSource& source, int64_t field, const Sync& sync, Signal& signal) {
  CompositeFormat& format = signal.format;
  signal.starts_on_first_field = half_lines_late(sync, format) % 2 == 0;
  if (sync.zero_h < 7) return;
  // Only ld-chroma-encoder leaves so much room before sync.
  const bool tall = format.has_625_lines();
  format.burst_start += tall ? 11 : 18;
  format.burst_end += tall ? 11 : 18;
  format.active_start += tall ? 15 : 13;
  format.active_end += tall ? 15 : 11;
  if (2 * sync.porch > format.blanking + format.black) format.blanking = format.black;
  format.subcarrier_locked =
      creeps(source, signal, field + (signal.starts_on_first_field ? 0 : 1)) == true;
}

// Moves the origin to line 1, and 0H to its standard column unless it is all but there.
void fit_cvbs(ByteSource& source, int64_t field, const Sync& sync, Signal& signal) {
  CompositeFormat& format = signal.format;
  const double error = sync.zero_h - format.standard_zero_h();
  const int late = half_lines_late(sync, format);
  signal.starts_on_first_field = late % 2 == 0;
  const int rows = signal.starts_on_first_field ? late / 2 : (late + 1) / 2 + format.field_rows - 1;
  signal.layout.origin = rows * format.width + (std::abs(error) < 1.75 ? 0 : std::lround(error));
  if (!signal.starts_on_first_field && format.has_625_lines()) signal.layout.origin += 2;
  format.subcarrier_locked = creeps(source, signal, field) == true;
}

// A .tbc frame is a row longer than a .cvbs one, which shows in where the second frame starts.
bool is_unbroken(ByteSource& source, const Signal& tbc, const Sync& sync) {
  if (sync.zero_h > kLatestTbcSync) return true;
  const Signal cvbs{tbc.format, {tbc.format, Container::kCvbs, tbc.layout.encoding}};
  const auto next = find_sync(source, cvbs, 2);
  return next && next->broad_end == sync.broad_end;
}

std::optional<Signal> try_guess(ByteSource& source, int64_t field, System system, Encoding encoding,
                                std::optional<Container> known) {
  const CompositeFormat format = CompositeFormat::standard(system);
  const bool plain = encoding == Encoding::kUnsigned16;
  if (!plain && known != Container::kCvbs && (known || field > 0)) return std::nullopt;
  Signal signal{format,
                {format, known.value_or(plain ? Container::kTbc : Container::kCvbs), encoding}};
  const std::optional<Sync> sync = find_sync(source, signal, field);
  if (!sync) return std::nullopt;
  if (!known && plain && field == 0 && is_unbroken(source, signal, *sync)) {
    signal.layout = {format, Container::kCvbs, encoding};
  }
  if (signal.layout.container == Container::kCvbs) {
    fit_cvbs(source, field, *sync, signal);
  } else {
    if (sync->zero_h > kLatestTbcSync) return std::nullopt;
    fit_tbc(source, field, *sync, signal);
  }
  return signal;
}

}  // namespace

// One frame's word stands only if no later one disagrees, since a tape's fields can jitter.
std::optional<bool> measure_subcarrier_lock(ByteSource& source, const Signal& signal) {
  std::optional<bool> locked;
  for (int field = 0; field <= kLastFieldTried; field = std::max(2, 4 * field)) {
    const auto now = creeps(source, signal, field + (signal.starts_on_first_field ? 0 : 1));
    if (now && locked && *now != *locked) return std::nullopt;
    if (now) locked = now;
  }
  return locked;
}

// At a quarter of the sample rate, samples two apart are opposite about the centre.
bool is_separate_colour(ByteSource& source) {
  constexpr double kFaintest = 200;  // RMS codes: a burst alone, on a grey picture, gives 600.
  constexpr double kMaxOffCarrier = 0.25;  // Of the power. White noise gives 2.
  std::vector<uint16_t> samples(kProbeBytes / 2);
  if (source.read(0, std::as_writable_bytes(std::span(samples))) < kProbeBytes) return false;
  double power = 0;
  double off_carrier = 0;
  for (size_t x = 2; x < samples.size(); ++x) {
    const double sample = samples[x] - kSeparateChromaZero;
    const double sum = sample + samples[x - 2] - kSeparateChromaZero;
    power += sample * sample;
    off_carrier += sum * sum;
  }
  return power > kFaintest * kFaintest * std::ssize(samples) &&
         off_carrier < kMaxOffCarrier * power;
}

bool starts_with_field_sync(ByteSource& source) {
  constexpr int kPiece = 14;
  constexpr int kHalfLines = 3;
  std::array<uint16_t, 2048> samples;
  if (source.read(0, std::as_writable_bytes(std::span(samples))) < sizeof samples) return false;
  // An equalising or a broad pulse, and what follows it, wherever a writer puts 0H. A PAL disc has
  // a pilot burst at the start of each broad pulse.
  struct Pulse {
    int period, tip_begin, tip_end, porch_begin, porch_end;
  };
  const auto matches = [&](const Pulse& pulse) {
    const Sync sync{.tip = mean(samples.data(), pulse.tip_begin, pulse.tip_end),
                    .porch = mean(samples.data(), pulse.porch_begin, pulse.porch_end)};
    const auto stays_at = [&](double level, int begin, int end) {
      for (int half = 0; half < kHalfLines; ++half) {
        for (int x = begin + half * pulse.period; x + kPiece <= end + half * pulse.period;
             x += kPiece) {
          if (std::abs(mean(samples.data(), x, x + kPiece) - level) > sync.tolerance())
            return false;
        }
      }
      return true;
    };
    return sync.has_usual_levels() && stays_at(sync.tip, pulse.tip_begin, pulse.tip_end) &&
           stays_at(sync.porch, pulse.porch_begin, pulse.porch_end);
  };
  return matches({455, 18, 32, 60, 445}) || matches({567, 84, 470, 505, 555});
}

std::optional<Signal> detect_signal(ByteSource& source, const SignalHints& hints) {
  std::vector systems = {System::kNtsc, System::kPal, System::kPalM};
  if (hints.system) systems = {*hints.system};
  std::vector encodings = {Encoding::kUnsigned16, Encoding::kSigned10, Encoding::kTpg21,
                           Encoding::kSigned16};
  if (hints.encoding) encodings = {*hints.encoding};
  for (int field = 0; field <= kLastFieldTried; field = std::max(2, 2 * field)) {
    for (const System system : systems) {
      for (const Encoding encoding : encodings) {
        if (auto found = try_guess(source, field, system, encoding, hints.container)) return found;
      }
    }
  }
  return std::nullopt;
}

}  // namespace scanline
