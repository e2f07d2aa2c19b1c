// Finds the motion from one picture to another.
#pragma once

#include "common/motion/reference.h"

namespace scanline::motion {

class Searcher {
 public:
  // From coarse to fine. The pictures are of one size. With a `guess` that covers them, such as an
  // earlier stage's vectors, it starts at half size.
  void search(const Reference& from, const Reference& to, MotionField& found,
              const Workers& workers, const MotionField* guess = nullptr);

 private:
  MotionField guesses_;
};

}  // namespace scanline::motion
