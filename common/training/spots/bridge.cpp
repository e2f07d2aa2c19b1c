// Lets the training program see exactly what the spot detector will see.
#include "common/restore/spots/features.h"

using namespace scanline;
using namespace scanline::spots;

// `codes` is [frame, y, x], and `scan` and `split` are a Scan and a Split. For the suspect runs of
// one view of frame `current`, fills `places` [run, (x, y)] and `features` [run, feature, sample].
extern "C" void spot_features(uint8_t* codes, int count, int height, int width, int scan, int split,
                              int current, int view, int* runs, int* places, int16_t* features) {
  std::vector<Frame> frames(count);
  for (int i = 0; i < count; ++i) {
    frames[i] = {{{ColourModel::kGrey, width, height, 1}, {codes + i * height * width}, {width}},
                 static_cast<Scan>(scan)};
    frames[i].serial = i + 1;
  }
  const FrameWindow window = FrameWindow::gather([&](int offset) {
    return current + offset >= 0 && current + offset < count ? &frames[current + offset] : nullptr;
  });
  Views views;
  views.open(window, static_cast<Split>(split), Workers());
  Comparison comparison;
  Neighbours neighbours;
  comparison.compare(views, view, neighbours, Workers());
  *runs = static_cast<int>(comparison.suspects().size());
  for (const Run& run : comparison.suspects()) {
    *places++ = run.x;
    *places++ = run.y;
    std::array<dense::Tile, kFeatures> tiles;
    gather_features(comparison, {&run, 1}, tiles.data());
    for (const dense::Tile& tile : tiles) features = std::copy_n(tile.cells, kBlockWidth, features);
  }
}
