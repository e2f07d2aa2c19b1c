// Fields that a capture device has made into frames, by doubling their lines or by putting the mean
// of two between them. Each frame still has its field, in the rows of that field's parity.
#pragma once

#include <optional>

#include "common/picture/frame.h"
#include "common/scan/cycle.h"

namespace scanline {

enum class RowFill {
  kUnknown,  // There is too little vertical detail to tell.
  kNone,     // Every row is its own.
  kDoubled,
  kOddInterpolated,  // So it holds a top field.
  kEvenInterpolated,
};

RowFill find_row_fill(const Picture& picture);
inline bool holds_one_field(RowFill fill) { return fill >= RowFill::kDoubled; }

// For two frames of one field each: towards 1 if the first is a top field and the second a bottom
// one, towards -1 for the reverse, and 0 if they are alike.
float bounce(const Picture& first, const Picture& second);
inline constexpr float kPlainBounce = 0.1F;

// Puts such frames together in pairs.
class FieldPairer {
 public:
  struct Role {
    bool top = true;     // Which field the frame holds.
    int partner = 0;     // The offset of the frame that holds the other, or 0 if none does.
    bool taken = false;  // It went with the frame before it, in the order of play.
    float evidence = 0;  // That it is top, from its neighbours alone.
    RowFill fill = RowFill::kUnknown;
  };

  // For each frame in turn. Pairs begin with `top_first`, or if that is empty as the first frame.
  Role next(const FrameWindow& frames, std::optional<bool> top_first);
  void forget() { *this = {}; }

 private:
  struct Measured {
    uint64_t serial = 0;
    float evidence = 0;
    RowFill fill = RowFill::kUnknown;
  };
  const Measured& measure(const FrameWindow& frames, int offset);

  std::array<Measured, FrameWindow::kReach + 1> measured_;
  size_t oldest_ = 0;
  CycleTracker parity_;
  float mean_ = 0.2F;  // Of the evidence for the parities that were chosen.
  float variance_ = 0.03F;
  uint64_t last_ = 0;
  uint64_t taken_ = 0;
  bool began_top_ = true;
};

// Whether runs of frames were bobbed.
class BobTally {
 public:
  void add(const FieldPairer::Role& role);
  void end_run();

  // The mean evidence for top and bottom fields by turns. It is 0 for only a few frames, and if
  // there are whole ones too, whose lines a weave would halve.
  float bounce() const;
  bool plainly_whole() const { return whole_ >= 2 * kEnough && single_ == 0; }

 private:
  static constexpr int kEnough = 8;

  int whole_ = 0;   // Frames with all their rows,
  int single_ = 0;  // and with half.
  float sum_ = 0;
  int in_piece_ = 0;
  float piece_ = 0;  // Its evidence, added and taken away by turns.
};

// The even rows of `top`, and the odd ones of `bottom`.
void weave_fields(const Picture& top, const Picture& bottom, const Picture& out,
                  const Workers& workers);

}  // namespace scanline
