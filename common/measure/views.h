// The fields of a window, or its frames, in the order of time, with the motion from each to the
// next. Nothing is read or searched until it is asked for, and then once.
#pragma once

#include <vector>

#include "common/measure/code_rows.h"
#include "common/measure/recent.h"
#include "common/motion/search.h"
#include "common/picture/frame.h"

namespace scanline {

// A narrower or lower one has too little in it to tell a fault from the picture.
inline constexpr int kMinViewSize = 24;

// Where the parts of one view lie in another, in its own samples. Nodes are kSpacing apart.
class ViewMotion : public motion::MotionField {
 public:
  static constexpr int kSpacing = 2 * motion::kStrip;

  // Of the node nearest to a sample.
  motion::Shift near(int x, int y) const {
    return at((x + kSpacing / 2) / kSpacing, (y + kSpacing / 2) / kSpacing);
  }
};

// Which views a frame gives.
enum class Split {
  kAsScanned,  // Its fields if it is interlaced, and otherwise itself.
  kFields,
  kTopField,  // A sample of each picture, whatever the scan and the cadence.
};

class Views {
 public:
  struct View {
    const Frame* frame;
    motion::Rows rows;

    Plane<uint8_t> bytes(int plane) const { return motion::rows_of(frame->picture, plane, rows); }
  };

  // Takes the frames on either side for as far as they are split as the current one is. The window
  // must outlive the calls that follow.
  void open(const FrameWindow& window, Split split, const Workers& workers);

  // Index 0 is the current frame's first view, and 1 its second if it has two.
  bool has(int index) const { return index >= -before_ && index < std::ssize(views_) - before_; }
  const View& operator[](int index) const { return views_[before_ + index]; }
  int in_current() const { return in_current_; }
  // Not 0, and never that of another view.
  uint64_t key(int index) const {
    return 3 * (*this)[index].frame->serial + static_cast<int>((*this)[index].rows);
  }

  const PictureFormat& format() const { return (*this)[0].frame->picture.format; }
  // Of every view. That of fields is the top field's.
  int height() const {
    return (*this)[0].rows == motion::Rows::kAll ? format().height : divide_up(format().height, 2);
  }
  bool too_small() const { return std::min(format().width, height()) < kMinViewSize; }

  // The guide plane, with its margins filled.
  const CodePlane& codes(int index);
  // That at half the size, smoothed.
  const motion::SearchPlane& half(int index) { return reference(index).level(0); }
  // To the next view.
  const ViewMotion& step(int index);
  // That search again, at half size, after `relight` has changed a copy of the next view.
  void search_relit(int index, FunctionRef<void(const Picture&)> relight, motion::MotionField& out);
  // Joins the steps between two views, in either direction.
  void follow(int from, int to, ViewMotion& out);

 private:
  Picture halved(int index);
  const motion::Reference& reference(int index);

  std::vector<View> views_;
  int before_ = 0;
  int in_current_ = 0;
  Workers workers_;
  Recent<CodePlane> codes_;
  Recent<motion::Reference> references_;
  Recent<ViewMotion> steps_;
  PlaneBuffer<uint8_t> spare_;
  PerSlot<motion::WorkPlane> scratch_;
  motion::Searcher searcher_;
  motion::MotionField found_;
  motion::Reference relit_;
};

}  // namespace scanline
