// Flicker-free stills (ES 446266): rebuilds a frame's two fields to show nearly one instant.
#pragma once

#include "common/restore/fields/weaver.h"

namespace scanline {

enum class GroupMethod {
  kAdaptive,
  kRepeat,
  kAperture,
  kInterpolate,
  kAverageAbove,
  kAverageBelow,
  kTriangle,
  kFrameAverage
};

enum class GroupChroma { kAuto, kRepeat, kProcess };

struct GroupParams {
  GroupMethod method = GroupMethod::kAdaptive;
  double p = 0.5;  // Aperture correction of the first field.
  double q = 1;    // And of the second.
  GroupChroma chroma = GroupChroma::kAuto;
  double bandwidth = 0;  // In MHz: only what is below goes through the stores. 0 is everything.

  bool repeats_chroma() const {
    return chroma == GroupChroma::kRepeat ||
           (chroma == GroupChroma::kAuto && method != GroupMethod::kAdaptive);
  }
};

class StillGrouper {
 public:
  // `line_time` is how long a row of the picture takes to scan, in microseconds.
  void configure(const GroupParams& params, const PictureFormat& format, double line_time);
  void process(const FrameWindow& frames, const Picture& out, const Workers& workers);
  void forget() { weaver_.detector().forget(); }

 private:
  // A tap on the field `time` after the group's first, `row` frame rows down.
  struct FieldTap {
    int time;
    int row;
    float weight;
  };
  using Formula = std::array<std::vector<FieldTap>, 2>;  // For the first field and the second.

  static Formula formula_of(GroupMethod method, float p, float q);
  template <class T>
  void apply(const Formula& formula, const FieldWindow& fields, int plane, int y, int width,
             T* out) const;
  template <class T>
  void restore_highs(const T* in, T* out, int width, PlaneBuffer<float>& scratch) const;
  template <class T>
  void repeat_rgb_colour(const FieldWindow& fields, const Picture& out, int y,
                         PlaneBuffer<float>& scratch) const;

  GroupParams params_;
  PictureFormat format_;
  Formula formula_;
  Formula repeat_;
  std::vector<float> low_pass_;  // From the centre outwards; empty without a band split.
  Weaver weaver_;
  PerSlot<PlaneBuffer<float>> scratch_;
};

}  // namespace scanline
