// The distances between the fields of successive frames, kept for the frames round the current one.
// Every question about a stream's order is answered from these.
#pragma once

#include "common/picture/frame.h"
#include "common/scan/field_distances.h"

namespace scanline {

class FieldHistory {
 public:
  static constexpr int kMemory = 2 * FrameWindow::kReach;  // Steps from frame to frame.

  // Sees each new frame, with the step into it if it follows another.
  using Visitor = FunctionRef<void(const Frame&, const Tiles<Distances>*)>;

  // Measures the frames that it has not yet seen. It knows them by their serials, so a window may
  // come twice, and in either direction of play.
  void follow(const FrameWindow& frames, const Workers& workers, Visitor added);
  void follow(const FrameWindow& frames, const Workers& workers);
  void forget() { newest_ = 0; }

  // The step into the frame `offset` after the current one, in the order of play, or null.
  const Tiles<Distances>* into(int offset) const;
  bool reverse() const { return reverse_; }
  int ahead() const { return ahead_; }  // How many frames have been seen beyond the current one.

  static bool plays_backwards(const FrameWindow& frames);

 private:
  FieldComparer comparer_;
  std::array<Tiles<Distances>, kMemory> steps_;
  int64_t run_ = 0;  // Frames since the last break.
  uint64_t newest_ = 0;
  bool reverse_ = false;
  int ahead_ = 0;
};

}  // namespace scanline
