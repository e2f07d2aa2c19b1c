// Resamples a plane of words, by zimg. It is in integers, so every processor gives the
// same bytes.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "common/base/workers.h"
#include "common/restore/scaling/words.h"

struct zimg_filter_graph;

namespace scanline::scaling {

// Output sample i has its middle at first + i step, where input sample k has its own at k + 1/2.
struct Axis {
  int in = 1;
  int out = 1;
  double first = 0.5;
  double step = 1;

  Axis doubled() const { return {2 * in, out, 2 * first, 2 * step}; }
};

// A doubled plane has little near the top of its band, so the shorter kernel serves.
enum class Kernel { kLanczos, kCubic };

class Resizer {
 public:
  struct Scratch {
    AlignedVector<uint8_t> work;
    std::array<PlaneBuffer<uint16_t>, 2> turns;
  };

  Resizer(const Axis& across, const Axis& down, Kernel kernel);  // Throws DataError.

  // `in` is a PlaneBuffer's, with kTransposedRows more rows below it.
  void run(Plane<const uint16_t> in, const Codes& out, PerSlot<Scratch>& scratch,
           const Workers& workers) const;

 private:
  using Graph = std::shared_ptr<zimg_filter_graph>;  // Null for an axis that stays as it is.

  // zimg works through a whole picture on one thread, so each band is a picture to it.
  struct Band {
    Graph down;
    int first_in;
    int first_out;
    int rows_out;
  };

  Graph graph(int width, const Axis& down, Kernel kernel);

  std::vector<Band> bands_;
  // It takes a band turned on its side: zimg's pass down a picture is several times the cheaper.
  Graph across_;
  int band_rows_;
  size_t work_bytes_ = 0;
};

}  // namespace scanline::scaling
