// The fields of a window, or its frames if they are progressive, in the order of time, with the
// motion from each to the next. Nothing is read or searched until it is asked for, and then once.
#pragma once

#include <memory>
#include <vector>

#include "common/measure/code_rows.h"
#include "common/motion/search.h"
#include "common/picture/frame.h"

namespace scanline {

// A narrower or lower one has too little in it to tell a fault from the picture.
inline constexpr int kMinShotSize = 24;

// A picture of one plane, for a motion::Reference to read.
Picture grey_picture(Plane<uint8_t> codes);

// Where the parts of one shot lie in another, in its own samples. Nodes are kSpacing apart.
class ShotMotion : public motion::MotionField {
 public:
  static constexpr int kSpacing = 2 * motion::kStrip;

  // Of the node nearest to a sample.
  motion::Shift near(int x, int y) const {
    return at((x + kSpacing / 2) / kSpacing, (y + kSpacing / 2) / kSpacing);
  }
};

class Shots {
 public:
  struct Shot {
    const Frame* frame;
    motion::Rows rows;

    // Not 0, and never used again.
    uint64_t key() const { return 3 * frame->serial + static_cast<int>(rows); }
    Plane<uint8_t> bytes(int plane) const { return motion::rows_of(frame->picture, plane, rows); }
  };

  // Takes the frames on either side for as far as they are interlaced, or not, as the current one
  // is. The window must outlive the calls that follow.
  void open(const FrameWindow& window, const Workers& workers);

  // Index 0 is the current frame's first shot, and 1 its second if it has two.
  bool has(int index) const { return index >= -before_ && index < std::ssize(shots_) - before_; }
  const Shot& operator[](int index) const { return shots_[before_ + index]; }
  int in_current() const { return in_current_; }

  // The guide plane, with its margins filled. All have the height of the top field.
  const CodePlane& codes(int index) { return read(index).codes; }
  // Joins the steps between two shots, in either direction.
  void follow(int from, int to, ShotMotion& out);
  // How far down a still picture appears in `to`, in 1 / kPhases of a row.
  int rest(int from, int to) const;

 private:
  struct Kept {
    uint64_t key = 0;
    CodePlane codes;
    motion::Reference half;
    bool halved = false;
    ShotMotion step;
    uint64_t step_to = 0;
  };

  Kept& read(int index);
  const motion::Reference& half(int index);
  const ShotMotion& step(int index);

  std::vector<Shot> shots_;
  int before_ = 0;
  int in_current_ = 0;
  Workers workers_;
  std::vector<std::unique_ptr<Kept>> kept_;
  PlaneBuffer<uint8_t> spare_;
  PerSlot<motion::WorkPlane> scratch_;
  motion::Searcher searcher_;
};

}  // namespace scanline
