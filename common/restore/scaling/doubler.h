// Doubles a plane both ways, edge to edge, with a gated model.
//
// A sample becomes the four that lie a quarter of a sample away on its diagonals. Turning the
// picture half round swaps the two on a diagonal, so their mean needs only the even taps and half
// their difference only the odd ones. Those, for each diagonal, are the model's four outputs.
//
// Its sources are the plane; twice the plane; its peaking, held to the range of the four nearest
// samples; and across and down the gentler of the two slopes, or 0 at a peak.
#pragma once

#include "common/base/workers.h"
#include "common/engines/gated/row_cache.h"
#include "common/restore/scaling/words.h"

namespace scanline::scaling {

template <class Model>
struct FourWays : Model {
  static constexpr int kOutputs = 4;
};

struct DoublerScratch {
  GatedScratch gated;
  RowCache<> own;
  RowCache<> shaped;
};

class Doubler {
 public:
  // Gives words. `out` has kGatedSlack samples of margin.
  void run(const Codes& in, Plane<uint16_t> out, const Workers& workers);

 private:
  PerSlot<DoublerScratch> scratch_;
};

}  // namespace scanline::scaling
