// Conversions, against the standards' formulas.
#include "pipelines/scanline/pictures/converter.h"

#include "common/picture/matrix.h"
#include "tests/support/command.h"

namespace scanline::command {
namespace {

using test::painted;

Triple coded(const Triple& rgb, double kr, double kb) {
  const double y = kr * rgb[0] + (1 - kr - kb) * rgb[1] + kb * rgb[2];
  return {16 + 219 * y, 128 + 112 * (rgb[2] - y) / (1 - kb), 128 + 112 * (rgb[0] - y) / (1 - kr)};
}

int sample(const AVFrame& frame, int plane, int x, int y) {
  return frame.data[plane][y * frame.linesize[plane] + x];
}

TEST(Converter, ConvertsTheMatrixAtAnySizeAndInFields) {
  const Triple rgb = {0.2, 0.7, 0.3};
  for (const AVPixelFormat format : {AV_PIX_FMT_YUV420P, AV_PIX_FMT_YUV411P, AV_PIX_FMT_YUV444P}) {
    for (const auto& [height, order] : {std::pair{31, Scan::kProgressive}, {32, Scan::kTopFirst}}) {
      Shape shape{.width = 37, .height = height, .format = format, .matrix = AVCOL_SPC_BT470BG};
      FramePtr frame =
          painted(shape, [&](int p, int, int) { return std::lround(coded(rgb, 0.299, 0.114)[p]); });
      set_order(*frame, order);
      shape.matrix = AVCOL_SPC_BT709;
      frame = Converter().convert(std::move(frame), shape);
      ASSERT_EQ(frame->width, 37);
      for (int p = 0; p < 3; ++p)
        EXPECT_NEAR(sample(*frame, p, 4, 5), coded(rgb, 0.2126, 0.0722)[p], 1) << format;
    }
  }
}

TEST(Converter, DoesNotCopyWhatIsAsWantedUnderAnotherName) {
  Shape shape{.width = 32, .height = 32, .format = AV_PIX_FMT_YUV420P, .matrix = AVCOL_SPC_BT470BG};
  const FramePtr frame = painted(shape, [](int, int x, int) { return x; });
  shape.matrix = AVCOL_SPC_SMPTE170M;
  EXPECT_EQ(Converter().convert(share(*frame), shape)->data[0], frame->data[0]);
}

TEST(Converter, KeepsLimitedLevelsBetweenGreyAndColour) {
  for (const auto& [from, to] :
       {std::pair{AV_PIX_FMT_GRAY8, AV_PIX_FMT_YUV420P}, {AV_PIX_FMT_YUV422P, AV_PIX_FMT_GRAY8}}) {
    Shape shape{.width = 256, .height = 8, .format = from, .range = AVCOL_RANGE_MPEG};
    FramePtr frame = painted(shape, [](int p, int x, int) { return p == 0 ? x : 128; });
    shape.format = to;
    frame = Converter().convert(std::move(frame), shape);
    for (int x = 0; x < 256; ++x) ASSERT_EQ(sample(*frame, 0, x, 3), x) << from;
  }
}

TEST(Converter, FitsAnotherAspectBetweenBlackBars) {
  const Shape wide{.width = 128, .height = 72, .format = AV_PIX_FMT_YUV420P};
  const FramePtr frame =
      Converter().convert(painted(wide, [](int, int, int) { return 200; }),
                          {.width = 128, .height = 96, .format = AV_PIX_FMT_YUV420P});
  for (int y = 0; y < 96; ++y)
    EXPECT_EQ(sample(*frame, 0, 64, y), y < 12 || y >= 84 ? 16 : 200) << y;
}

}  // namespace
}  // namespace scanline::command
