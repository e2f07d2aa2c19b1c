// Where the fields before and after say that each line lies. The scene moves smoothly, and the
// deck's errors e are new in each field. So what a line gains in speed from one match to the next,
// its jolt, is e[t - 1] - 2 e[t] + e[t + 1], and a run of jolts gives e.
#pragma once

#include "common/restore/lines/line_match.h"
#include "common/restore/lines/smoother.h"

namespace scanline::lines {

inline constexpr int kFramesAround = 3;

class PictureWitness {
 public:
  // Call once a frame.
  void open(Views& views, const Workers& workers);
  // From a field to the next.
  const LineMatch& match(int from);
  // That of a field, as far as the halves of its picture agree.
  float wobble(int index);
  // Fills in `drifting` and `drift`, leaving out any shift or lean of the whole field.
  void read(int index, float wobble, std::span<Evidence> out);
  // The shift of the whole field, as far as the camera is steady enough to show it.
  float shift(int index, float wobble);

 private:
  struct Jolt {
    float size = 0;
    float noise = 0;   // Its variance as a measurement.
    float uneven = 0;  // The variance of the scene's own jolts, from how the line's parts differ.
    float down = 0;    // The line's motion to the next field,
    float up = 0;      // and to the last.
  };
  struct Jolts {
    std::vector<Jolt> lines;
    float mean_square = 0;
    bool lost = false;  // One of its matches does not show the wobble, so may be across a cut.
    float shift = 0;    // The jolt of the whole field, which the lines' sizes leave out.
    float doubt = 0;    // Its variance.
    float nod = 0;      // The same downwards, in rows of the frame. No deck causes that.
  };

  const Jolts& jolts(int index);
  void pool_parts(const LineMatch& before, const LineMatch& after, Jolts& out);

  Views* views_ = nullptr;
  Workers workers_;
  LineMatcher matcher_;
  Recent<LineMatch> matches_;
  Recent<Jolts> jolts_;
  std::vector<Witness> parts_;
  std::vector<float> values_;
};

// What is known of a line's error without the picture.
struct Belief {
  float offset = 0;
  float variance = 0;
};

// Gives the picture's evidence the shift and lean of what else is known.
void allow_for_shake(std::span<const Belief> known, std::span<Evidence> lines);

}  // namespace scanline::lines
