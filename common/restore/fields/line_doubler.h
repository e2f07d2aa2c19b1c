// Line doubling by field interpolation (ES 470701), and the gated methods that go beyond it.
#pragma once

#include <string>
#include <vector>

#include "common/restore/fields/weaver.h"

namespace scanline {

enum class DoublingMethod {
  kAdaptive,
  kMotion,
  kBob,
  kAverage,
  kFourTap,
  kFiveTap,
  kWeave,
  kCustom,
  kQuick
};

struct DoublingParams {
  DoublingMethod method = DoublingMethod::kAdaptive;
  std::string taps;  // For kCustom: numbers from top to bottom, which are scaled to sum to one.

  bool gated() const {
    return method == DoublingMethod::kAdaptive || method == DoublingMethod::kMotion ||
           method == DoublingMethod::kQuick;
  }
};

class LineDoubler {
 public:
  void configure(const DoublingParams& params);  // Throws SettingError.

  // A progressive picture of the frame's size, for the field that it shows at `index`.
  void progressive(const FrameWindow& frames, int index, const Picture& out,
                   const Workers& workers);

  // The same where only one of a frame's fields is shown. Weaving then keeps the frame together.
  void single_rate(const FrameWindow& frames, int index, const Picture& out,
                   const Workers& workers);

  // The same for film: whatever the method, a field that has a partner is woven with it.
  void film(const FrameWindow& frames, int index, const Picture& out, const Workers& workers);

  // A frame of twice the height, each of whose fields has as many lines as the input frame.
  void interlaced(const FrameWindow& frames, const Picture& out, const Workers& workers);

  ScanDetector& detector() { return weaver_.detector(); }
  const Flow* take_flow() { return weaver_.take_flow(); }

 private:
  // A vertical filter whose first tap is `top` rows from the output's.
  struct Filter {
    std::vector<float> weights;
    int top = 0;
  };

  static Filter centred(std::vector<float> weights);
  static Filter shifted(const Filter& filter, double rows);
  // Filters the centre field onto every `step`th row of `out`, from row `first`.
  void filter_field(const Filter& filter, const FieldWindow& fields, const Picture& out, int first,
                    int step, const Workers& workers) const;
  void deinterlace(const FrameWindow& frames, int index, const Picture& out,
                   const Workers& workers);

  DoublingParams params_;
  Filter progressive_;
  std::array<Filter, 2> raster_;  // For the top and the bottom field of the doubled raster.
  Weaver weaver_;
  PictureBuffer deinterlaced_;
};

}  // namespace scanline
