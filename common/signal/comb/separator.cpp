#include "common/signal/comb/separator.h"

#include "common/base/serial.h"
#include "common/signal/comb/signal_rows.h"

namespace scanline {
namespace {

constexpr int kBandRows = 32;
constexpr int16_t kOne = 32767;  // As a weight, it leaves any signed sample as it is.
constexpr int16_t kQuarter = 8192;

// The carrier one sample back is minus that one sample on.
void extend_carrier(int16_t* colour, int width) {
  colour[-1] = static_cast<int16_t>(-colour[1]);
  colour[width] = static_cast<int16_t>(-colour[width - 2]);
}

}  // namespace

void CompositeSeparator::configure(const CompositeFormat& format, const CombArea& area) {
  format_ = format;
  area_ = area;
  for (Slot& slot : slots_) slot.serial = 0;
  zeros_.assign(area.width + kGatedSlack, 0);
  modulated_.resize(area.width, 2 * area.rows, kGatedSlack);
}

// A frame that is `kept` is loaded once while it is in the window.
const CompositeSeparator::Fields* CompositeSeparator::load(const Frame* frame,
                                                           const FrameWindow& frames, bool kept,
                                                           const Workers& workers) {
  if (frame == nullptr) return nullptr;
  const auto holds = [](const Slot& slot, const Frame* any) {
    return any != nullptr && slot.serial == any->serial;
  };
  for (const Slot& slot : slots_) {
    if (holds(slot, frame)) return &slot.fields;
  }
  Slot& slot = *std::find_if(slots_.begin(), slots_.end(), [&](const Slot& each) {
    return !holds(each, frames.previous) && !holds(each, frames.current) &&
           !holds(each, frames.next);
  });
  slot.serial = kept ? frame->serial : 0;
  workers.run(2, [&](int parity, int) {
    slot.fields[parity].open(frame->picture, parity, format_, area_, kept);
  });
  if (!kept) return &slot.fields;
  workers.bands(area_.rows, kBandRows, [&](int begin, int end, int) {
    for (CombField& field : slot.fields) field.load_rows(begin, end);
  });
  return &slot.fields;
}

// A neighbour counts only if its subcarrier is where the standard puts it. An edit, a disc's still
// frame or a skipped field breaks that.
CompositeSeparator::Comb CompositeSeparator::choose_comb(const std::array<const Fields*, 3>& loaded,
                                                         const Frame& frame, int index) const {
  const int parity = frame.parity(index);
  const CombField& own = (*current_)[parity];
  Comb comb;
  const bool adaptive = mode_ == CombMode::k2d || mode_ == CombMode::k3d;
  if (!adaptive || format_.separate_chroma || !own.carrier().regular()) return comb;
  const int frame_lines = format_.has_625_lines() ? 625 : 525;
  for (int time = -2; time <= 2; ++time) {
    const Fields* fields = loaded[(index + time + 2) / 2];
    if (fields == nullptr) continue;
    const CombField& other = (*fields)[(parity + time) & 1];
    const int half = time & 1;  // Then the row compared is the one half a line up.
    if (own.carrier().leads_to(other.carrier(), half * (parity - 1),
                               (time * frame_lines - half) / 2)) {
      comb.fields[time + 2] = &other;
    }
  }
  const bool past = comb.fields[0] != nullptr && comb.fields[1] != nullptr;
  const bool future = comb.fields[3] != nullptr && comb.fields[4] != nullptr;
  if (past && future) {
    comb.model = CombModel::k3d;
  } else if (past || future) {
    comb.model = CombModel::kPast;
    comb.direction = past ? 1 : -1;
  } else {
    comb.model = CombModel::k2d;
  }
  return comb;
}

// Source 5 kind + time + 2. Row 0 of the fields either side is the one half a line up.
void CompositeSeparator::comb_gated(const Comb& comb, int parity, int begin, int end,
                                    Scratch& scratch) {
  // PAL-M's subcarrier steps the other way from line to line, as does PAL's run backwards.
  const bool negated =
      format_.is_pal() && (format_.system == System::kPalM) != (comb.direction < 0);
  const auto frame_row = [&](int r) {
    return 2 * (comb.direction > 0 ? r : area_.rows - 1 - r) + parity;
  };
  const auto source = [&](int index, int r) -> const int16_t* {
    const int time = index % 5 - 2;
    const auto kind = static_cast<CombField::Kind>(index / 5);
    const int y = frame_row(r) - (time & 1) * comb.direction;
    const int16_t* row = comb.fields[time * comb.direction + 2]->row(kind, area_.top + (y >> 1),
                                                                     scratch.fields[parity]);
    if (kind != CombField::kMirror || !negated) return row;
    int16_t* copy = scratch.rows.row(index % 5 * kGatedRows + (r & (kGatedRows - 1)));
    mix_signed(copy, {{row, -kOne}}, area_.width);
    extend_row(copy, area_.width, kGatedReach);
    return copy;
  };
  const auto output = [&](int r, int16_t* colour) {
    mix_signed(modulated_.row(frame_row(r)), {{colour, kOne}}, area_.width);
    extend_carrier(modulated_.row(frame_row(r)), area_.width);
  };
  if (negated) scratch.rows.resize(area_.width, 5 * kGatedRows, kGatedSlack);
  const bool prefetch = !negated && comb.fields[2]->kept();
  run_comb_model(format_.is_pal(), *comb.model,
                 {area_.width, begin, end, source, output, prefetch, pass_}, scratch.gated[parity]);
}

// The line comb takes the nearest lines whose colour is inverted: 1 away in NTSC and 2 in PAL.
void CompositeSeparator::comb_fixed(int parity, int row, Scratch& scratch) {
  const CombField& field = (*current_)[parity];
  const auto band = [&](int offset) {
    return field.row(CombField::kBand, row + offset, scratch.fields[parity]);
  };
  int16_t* out = modulated_.row(2 * (row - area_.top) + parity);
  const int reach = format_.is_pal() ? 2 : 1;
  const bool inside = row - reach >= area_.top && row + reach < area_.top + area_.rows;
  const bool mixed = !format_.separate_chroma;
  if (mixed && (mode_ == CombMode::kMono || !field.carrier().present())) {
    std::fill_n(out, area_.width, 0);
  } else if (mixed && mode_ == CombMode::kComb && field.carrier().regular() && inside) {
    mix_signed(out, {{band(0), 2 * kQuarter}, {band(-reach), -kQuarter}, {band(reach), -kQuarter}},
               area_.width);
  } else {
    std::copy_n(band(0), area_.width, out);
  }
  extend_carrier(out, area_.width);
}

// The colour is taken from the frame's own samples, so luma loses none of their bits.
void CompositeSeparator::luma(float* out, int y) const {
  const int row = clamp_in_field(y - 2 * area_.top, 2 * area_.rows);
  const int left = area_.left + CombField::shift(format_, y & 1);
  const int count = std::min(area_.width, raw_.width - left);
  luma_floats(out, raw_.row(2 * area_.top + row) + left,
              format_.separate_chroma ? zeros_.data() : modulated_.row(row), count, format_.black,
              format_.white - format_.black);
  std::fill(out + count, out + area_.width, out[count - 1]);
}

void CompositeSeparator::modulated(float* out, int y) const {
  signed_floats(out, modulated_.view().row_in_field(y - 2 * area_.top), area_.width);
}

// U = 2 C sin θ and V = 2 s C cos θ, through (1, 2, 1) / 4, which nulls twice the subcarrier.
void CompositeSeparator::demodulate(int16_t* out, int axis, int row) const {
  const int y = row + 2 * area_.top;
  const Carrier& lock = carrier(y & 1);
  const float gain = mode_ != CombMode::kMono && lock.present() ? 1 : 0;
  const int sine = signed_weight(gain * lock.phase(y / 2).imag());
  const int cosine = signed_weight(gain * lock.phase(y / 2).real());
  const auto wave = [&](int lead, int divisor) {
    const std::array quarters = {sine, cosine, -sine, -cosine};
    Cycle cycle;
    for (int x = 0; x < 4; ++x)
      cycle[x] = static_cast<int16_t>(quarters[(area_.left + lead + x) & 3] / divisor);
    return cycle;
  };
  // A quarter of a cycle on is cos θ, and three quarters is -cos θ.
  const int lead = axis == 0 ? 0 : lock.v_sign(y / 2) > 0 ? 1 : 3;
  turn_signed(out, modulated_.row(row), wave(lead, 1), wave(lead + 1, 2), area_.width);
  extend_row(out, area_.width, kGatedReach);
}

const int16_t* CompositeSeparator::product(int axis, int row, Scratch& scratch) const {
  row = clamp_in_field(row, 2 * area_.rows);
  const auto make = [&](Plane<int16_t> out) { demodulate(out.data, axis, row); };
  return scratch.products[axis].at(row, make).data;
}

const int16_t* CompositeSeparator::signed_luma(int row, Scratch& scratch) const {
  row = clamp_in_field(row, 2 * area_.rows);
  const auto make = [&](Plane<int16_t> out) {
    const int16_t* signal = (*current_)[row & 1].kept_row(CombField::kSignal, area_.top + row / 2);
    mix_signed(out.data, {{signal, kOne}, {modulated_.row(row), -kOne}}, area_.width);
    extend_row(out.data, area_.width, kGatedReach);
  };
  return scratch.luma.at(row, make).data;
}

void CompositeSeparator::separate(const FrameWindow& frames, CombMode mode,
                                  const Workers& workers) {
  mode_ = mode;
  raw_ = frames.current->picture.plane<const uint16_t>(0);
  scratch_.fit(workers);
  const bool temporal = mode == CombMode::k3d && !format_.separate_chroma;
  const std::array loaded = {load(temporal ? frames.previous : nullptr, frames, true, workers),
                             load(frames.current, frames, temporal, workers),
                             load(temporal ? frames.next : nullptr, frames, true, workers)};
  current_ = loaded[1];
  const std::array combs = {choose_comb(loaded, *frames.current, 0),
                            choose_comb(loaded, *frames.current, 1)};
  gated_colour_ = mode == CombMode::k3d && combs[0].model && combs[1].model;
  pass_ = next_serial();
  workers.run(2 * divide_up(area_.rows, kSignedBandRows), [&](int job, int slot) {
    const int parity = frames.current->parity(job % 2);
    const int begin = job / 2 * kSignedBandRows;
    const int end = std::min(begin + kSignedBandRows, area_.rows);
    Scratch& scratch = scratch_[slot];
    scratch.fields[parity].start(pass_, area_.width);
    if (combs[job % 2].model) return comb_gated(combs[job % 2], parity, begin, end, scratch);
    for (int row = begin; row < end; ++row) comb_fixed(parity, area_.top + row, scratch);
  });
  pass_ = next_serial();  // For colour().
}

// With the demodulator's own taps, 3 dB down near 1.3 MHz. Averaging lines is PAL's delay line,
// which turns errors of phase into a slight loss of saturation; it also calms a tape's colour.
void CompositeSeparator::fixed_colour(int axis, int y, float* out, Scratch& scratch) const {
  constexpr int16_t kOuter = 2294;  // 0.07, 0.25, 0.36, 0.25, 0.07.
  constexpr int16_t kMiddle = 2 * (kQuarter - kOuter);
  const auto line = [&](int offset) { return product(axis, y + offset, scratch) - 2; };
  const int16_t* row = line(0);
  if (format_.is_pal() || (format_.separate_chroma && mode_ != CombMode::kNotch)) {
    mix_signed(scratch.rows.row(0),
               {{line(-2), kQuarter}, {row, 2 * kQuarter}, {line(2), kQuarter}}, area_.width + 4);
    row = scratch.rows.row(0);
  }
  mix_signed(scratch.rows.row(1),
             {{row, kOuter},
              {row + 1, kQuarter},
              {row + 2, kMiddle},
              {row + 3, kQuarter},
              {row + 4, kOuter}},
             area_.width);
  signed_floats(out, scratch.rows.row(1), area_.width);
}

void CompositeSeparator::colour(int begin, int end, Plane<float> u, Plane<float> v,
                                Scratch& scratch) const {
  const int first = begin - 2 * area_.top;
  scratch.rows.resize(area_.width, 2, kGatedSlack);
  scratch.luma.start(pass_, area_.width);
  for (int axis = 0; axis < 2; ++axis) {
    scratch.products[axis].start(pass_, area_.width);
    const Plane<float> out = axis == 0 ? u : v;
    if (!gated_colour_) {
      for (int r = 0; r < end - begin; ++r) fixed_colour(axis, first + r, out.row(r), scratch);
      continue;
    }
    const int skew = first % kCellRows;  // The cells start at `first`.
    const auto source = [&](int index, int r) {
      if (index == 2) return (*current_)[0].kept_row(CombField::kNoise, 0);
      return index == 0 ? product(axis, skew + r, scratch) : signed_luma(skew + r, scratch);
    };
    const auto output = [&](int r, int16_t* row) {
      signed_floats(out.row(skew + r - first), row, area_.width);
    };
    run_comb_model(
        format_.is_pal(), CombModel::kChroma,
        {area_.width, first - skew, first - skew + end - begin, source, output, false, pass_},
        scratch.gated[axis]);
  }
}

}  // namespace scanline
