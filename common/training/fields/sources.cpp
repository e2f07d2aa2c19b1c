// Lets the training program see exactly what the motion models will see, real flow errors and all.
#include "common/restore/fields/missing_lines.h"
#include "common/restore/fields/motion_sources.h"

// `samples` is [plane][5 fields][rows][width]: luma, and then perhaps one colour difference. For
// the last plane, `sources` takes [MotionSources::kCount][rows][width].
extern "C" void scanline_motion_sources(const uint8_t* samples, int planes, int rows, int width,
                                        int has_earlier, int has_later, int16_t* sources) {
  using namespace scanline;
  const PictureFormat format{ColourModel::kYuv, width, 2 * rows, planes};
  static std::array<PictureBuffer, 4> pictures;
  static MissingLinesScratch scratch;
  static MotionSources motion;
  static MotionSources::Moved moved;
  for (PictureBuffer& picture : pictures) picture.resize(format);
  for (int line = 0; line < planes * 5 * rows; ++line) {
    const int time = line / rows % 5;
    std::copy_n(samples + line * width, width,
                pictures[time / 2].view().bytes(line / rows / 5).row(line % rows * 2 + time % 2));
  }
  std::array<Frame, 3> frames;
  for (int index = 0; index < 3; ++index) frames[index] = {pictures[index].view(), Scan::kTopFirst};
  const FieldWindow fields(
      {has_earlier != 0 ? &frames[0] : nullptr, &frames[1], has_later != 0 ? &frames[2] : nullptr},
      0);
  const Picture& estimate = pictures[3].view();
  for (int plane = 0; plane < planes; ++plane)
    make_missing_lines(fields, estimate, plane, 0, format.height, scratch);
  motion.prepare(fields, estimate, Workers());
  moved.start(width);
  for (int r = 0; r < rows; ++r) {
    for (int source = 0; source < MotionSources::kCount; ++source)
      std::copy_n(motion.row(planes - 1, source, r, moved), width,
                  sources + (source * rows + r) * width);
  }
}
