#include "common/signal/stripes/receiver.h"

namespace scanline {
namespace {

constexpr int kBandLines = 96;

void show_as_it_is(const StripeLines& lines, int begin, int end, PlaneBuffer<float>& scratch,
                   RgbWriter& writer) {
  scratch.resize(lines.signal.format.width, 1);
  float* row = scratch.row(0);
  for (int line = begin; line < end; ++line) {
    lines.load(row, line);
    writer.write(lines.row(line), {row, row, row});
  }
}

}  // namespace

StripeReceiver::StripeReceiver(const StripeGeometry& geometry, int width)
    : gratings_(geometry, width), comb_(gratings_), fit_(gratings_) {}

void StripeReceiver::decode(const Frame& signal, const CombParams& params, const Picture& out,
                            const Workers& workers) {
  const Matrix3 adjustment = colour_adjustment(params.chroma_gain, params.chroma_phase);
  const int pitch = gratings_.geometry().line_pitch(signal);
  const int longest_comb = params.mode == CombMode::kNotch ? 1 : out.format.height / pitch;
  const bool adaptive = params.mode == CombMode::k3d || params.mode == CombMode::k2d;
  scratch_.fit(workers);
  workers.bands(out.format.height, kBandLines * pitch, [&](int top, int bottom, int slot) {
    auto& [writer, comb_scratch, fit_scratch] = scratch_[slot];
    for (int field = 0; field < std::min(pitch, bottom - top); ++field) {
      const StripeLines lines{signal.picture, field, pitch};
      const int begin = lines.line_from(top);
      const int end = lines.line_from(bottom);
      if (params.mode == CombMode::kMono) {
        writer.start(out, signal.interlaced());
        show_as_it_is(lines, begin, end, comb_scratch, writer);
      } else if (comb_.span() > longest_comb) {
        writer.start(out, signal.interlaced());
        comb_.base_band(lines, begin, end, comb_scratch, writer);
      } else if (adaptive) {
        writer.start(out, signal.interlaced(), adjustment * StripeFit::to_rgb());
        fit_.decode(lines, begin, end, fit_scratch, writer);
      } else {
        writer.start(out, signal.interlaced(), adjustment * comb_.to_rgb());
        comb_.decode(lines, begin, end, comb_scratch, writer);
      }
    }
  });
}

}  // namespace scanline
