#include "common/signal/comb/composite_grouper.h"

namespace scanline {
namespace {

constexpr int kBandRows = 32;
// Decoded pictures are 16-bit with room either side, at half the usual scale.
constexpr Scale kLumaCodes = {128, 16384};
constexpr Scale kColourCodes = {128, 32768};

// Makes CombField::kMirror's form from a row of modulated colour, which must be readable one past
// each end. It uses two spare rows.
void mirror_colour(float* out, const float* colour, std::complex<float> phase, const CombArea& area,
                   Plane<float> spare) {
  const std::complex<float> twice = phase * phase;
  const auto alternate = [&](int row, float value) {
    fill_cycle(spare.row(row), {value, -value, value, -value}, area.left, area.width);
    return spare.row(row);
  };
  quadrature_row(out, colour, alternate(0, twice.imag()), alternate(1, twice.real() / 2),
                 area.width);
}

}  // namespace

void CompositeGrouper::configure(const Params& params, const CompositeFormat& format) {
  params_ = params;
  format_ = format;
  // The first active line of a 525-line field carries captions.
  const int top = divide_up(format.first_active_row, 2) + (format.has_625_lines() ? 0 : 1);
  area_ = {0, format.width - CombField::shift(format, 1), top, format.end_active_row / 2 - top};
  separator_.configure(format, area_);
  const bool grey = params.repeats_chroma;
  const PictureFormat picture{grey ? ColourModel::kGrey : ColourModel::kYuv, area_.width,
                              2 * area_.rows, grey ? 1 : 3, 16};
  for (PictureBuffer& buffer : decoded_) buffer.resize(picture);
  grouped_.resize(picture);
}

void CompositeGrouper::decode(const FrameWindow& frames, const Picture& out,
                              const Workers& workers) {
  separator_.separate(frames, params_.adaptive ? CombMode::k3d : CombMode::kComb, workers);
  workers.bands(out.format.height, kBandRows, [&](int begin, int end, int slot) {
    const int top = 2 * area_.top;
    const Plane<float> rows = scratch_[slot].rows.view();
    if (out.format.planes == 3) {
      separator_.colour(top + begin, top + end, rows.field(0), rows.field(1),
                        scratch_[slot].separator);
    }
    float* luma = rows.row(2 * kBandRows);
    for (int y = begin; y < end; ++y) {
      separator_.luma(luma, top + y);
      for (int p = 0; p < out.format.planes; ++p) {
        store_row(out.plane<uint16_t>(p).row(y), p == 0 ? luma : rows.field(p - 1).row(y - begin),
                  area_.width, 65535, p == 0 ? kLumaCodes : kColourCodes);
      }
    }
  });
}

// sum += (grouped - decoded) carrier, within the picture. Where nothing changed that is zero, so
// the faults of the separation do not reach the output.
void CompositeGrouper::add_change(float* sum, int plane, int y, const float* carrier,
                                  Scratch& scratch) const {
  const int left = format_.active_start;
  const int width = std::min(format_.active_end, area_.width) - left;
  float* after = scratch.rows.row(3);
  float* before = scratch.rows.row(4);
  load_row(after, grouped_.view().plane<uint16_t>(plane).row(y - 2 * area_.top) + left, width);
  load_row(before, decoded_[1].view().plane<uint16_t>(plane).row(y - 2 * area_.top) + left, width);
  mix_rows(after, {{after, 1}, {before, -1}}, width);
  if (carrier != nullptr) multiply_rows(after, after, carrier + left, width);
  mix_rows(sum + left, {{sum + left, 1}, {after, 1 / kLumaCodes.gain}}, width);
}

// The first field's colour and burst from the line above, 263 or 313 lines before. NTSC's is
// inverted. PAL's is turned by 90° and mirrored about the U axis, since the V switch has changed.
void CompositeGrouper::borrow_colour(float* out, int y, Scratch& scratch) const {
  const int above = y - 1;
  float* colour = scratch.rows.row(3);
  separator_.modulated(colour, above);
  const Carrier& carrier = separator_.carrier(above & 1);
  if (format_.is_pal()) {
    extend_row(colour, area_.width, 1);
    mirror_colour(out, colour, carrier.phase(above / 2), area_, scratch.rows.view().from_row(4));
    colour = out;
  }
  // 313 lines of PAL advance the subcarrier by 90°, and 263 of PAL-M by -90°.
  mix_rows(out, {{colour, format_.has_625_lines() ? 1.0F : -1.0F}}, area_.width);
}

void CompositeGrouper::rebuild_row(const Frame& frame, int y, const Picture& out,
                                   Scratch& scratch) const {
  const int width = area_.width;
  float* luma = scratch.rows.row(0);
  float* colour = scratch.rows.row(1);
  float* carrier = scratch.rows.row(2);
  std::fill_n(luma, width, 0.0F);
  add_change(luma, 0, y, nullptr, scratch);

  const Carrier& own = separator_.carrier(y & 1);
  std::fill_n(colour, width, 0.0F);
  if (!params_.repeats_chroma) {
    for (int p = 1; p < 3 && own.present(); ++p) {
      const std::complex<float> axis = p == 1 ? 1 : std::complex<float>(0, own.v_sign(y / 2));
      fill_carrier(carrier, own.phase(y / 2) * axis, 0, width);
      add_change(colour, p, y, carrier, scratch);
    }
  } else if ((y & 1) != frame.parity(0) && y > 2 * area_.top) {
    borrow_colour(colour, y, scratch);
    separator_.modulated(carrier, y);
    mix_rows(colour, {{colour, 1}, {carrier, -1}}, width);
    // Sync edges leak into the band, and must stay where they are.
    std::fill_n(colour, std::max(0, format_.burst_start - 4), 0.0F);
    std::fill(colour + std::min(width, format_.active_end + 4), colour + width, 0.0F);
  }

  if (!format_.separate_chroma) mix_rows(luma, {{luma, 1}, {colour, 1}}, width);
  const int shift = CombField::shift(format_, y & 1);
  for (int p = 0; p < out.format.planes; ++p) {
    uint16_t* row = out.plane<uint16_t>(p).row(y) + shift;
    load_row(carrier, row, width);
    mix_rows(carrier, {{carrier, 1}, {p == 0 ? luma : colour, 1 / CombField::scale(format_).gain}},
             width);
    store_row(row, carrier, width, 65535);
  }
}

void CompositeGrouper::process(const FrameWindow& frames, const Picture& out, Group group,
                               const Workers& workers) {
  scratch_.fit(workers);
  for (int slot = 0; slot < workers.threads(); ++slot)
    scratch_[slot].rows.resize(area_.width, 2 * kBandRows + 1, kGatedSlack);
  // The current frame goes last, so that the separator is left holding it.
  const std::array<FrameWindow, 3> windows = {
      {{nullptr, frames.previous, frames.current}, frames, {frames.current, frames.next, nullptr}}};
  std::array<Frame, 3> pictures;
  std::array<const Frame*, 3> present{};
  for (const int index : {0, 2, 1}) {
    if (windows[index].current == nullptr) continue;
    decode(windows[index], decoded_[index].view(), workers);
    pictures[index] = {decoded_[index].view(), windows[index].current->scan};
    present[index] = &pictures[index];
  }
  group({present[0], present[1], present[2]}, grouped_.view());
  copy_picture(frames.current->picture, out, workers);
  workers.bands(2 * area_.rows, kBandRows, [&](int begin, int end, int slot) {
    for (int y = begin; y < end; ++y)
      rebuild_row(*frames.current, 2 * area_.top + y, out, scratch_[slot]);
  });
}

}  // namespace scanline
