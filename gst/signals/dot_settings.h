// The properties and caps that colourdilute and colourintensify share.
#pragma once

#include "common/signal/dots/dilution.h"
#include "gst/signals/signal_caps.h"

namespace scanline::gst {

struct DotSettings : DotParams {
  template <class Settings>
  static void add_properties(PropertyTable<Settings>& table) {
    using S = DilutionScheme;
    table.choice({"scheme", "Scheme", "How the colours are diluted"}, &DotParams::scheme,
                 "GstScanlineDilutionScheme",
                 {{S::kUniform, "uniform", "(X + k (R + G + B)) / (1 + 3 k) (patent Fig. 10, 11)"},
                  {S::kCascade, "cascade", "G, k1 (R + G) and k2 (B + R + G) (Fig. 6, 7)"},
                  {S::kMatrix, "matrix", "Through the matrix property"},
                  {S::kNone, "none", "Prior art: no dilution"}});
    table.number({"k", "K", "For scheme=uniform: the dots fall by 1 + 3 k"}, &DotParams::k, 0, 2);
    table.number({"k1", "K1", "For scheme=cascade: the weight of R + G in red; not 0"},
                 &DotParams::k1, 0, 2);
    table.number({"k2", "K2", "For scheme=cascade: the weight of B + R + G in blue; not 0"},
                 &DotParams::k2, 0, 2);
    table.string({"matrix", "Matrix",
                  "For scheme=matrix: an invertible 3x3 on R, G and B, by rows, such as "
                  "\"1,0,0, 0,1,0, 0,0,1/2\""},
                 &DotParams::matrix);
    table.number(
        {"rate", "Sampling rate",
         "Samples of each colour in MHz, on a line of 52.6 us; the patent uses 2.8 and 3.8"},
        &DotParams::rate, 1, 4.2);
    table.choice({"highs", "Mixed highs", "The fine detail that bypasses the commutator"},
                 &DotParams::highs, "GstScanlineHighs",
                 {{Highs::kSum, "sum", "That of the mean of R, G and B"},
                  {Highs::kGreen, "green", "That of green alone"},
                  {Highs::kNone, "none", "None: the colours are sampled at full bandwidth"}});
    table.flag({"dot-interlace", "Dot interlace",
                "Reverse the dots from line to line and from frame to frame"},
               &DotParams::dot_interlace);
    table.choice({"output", "Transmitter's output",
                  "What colourdilute sends. If nothing says, colourintensify takes grey formats "
                  "for a signal and others for a diluted picture"},
                 &DotParams::output, "GstScanlineDotOutput",
                 {{DotOutput::kSignal, "signal", "The dot signal, as 16-bit grey"},
                  {DotOutput::kColour, "colour", "The diluted picture, unsampled"}});
  }
};

using DotFields = SignalFields<DotSettings>;

// For caps queries: what these pictures could be as signals, and these signals as pictures.
CapsPtr dot_signals_for(const GstCaps* pictures);
CapsPtr dot_pictures_for(const GstCaps* signals);

// Gives `caps`, made from those of `in`, another width and the pixel shape that makes up for it.
// The old pixel shape is the second choice, for sinks that have only one.
CapsPtr with_width(CapsPtr caps, const Stream& in, int width);

// For a diluted picture: `preferred`, and then the same in any other format.
CapsPtr then_any_format(CapsPtr preferred);

}  // namespace scanline::gst
