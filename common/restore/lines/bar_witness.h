// Where the side bars say that each line lies.
#pragma once

#include "common/measure/bars.h"
#include "common/measure/views.h"
#include "common/restore/lines/wobble.h"

namespace scanline::lines {

class BarWitness {
 public:
  // Of one field.
  struct Edges {
    std::array<std::vector<Witness>, 2> sides;  // By Side and line. Offsets are columns.
    std::array<Witness, 2> usual;               // The field's median, and the lines near it.
    float wobble = 0;                           // As far as the two sides agree.
    std::vector<Witness> lengths;               // From one side to the other.
    float stretch = 0;                          // Their wobble, as far as neighbours agree.
  };

  // Finds where the bars belong, from fields `first` to `last`.
  void open(Views& views, int first, int last);
  const Edges& edges(int index);
  // The wobble of a field, or of those round it if its own is too slight to be sure of.
  float wobble(int index);

  // One side's own wobble in a field, noise and all. A mask that was painted later has none.
  float roughness(int index, Side side);

  // The offsets of a field's lines from there.
  void read(int index, Side side, std::vector<Witness>& out);

 private:
  void find_shadows(int first, int last);

  Views* views_ = nullptr;
  Recent<Edges> edges_;
  std::array<Witness, 2> places_;
  std::array<std::vector<Pool>, 2> steady_;   // Each line's offset over all the fields.
  std::array<std::vector<float>, 2> doubts_;  // A variance for each line.
  std::vector<float> values_;
  Agreement agreement_;
};

}  // namespace scanline::lines
