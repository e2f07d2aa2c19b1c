// Runs the product's models for test_models.py.
#include "common/restore/cleaning/cleaner.h"
#include "common/restore/fields/models/deinterlace_chroma.h"
#include "common/restore/fields/models/deinterlace_luma.h"
#include "common/restore/fields/models/motion_chroma.h"
#include "common/restore/fields/models/motion_luma.h"
#include "common/restore/spots/model.h"
#include "common/scan/gates.h"
#include "common/signal/comb/models/ntsc_chroma.h"
#include "common/signal/comb/models/ntsc_luma_2d.h"
#include "common/signal/comb/models/ntsc_luma_3d.h"
#include "common/signal/comb/models/ntsc_luma_past.h"
#include "common/signal/comb/models/pal_chroma.h"
#include "common/signal/comb/models/pal_luma_2d.h"
#include "common/signal/comb/models/pal_luma_3d.h"
#include "common/signal/comb/models/pal_luma_past.h"
#include "tests/support/gated_reference.h"

namespace {

using namespace scanline;

// The kernels give the reference's bytes, as gated_test.cpp shows.
template <class Model>
void run_gated(const int16_t* sources, int width, int height, int margin, int32_t* out) {
  const test::GatedReference<Model> reference(
      width - 2 * margin, Model::kAveraged ? 1 : kSignedCode, [&](int source, int x, int y) {
        return sources[(source * height + y + margin) * width + x + margin];
      });
  for (int cell_row = 0; cell_row < (height - 2 * margin) / kCellRows; ++cell_row) {
    for (const auto& row : reference.rows(cell_row)) out = std::ranges::copy(row, out).out;
  }
}

}  // namespace

// `sources` is [source][y][x], and `out` is [y][x] less the margin. The models are in the test's
// order.
extern "C" void gated(int model, const int16_t* sources, int width, int height, int margin,
                      int32_t* out) {
  using namespace models;
  constexpr std::array kRuns = {
      run_gated<DeinterlaceLuma>, run_gated<DeinterlaceChroma>, run_gated<MotionLuma>,
      run_gated<MotionChroma>,    run_gated<NtscLuma2D>,        run_gated<NtscLumaPast>,
      run_gated<NtscLuma3D>,      run_gated<NtscChroma>,        run_gated<PalLuma2D>,
      run_gated<PalLumaPast>,     run_gated<PalLuma3D>,         run_gated<PalChroma>};
  kRuns.at(model)(sources, width, height, margin, out);
}

// `distances` is [row][column][pair], and `odds` [pair][row][column].
extern "C" void scan(const Distances* distances, int columns, int rows, float* likelihoods,
                     float* odds) {
  Tiles<Distances> tiles;
  tiles.resize(columns, rows);
  std::copy_n(distances, tiles.items.size(), tiles.items.begin());
  std::ranges::copy(weigh_patterns(tiles), likelihoods);
  for (int n = 0; n < 4 * rows * columns; ++n) {
    odds[n] = comb_odds(tiles, n % columns, n / columns % rows, FieldPair(n / columns / rows));
  }
}

// `features` is [feature][cell], and `logits` [2][cell].
extern "C" void spot_logits(int tape, const int16_t* features, int16_t* logits) {
  std::array<dense::Tile, spots::kFeatures> in;
  std::array<dense::Tile, 2> out;
  for (dense::Tile& tile : in) {
    std::copy_n(features, std::size(tile.cells), tile.cells);
    features += std::size(tile.cells);
  }
  (tape != 0 ? spots::kTapeModel : spots::kFilmModel).run(in.data(), out.data());
  for (const dense::Tile& tile : out) logits = std::ranges::copy(tile.cells, logits).out;
}

// `planes` is seven grey pictures of 16 bits. The middle one is cleaned, and its noise measured.
extern "C" void clean(uint8_t* planes, int width, int height, uint8_t* out, double* noise) {
  const auto picture = [&](uint8_t* data) {
    return Picture{{ColourModel::kGrey, width, height, 1, 16}, {data}, {2 * width}};
  };
  std::array<Frame, std::tuple_size_v<Cleaner::Frames>> frames;
  Cleaner::Frames window;
  for (size_t n = 0; n < frames.size(); ++n) {
    frames[n] = {.picture = picture(planes + n * 2 * width * height), .serial = n + 1};
    window[n] = &frames[n];
  }
  *noise = Cleaner().process(window, {}, picture(out), Workers()).luma;
}
