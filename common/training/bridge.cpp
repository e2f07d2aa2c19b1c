// Lets the training program see exactly what the motion model will see, real flow errors and all.
#include "common/fields/deinterlacer.h"

// `pictures` is five progressive 8-bit pictures, one for each field, and `height` is even.
// `sources` takes [MotionSources::kCount][height / 2][width].
extern "C" void scanline_motion_sources(uint8_t* pictures, int width, int height, float* sources) {
  using namespace scanline;
  const PictureFormat format{ColourModel::kGrey, width, height, 1};
  std::array<PictureBuffer, 3> woven;
  std::array<Frame, 3> frames;
  for (int index = 0; index < 3; ++index) {
    woven[index].resize(format);
    frames[index] = {woven[index].view(), Scan::kTopFirst};
    for (int y = 0; y < height; ++y) {
      const int time = std::min(2 * index + y % 2, 4);
      std::copy_n(pictures + (time * height + y) * width, width,
                  woven[index].view().bytes(0).row(y));
    }
  }
  const FieldWindow fields({&frames[0], &frames[1], &frames[2]}, 0);
  const PictureBuffer estimate(format);
  Deinterlacer().process(fields, {}, estimate.view(), Workers());
  MotionSources motion;
  motion.prepare(fields, 0, estimate.view(), Workers());
  std::vector<float> spare(width);
  for (int source = 0; source < MotionSources::kCount; ++source) {
    for (int r = 0; r < height / 2; ++r) {
      sources = std::copy_n(motion.row(source, r, spare.data()), width, sources);
    }
  }
}
