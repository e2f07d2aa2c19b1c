#include "common/comb/separator.h"

#include "common/comb/models.h"

namespace scanline {
namespace {

constexpr int kBandRows = 32;

}  // namespace

void CompositeSeparator::configure(const CompositeFormat& format, const CombArea& area) {
  format_ = format;
  area_ = area;
  for (Slot& slot : slots_) slot.serial = 0;
  luma_.resize(area.width, 2 * area.rows, kGatedSlack);
  for (auto& plane : products_) plane.resize(area.width, 2 * area.rows, kGatedSlack);
}

// A frame is loaded once, and kept while it is in the window.
const CompositeSeparator::Fields* CompositeSeparator::load(const Frame* frame,
                                                           const FrameWindow& frames,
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
  slot.serial = frame->serial;
  workers.run(2, [&](int parity, int) {
    slot.fields[parity].open(frame->picture, parity, format_, area_);
  });
  workers.bands(area_.rows, kBandRows, [&](int begin, int end, int thread) {
    for (CombField& field : slot.fields) field.load_rows(begin, end, scratch_[thread].rows.view());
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
  const bool pal = format_.is_pal();
  if (past && future) {
    comb.model = pal ? &models::kPalLuma3D : &models::kNtscLuma3D;
  } else if (past || future) {
    comb.model = pal ? &models::kPalLumaPast : &models::kNtscLumaPast;
    comb.direction = past ? 1 : -1;
  } else {
    comb.model = pal ? &models::kPalLuma2D : &models::kNtscLuma2D;
  }
  return comb;
}

// Source 5 kind + time + 2. Row 0 of the fields either side is the one half a line up.
void CompositeSeparator::gated_luma(const Comb& comb, int parity, int begin, int end,
                                    Scratch& scratch) {
  // PAL-M's subcarrier steps the other way from line to line, as does PAL's run backwards.
  const bool negated =
      format_.is_pal() && (format_.system == System::kPalM) != (comb.direction < 0);
  const auto frame_row = [&](int r) {
    return 2 * (comb.direction > 0 ? r : area_.rows - 1 - r) + parity;
  };
  const auto source = [&](int index, int r) -> const float* {
    const int time = index % 5 - 2;
    const auto kind = static_cast<CombField::Kind>(index / 5);
    const int y = frame_row(r) - (time & 1) * comb.direction;
    const float* row = comb.fields[time * comb.direction + 2]->row(kind, area_.top + (y >> 1));
    if (kind != CombField::kMirror || !negated) return row;
    mix_rows(scratch.rows.row(0), {{row, -1}}, area_.width);
    return scratch.rows.row(0);
  };
  const auto output = [&](int r) { return luma_.row(frame_row(r)); };
  run_gated(*comb.model, GatedBand<float>{area_.width, begin, end, 1, 0, source, output, !negated},
            scratch.gated);
  for (int r = begin; r < end; ++r) demodulate(2 * area_.top + frame_row(r), scratch);
}

// The line comb takes the nearest lines whose colour is inverted: 1 away in NTSC and 2 in PAL.
void CompositeSeparator::fixed_luma(int parity, int row) {
  const CombField& field = (*current_)[parity];
  const float* signal = field.row(CombField::kSignal, row);
  const auto band = [&](int offset) { return field.row(CombField::kBand, row + offset); };
  float* out = luma_.row(2 * (row - area_.top) + parity);
  const int reach = format_.is_pal() ? 2 : 1;
  const bool inside = row - reach >= area_.top && row + reach < area_.top + area_.rows;
  if (mode_ == CombMode::kMono || format_.separate_chroma || !field.carrier().present()) {
    std::copy_n(signal, area_.width, out);
  } else if (mode_ == CombMode::kComb && field.carrier().regular() && inside) {
    mix_rows(out, {{signal, 1}, {band(0), -0.5F}, {band(-reach), 0.25F}, {band(reach), 0.25F}},
             area_.width);
  } else {
    mix_rows(out, {{signal, 1}, {band(0), -1}}, area_.width);
  }
}

void CompositeSeparator::modulated(float* out, int y) const {
  const CombField& field = (*current_)[y & 1];
  if (format_.separate_chroma) {
    std::copy_n(field.row(CombField::kBand, y / 2), area_.width, out);
  } else {
    mix_rows(out, {{field.row(CombField::kSignal, y / 2), 1}, {luma(y), -1}}, area_.width);
  }
}

// U = 2 C sin θ and V = 2 s C cos θ, through (1, 2, 1) / 4, which nulls twice the subcarrier.
// The carrier one sample back is minus that one sample on.
void CompositeSeparator::demodulate(int y, Scratch& scratch) {
  float* colour = scratch.rows.row(0);
  float* wave = scratch.rows.row(1);
  float* half = scratch.rows.row(2);
  const int width = area_.width;
  const Carrier& lock = carrier(y & 1);
  const float gain = mode_ != CombMode::kMono && lock.present() ? 1 : 0;
  const std::complex<float> phase = gain * lock.phase(y / 2);
  modulated(colour, y);
  colour[-1] = -colour[1];
  colour[width] = -colour[width - 2];
  fill_carrier(wave, phase, area_.left, width + 3);
  fill_carrier(half, 0.5F * phase, area_.left + 1, width + 3);
  // A quarter of a cycle on is cos θ, and three quarters is -cos θ.
  const std::array leads = {0, lock.v_sign(y / 2) > 0 ? 1 : 3};
  for (int axis = 0; axis < 2; ++axis) {
    float* out = products_[axis].row(y - 2 * area_.top);
    quadrature_row(out, colour, wave + leads[axis], half + leads[axis], width);
    extend_row(out, width, kGatedReach);
  }
  extend_row(luma_.row(y - 2 * area_.top), width, kGatedReach);
}

void CompositeSeparator::separate(const FrameWindow& frames, CombMode mode,
                                  const Workers& workers) {
  mode_ = mode;
  scratch_.fit(workers);
  for (int slot = 0; slot < workers.threads(); ++slot)
    scratch_[slot].rows.resize(area_.width, 3, 3);
  const bool temporal = mode == CombMode::k3d && !format_.separate_chroma;
  const std::array loaded = {load(temporal ? frames.previous : nullptr, frames, workers),
                             load(frames.current, frames, workers),
                             load(temporal ? frames.next : nullptr, frames, workers)};
  current_ = loaded[1];
  const std::array combs = {choose_comb(loaded, *frames.current, 0),
                            choose_comb(loaded, *frames.current, 1)};
  gated_colour_ = mode == CombMode::k3d && combs[0].model != nullptr && combs[1].model != nullptr;
  workers.run(2 * divide_up(area_.rows, kBandRows), [&](int job, int slot) {
    const int parity = frames.current->parity(job % 2);
    const int begin = job / 2 * kBandRows;
    const int end = std::min(begin + kBandRows, area_.rows);
    if (combs[job % 2].model != nullptr)
      return gated_luma(combs[job % 2], parity, begin, end, scratch_[slot]);
    for (int row = area_.top + begin; row < area_.top + end; ++row) {
      fixed_luma(parity, row);
      demodulate(2 * row + parity, scratch_[slot]);
    }
  });
}

// With the demodulator's own taps, 3 dB down near 1.3 MHz. Averaging lines is PAL's delay line,
// which turns errors of phase into a slight loss of saturation; it also calms a tape's colour.
void CompositeSeparator::fixed_colour(const PlaneBuffer<float>& products, int y, float* out,
                                      float* spare) const {
  constexpr std::array kLowPass = {0.36F, 0.25F, 0.07F};
  const auto line = [&](int offset) { return products.view().row_in_field(y + offset) - 2; };
  const float side =
      format_.is_pal() || (format_.separate_chroma && mode_ != CombMode::kNotch) ? 0.25F : 0;
  mix_rows(spare, {{line(-2), side}, {line(0), 1 - 2 * side}, {line(2), side}}, area_.width + 4);
  filter_row(out, spare + 2, kLowPass, area_.width);
}

void CompositeSeparator::colour(int begin, int end, Plane<float> u, Plane<float> v,
                                GatedScratch& scratch) const {
  const int first = begin - 2 * area_.top;
  const GatedModel& model = format_.is_pal() ? models::kPalChroma : models::kNtscChroma;
  for (int axis = 0; axis < 2; ++axis) {
    const Plane<float> out = axis == 0 ? u : v;
    if (!gated_colour_) {
      grow(scratch.floats, area_.width + 4);
      for (int r = 0; r < end - begin; ++r)
        fixed_colour(products_[axis], first + r, out.row(r), scratch.floats.data());
      continue;
    }
    const auto source = [&](int index, int r) {
      return (index == 0 ? products_[axis] : luma_).view().row_in_field(first + r);
    };
    const auto output = [&](int r) { return out.row(r); };
    run_gated(model, GatedBand<float>{area_.width, 0, end - begin, 1, 0, source, output, true},
              scratch);
  }
}

}  // namespace scanline
