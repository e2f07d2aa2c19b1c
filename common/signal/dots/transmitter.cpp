#include "common/signal/dots/transmitter.h"

#include <cmath>

#include "common/engines/taps/signal.h"

namespace scanline {
namespace {

enum Row { kM, kI, kQ, kMean, kCosine, kSine, kMixed, kHighs, kRows };

}  // namespace

DotTransmitter::DotTransmitter(const DotParams& params, int picture_width)
    : line_(params, dot_signal_width(picture_width)),
      channel_(line_.channel()),
      lows_(params.highs == Highs::kNone ? channel_ : line_.lows()),
      mean_taps_(lows_) {
  if (picture_width != line_.width()) widener_.emplace(picture_width, line_.width());
  if (params.highs == Highs::kNone) {
    mean_taps_ = {1};
    return;
  }
  const auto& [r, g, b] = line_.to_rgb().rows;
  for (int c = 0; c < 3; ++c) {
    high_weights_[c] = params.highs == Highs::kGreen ? g[c] : (r[c] + g[c] + b[c]) / 3;
  }
  if (std::hypot(high_weights_[kM] - 1, high_weights_[kI], high_weights_[kQ]) < 1e-6) {
    mean_taps_ = line_.whole_band(false);
  } else {
    high_taps_ = subtract_taps(line_.whole_band(false), lows_);
  }
}

void DotTransmitter::read_line(int y, Scratch& scratch) const {
  const Plane<float> rows = scratch.rows.view();
  const int first = widener_ ? kMean : kM;
  scratch.reader.read(y, {rows.row(first), rows.row(first + 1), rows.row(first + 2)});
  for (const int c : {kM, kI, kQ}) {
    if (widener_) widener_->resample(rows.row(c), rows.row(first + c));
    extend_row(rows.row(c), line_.width(), 2 * line_.margin());
  }
}

// Leaves the signal in row kM. The steps before the channel run a margin past both ends.
void DotTransmitter::send_line(float sign, const Plane<float>& rows) const {
  const int margin = line_.margin();
  const int width = line_.width() + 2 * margin;
  const auto row = [&](int index) { return rows.row(index) - margin; };
  filter_row(row(kMean), row(kM), mean_taps_, width);
  filter_row(row(kCosine), row(kI), lows_, width);
  filter_row(row(kSine), row(kQ), lows_, width);
  multiply_rows(row(kCosine), row(kCosine), line_.carrier().cosine() - margin, width);
  multiply_rows(row(kSine), row(kSine), line_.carrier().sine() - margin, width);
  mix_rows(row(kMean), {{row(kMean), 1}, {row(kCosine), sign}, {row(kSine), sign}}, width);
  if (!high_taps_.empty()) {
    const auto term = [&](int c) { return Tap<float>{row(c) - margin, float(high_weights_[c])}; };
    mix_rows(row(kMixed) - margin, {term(kM), term(kI), term(kQ)}, width + 2 * margin);
    filter_row(row(kHighs), row(kMixed), high_taps_, width);
    mix_rows(row(kMean), {{row(kMean), 1}, {row(kHighs), 1}}, width);
  }
  filter_row(rows.row(kM), rows.row(kMean), channel_, line_.width());
}

void DotTransmitter::send(const Frame& frame, const Picture& signal, const Workers& workers) {
  scratch_.fit(workers);
  workers.bands(signal.format.height, 32, [&](int begin, int end, int slot) {
    Scratch& scratch = scratch_[slot];
    scratch.reader.start(frame, line_.from_rgb());
    scratch.rows.resize(line_.width(), kRows, 2 * line_.margin());
    for (int y = begin; y < end; ++y) {
      read_line(y, scratch);
      send_line(line_.sign(frame, y), scratch.rows.view());
      store_plane_row(signal, 0, y, scratch.rows.row(kM), kSignalCodes);
    }
  });
}

}  // namespace scanline
