// Finds how far each line of a frame lies from where it began.
#pragma once

#include "common/restore/lines/bar_witness.h"
#include "common/restore/lines/line_shifter.h"
#include "common/restore/lines/picture_witness.h"

namespace scanline::lines {

struct LineParams {
  // Where the side bars show the wobble, the picture is not asked.
  bool fast = false;
  // A film moves in steps, which would pass for shifts of whole fields.
  bool film = false;
};

class LineMeter {
 public:
  // Takes every frame as two fields, since that is how a tape held it. Gives the root mean square
  // of the errors, which is 0 if neither field wobbles.
  float measure(const FrameWindow& window, const LineParams& params, const Workers& workers);
  // For each row of that frame.
  std::span<const LineError> errors() const { return errors_; }

 private:
  bool measure_field(int index, const LineParams& params);
  float stretch_wobble(int index);
  void find_stretch(float wobble);
  float read_bars(float wobble);
  void settle(float wobble);

  Views views_;
  BarWitness bars_;
  PictureWitness picture_;
  Smoother smoother_;
  Agreement agreement_;
  std::array<std::vector<Witness>, 2> sides_;
  std::vector<Belief> beliefs_;
  std::vector<Evidence> evidence_;
  std::vector<float> offsets_;
  std::vector<float> stretches_;
  std::vector<LineError> errors_;
};

}  // namespace scanline::lines
