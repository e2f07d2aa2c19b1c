#include "common/signal/dots/dot_receiver.h"

#include <cmath>

#include "common/engines/taps/signal.h"

namespace scanline {
namespace {

// kDots is the signal with the commutator's reversals undone.
enum Row { kM, kI, kQ, kSignal, kDots, kSpare, kRows };

}  // namespace

DotReceiver::DotReceiver(const DotParams& params, const DotReception& reception, int signal_width,
                         int picture_width)
    : line_(params, signal_width),
      extender_(std::array{line_.frequency()}, line_.margin(), signal_width, line_.margin()),
      lows_(line_.lows()),
      mean_taps_(lows_) {
  if (picture_width != signal_width) narrower_.emplace(signal_width, picture_width);
  if (params.highs == Highs::kNone) return;
  high_shares_ =
      line_.from_rgb() * (reception.highs_to == HighsTo::kAll ? Triple{1, 1, 1} : Triple{0, 1, 0});
  if (std::hypot(high_shares_[kM] - 1, high_shares_[kI], high_shares_[kQ]) < 1e-6) {
    mean_taps_ = line_.whole_band(reception.trap);
  } else {
    high_taps_ = subtract_taps(line_.whole_band(reception.trap), lows_);
  }
}

// The receiver is linear, so two frames' signals may be averaged in place of their pictures.
void DotReceiver::load_line(const FrameWindow& signal, int y, const Plane<float>& rows) const {
  const int margin = line_.margin();
  const int width = line_.width() + 2 * margin;
  const auto load = [&](const Frame& frame, int index) {
    load_signal_row(rows.row(index), frame.picture, y);
    extender_.extend(rows.row(index));
    return rows.row(index) - margin;
  };
  float* now = load(*signal.current, kSignal);
  float* dots = rows.row(kDots) - margin;
  const float sign = line_.sign(*signal.current, y);
  if (signal.previous == nullptr) return mix_rows(dots, {{now, 2 * sign}}, width);
  const float* before = load(*signal.previous, kSpare);
  mix_rows(dots, {{now, sign}, {before, line_.sign(*signal.previous, y)}}, width);
  mix_rows(now, {{now, 0.5F}, {before, 0.5F}}, width);
}

// M, I and Q are the low-passes of S, 2 S cos t and 2 S sin t.
void DotReceiver::separate(const Plane<float>& rows) const {
  const int margin = line_.margin();
  const int width = line_.width();
  float* spare = rows.row(kSpare);
  filter_row(rows.row(kM), rows.row(kSignal), mean_taps_, width);
  for (const int c : {kI, kQ}) {
    const float* wave = c == kI ? line_.carrier().cosine() : line_.carrier().sine();
    multiply_rows(spare - margin, rows.row(kDots) - margin, wave - margin, width + 2 * margin);
    filter_row(rows.row(c), spare, lows_, width);
  }
  if (high_taps_.empty()) return;
  filter_row(spare, rows.row(kSignal), high_taps_, width);
  for (const int c : {kM, kI, kQ}) {
    mix_rows(rows.row(c), {{rows.row(c), 1}, {spare, static_cast<float>(high_shares_[c])}}, width);
  }
}

void DotReceiver::receive(const FrameWindow& signal, const Picture& out, const Workers& workers) {
  scratch_.fit(workers);
  workers.bands(out.format.height, 32, [&](int begin, int end, int slot) {
    Scratch& scratch = scratch_[slot];
    scratch.writer.start(out, signal.current->interlaced(), line_.to_rgb());
    scratch.rows.resize(line_.width(), kRows, line_.margin());
    const Plane<float> rows = scratch.rows.view();
    const int first = narrower_ ? kSignal : kM;
    for (int y = begin; y < end; ++y) {
      load_line(signal, y, rows);
      separate(rows);
      for (int c = 0; c < 3 && narrower_; ++c)
        narrower_->resample(rows.row(first + c), rows.row(c));
      scratch.writer.write(y, {rows.row(first), rows.row(first + 1), rows.row(first + 2)});
    }
  });
}

}  // namespace scanline
