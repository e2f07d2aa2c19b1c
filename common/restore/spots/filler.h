// Fills spots. Each sample is drawn from the nearest sound ones round it, and gains the detail that
// the neighbours have there, as far as they match round the spot.
#pragma once

#include "common/restore/spots/finder.h"

namespace scanline::spots {

class SpotFiller {
 public:
  // `out` is a copy of the frame. With `show`, the same samples are painted magenta.
  void fill(Views& views, int index, const Spots& spots, bool show, const Picture& out);

 private:
  struct Box {
    int left, top, right, bottom;

    int width() const { return right - left; }
    int size() const { return width() * (bottom - top); }
  };
  // A sample's nearest sound ones in the box, with weights that sum to 1.
  struct Gap {
    int at;
    std::array<int, 4> from;
    std::array<float, 4> weights;
    std::array<float, kNeighbours> details;
    float plain;
  };
  struct Job {
    Views& views;
    int index;
    const Spots& spots;
    int plane;
    int shift_x;  // From luma to the plane.
    int shift_y;
    bool smeared;  // A tape's colour, which a dropout spoils more widely than its luma.
  };

  static Box in_plane(const Job& job, const Span& span, Plane<const uint8_t> mask);
  void mark(const Job& job, uint8_t value);
  template <class T>
  void fill_blob(const Job& job, const Blob& blob, bool show, Plane<T> out);
  template <class T>
  void read_box(const Job& job, const Box& box);
  void find_gaps(const Job& job, const Box& piece, const Box& box);
  float mend_gaps(float code_size);

  std::array<PlaneBuffer<uint8_t>, 2> masks_;  // For luma and for colour; all 0 between calls.
  Plane<uint8_t> mask_;
  std::vector<uint8_t> spoilt_;  // These cover a box.
  std::vector<float> own_;
  std::array<std::vector<float>, kNeighbours> others_;
  std::vector<Gap> gaps_;
};

}  // namespace scanline::spots
