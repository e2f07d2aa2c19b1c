// combsep and stillgroup on composite. The encoder is held to the standards in its own tests.
#include <gtest/gtest.h>

#include <numbers>

#include "tests/support/scenes.h"

namespace scanline::test {
namespace {

struct Raster {
  const char* system;
  int width;
  int height;
  const char* rate;

  std::string caps() const {
    return video_caps("Y444", width, height, std::string(kTopFirst) + ",colorimetry=bt601", rate);
  }
  std::vector<Image> run(const std::string& rest, const Scene& scene, int frames) const {
    return run_scene(std::string("compositeenc system=") + system + " " + rest, caps(), scene,
                     frames);
  }
};
void PrintTo(const Raster& raster, std::ostream* out) { *out << raster.system; }

class Composite : public testing::TestWithParam<Raster> {
 protected:
  const Raster& raster = GetParam();
};
INSTANTIATE_TEST_SUITE_P(Systems, Composite,
                         testing::Values(Raster{"ntsc", 760, 488, "30000/1001"},
                                         Raster{"pal", 928, 576, "25/1"},
                                         Raster{"pal-m", 760, 488, "30000/1001"}));

constexpr int kBorder = 24;
constexpr std::array kRed = {81, 90, 240};  // 100% red in BT.601.

int red(int c, int /*x*/, int /*y*/, int /*time*/) { return kRed[c]; }

int worst_of(const Image& image, const Image::Painter& want) {
  int worst = 0;
  for (int c = 0; c < 3; ++c) worst = std::max(worst, compare(image, want, kBorder, c).worst);
  return worst;
}

// Fine grey detail under softer colour, from a table so that it is quick to paint.
Scene detail(int speed) {
  static const std::vector<int> kTile = [] {
    std::vector<int> tile(256 * 256);
    for (int i = 0; i < 256 * 256; ++i) tile[i] = static_cast<int>(texture(i & 255, i >> 8));
    return tile;
  }();
  return [=](int c, int x, int y, int time) {
    x += speed * time;
    return c == 0 ? kTile[(y & 255) * 256 + (x & 255)] : 108 + std::abs((x + c * y) % 160 - 80) / 2;
  };
}

TEST_P(Composite, SaturatedRedHasNoDotsInAnyMode) {
  for (const std::string mode : {"3d", "2d", "comb", "notch"}) {
    const auto out = raster.run("! combsep mode=" + mode, red, mode == "3d" ? 3 : 1);
    for (const Image& image : out) EXPECT_LE(worst_of(image, instant(red, 0)), 1) << mode;
  }
}

TEST_P(Composite, EachModeIsSharperThanTheLast) {
  double before = 0;
  for (const std::string mode : {"notch", "2d", "3d"}) {
    const double psnr = compare(raster.run("! combsep mode=" + mode, detail(0), 3)[1],
                                instant(detail(0), 0), kBorder)
                            .psnr();
    EXPECT_GT(psnr, before + 3) << mode;
    before = psnr;
  }
  EXPECT_GT(before, 50);
}

// Fast motion, and the ends of the stream, leave the other fields little to offer.
TEST_P(Composite, UnderNoiseThreeDGainsWhenStillAndKeepsUpInMotion) {
  for (const auto& [speed, least_gain] : {std::pair{0, 0.0}, {3, -0.1}}) {
    const Scene scene = detail(speed);
    const auto flat = raster.run("noise=0.02 ! combsep mode=2d", scene, 3);
    const auto deep = raster.run("noise=0.02 ! combsep", scene, 3);
    for (int index = 0; index < 3; ++index) {
      const auto truth = woven(scene, index);
      for (const int c : {0, 1}) {
        EXPECT_GT(compare(deep[index], truth, kBorder, c).psnr(),
                  compare(flat[index], truth, kBorder, c).psnr() + least_gain)
            << speed << " " << index << " " << c;
      }
    }
  }
}

TEST_P(Composite, ACutLeavesNoGhost) {
  const Scene scene = [](int c, int x, int y, int time) {
    return time < 2 ? detail(0)(c, x, y, 0) : kRed[c];
  };
  EXPECT_LE(worst_of(raster.run("! combsep", scene, 3)[1], instant(red, 0)), 3);
}

TEST_P(Composite, AThinColouredLineHasNoDots) {
  const Scene line = [](int c, int x, int y, int) {
    return y == 100 || x / 6 == 50 ? kRed[c] : 128;
  };
  EXPECT_LE(compare(raster.run("! combsep", line, 3)[1], instant(line, 0), kBorder).worst, 4);
}

// Upright bars as fine as the subcarrier. A plain comb parts them from colour, but for their ends.
TEST_P(Composite, AMovingFenceIsNoWorseThanThroughAPlainComb) {
  static constexpr std::array kWall = {90, 160, 150};
  static constexpr std::array kPaint = {235, 128, 128};
  const Scene fence = [](int c, int x, int y, int time) {
    const double wave = std::sin(2 * std::numbers::pi * (x + 2.6 * time) / 4.2);
    const double cover = y % 60 < 30 ? 0.4 + 0.4 * wave : 0;
    return static_cast<int>(std::lround(std::lerp(kWall[c], kPaint[c], cover)));
  };
  const Image plain = raster.run("! combsep mode=comb", fence, 2)[1];
  for (const std::string mode : {"2d", "3d"}) {
    const Image learnt = raster.run("! combsep mode=" + mode, fence, 3)[1];
    for (const int c : {0, 1}) {
      EXPECT_GT(compare(learnt, woven(fence, 1), kBorder, c).psnr(),
                compare(plain, woven(fence, 1), kBorder, c).psnr())
          << mode << " " << c;
    }
  }
}

TEST_P(Composite, StillGroupKeepsTheHueInBothFields) {
  // Fig. 13 gives both fields the first's colour, whatever the second had.
  const Scene changing = [](int c, int, int, int time) {
    return c == 0 ? 120 : time % 2 == 0 ? 60 + 50 * c : 200 - 50 * c;
  };
  for (const std::string method : {"interpolate", "adaptive chroma=repeat"}) {
    const auto out =
        raster.run("! stillgroup method=" + method + " ! combsep mode=2d", changing, 2);
    for (const Image& image : out) EXPECT_LE(worst_of(image, instant(changing, 0)), 2) << method;
  }
}

TEST_P(Composite, StillGroupRebuildsAMovingEdgeAndLeavesTheRest) {
  const Scene edge = [](int c, int x, int, int time) {
    return x < 300 + 40 * time ? kRed[c] : 128;
  };
  const Image held = raster.run("! stillgroup ! combsep mode=2d", edge, 3)[1];
  for (int c = 0; c < 3; ++c) {
    for (const int y : {200, 201}) {
      EXPECT_NEAR(held.at(c, 400, y), 128, 4) << "the second field alone had red here";
      EXPECT_NEAR(held.at(c, 200, y), kRed[c], 1);
    }
  }
}

TEST_P(Composite, CapsDescribeThePicture) {
  Harness harness(std::string("compositeenc system=") + raster.system + " ! combsep",
                  raster.caps());
  harness.push([](int c, int, int) { return c == 0 ? 235 : 128; });
  const Image white = harness.finish_images().at(0);
  const GstVideoInfo info = harness.out_info();
  const bool tall = raster.height == 576;
  EXPECT_EQ(std::tuple(info.width, info.height, info.finfo->bits),
            std::tuple(raster.width, raster.height, 8U));
  EXPECT_EQ(std::pair(info.par_n, info.par_d), tall ? std::pair(259, 311) : std::pair(352, 413));
  EXPECT_EQ(GST_VIDEO_INFO_FIELD_ORDER(&info), GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST);
  EXPECT_EQ(info.colorimetry.matrix, GST_VIDEO_COLOR_MATRIX_BT601);
  EXPECT_EQ(white.at(0, 300, 300), 235);
  EXPECT_EQ(white.at(0, 600, 0), tall ? 235 : 16);
}

const Raster kNtsc{"ntsc", 760, 488, "30000/1001"};

// 3d keeps whole fields and 2d a few rows. The first frame after a change has no past to look at.
TEST(CompositeModes, AChangeLeavesNoTrace) {
  const Scene scene = detail(1);
  Harness harness("compositeenc system=ntsc ! combsep mode=2d", kNtsc.caps());
  for (int index = 0; index < 5; ++index) {
    harness.set("combsep", "mode", index % 4 == 0 ? "2d" : "3d");
    harness.push(woven(scene, index));
  }
  const std::vector<Image> changed = harness.finish_images();
  for (const auto& [mode, index] : {std::pair{"3d", 2}, {"2d", 4}}) {
    const Image steady = kNtsc.run(std::string("! combsep mode=") + mode, scene, 5).at(index);
    const auto want = [&](int c, int x, int y) { return steady.at(c, x, y); };
    EXPECT_EQ(worst_of(changed.at(index), want), 0) << mode;
  }
}

TEST(CompositeColour, GainAndPhaseActOnUAndV) {
  const Scene blue = [](int c, int, int, int) { return c == 1 ? 188 : 128; };
  const Image image = kNtsc.run("! combsep chroma-gain=0.5 chroma-phase=90", blue, 1)[0];
  EXPECT_NEAR(image.at(1, 300, 300), 128, 1);
  EXPECT_NEAR(image.at(2, 300, 300), 128 + 30 * (0.492111 * 1.772) / (0.877283 * 1.402), 1);
}

TEST(CompositeColour, MonoShowsTheSubcarrierAndCropNoneTheSync) {
  const Image image = kNtsc.run("! combsep mode=mono crop=none", red, 1)[0];
  EXPECT_EQ(std::pair(image.width, image.height), std::pair(910, 526));
  EXPECT_EQ(image.at(0, 30, 300), 0);
  EXPECT_EQ(image.at(2, 400, 300), 128);
  EXPECT_GT(std::abs(image.at(0, 400, 300) - image.at(0, 402, 300)) +
                std::abs(image.at(0, 401, 300) - image.at(0, 403, 300)),
            100);
}

// Luma is a sine at the subcarrier, which any comb or notch would take for colour.
Image decode_sine(bool separate_colour) {
  Harness harness("combsep", std::string("video/x-composite,system=ntsc,separate-chroma=") +
                                 (separate_colour ? "true" : "false"));
  constexpr int kPlane = 910 * 526;
  std::vector<uint16_t> samples(separate_colour ? 2 * kPlane : kPlane, 32767);
  for (int i = 0; i < kPlane; ++i) {
    const int x = i % 910;
    const int sine = std::array{0, 1, 0, -1}[(x + i / 1820 * 2) % 4];
    samples[i] = x < 134 ? 15360 : 34624 + 6055 * sine;  // 125.5, and 40 codes.
    if (separate_colour) samples[kPlane + i] += (x < 134 ? -7168 : 3872) * sine;  // Cb + 30.
  }
  harness.push(BufferPtr(gst_buffer_new_memdup(samples.data(), 2 * samples.size())));
  return harness.finish_images().at(0);
}

TEST(CompositeColour, NoBurstMeansGreyAndSeparateLumaIsNotCombed) {
  for (const bool separate : {false, true}) {
    const Image image = decode_sine(separate);
    EXPECT_NEAR(std::abs(image.at(0, 299, 100) - image.at(0, 301, 100)), 80, 1);
    EXPECT_NEAR(image.at(1, 300, 100), separate ? 158 : 128, 1);
    EXPECT_NEAR(image.at(2, 300, 100), 128, 1);
  }
}

}  // namespace
}  // namespace scanline::test
