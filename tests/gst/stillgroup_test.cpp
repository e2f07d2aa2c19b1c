#include <gtest/gtest.h>

#include "tests/support/scenes.h"

namespace scanline::test {
namespace {

std::string caps(const char* format = "GRAY8", int width = 96, int height = 64) {
  return video_caps(format, width, height, kTopFirst);
}

Image group(const std::string& settings, const Scene& scene, const std::string& in = caps()) {
  return run_scene("stillgroup " + settings, in, scene, 3)[1];
}

int random_codes(int c, int x, int y, int time) { return 60 + scatter(c, x, y, time, 130); }

// The patent's table, for one column. Y, Z, A and B are the fields at times 0 to 3.
double formula(const std::string& method, const std::function<double(int, int)>& field, int y,
               bool first, double p, double q) {
  const auto a = [&](int row) { return field(2, row); };
  const auto b = [&](int row) { return field(3, row); };
  const auto w = [&](int row) { return field(((row - y) % 2 == 0) == first ? 2 : 1, row); };
  const auto aperture = [&](const auto& f) { return f(y) - (f(y - 2) + f(y + 2)) / 2; };
  if (method == "repeat") return a(first ? y : y - 1);
  if (method == "average-above") return (w(y) + w(y - 1)) / 2;
  if (method == "average-below") return (w(y) + w(y + 1)) / 2;
  if (method == "triangle") return w(y - 1) / 4 + w(y) / 2 + w(y + 1) / 4;
  if (method == "frame-average") return first ? (field(0, y) + a(y)) / 2 : field(1, y);
  if (first) return a(y) + p * aperture(a);
  const double between = (a(y - 1) + a(y + 1)) / 2;
  return method == "aperture" ? b(y) + q * (between - (b(y - 2) + b(y + 2)) / 2)
                              : between + q * aperture(b);
}

const std::vector<std::string> kPatentMethods = {"repeat",        "aperture",      "interpolate",
                                                 "average-above", "average-below", "triangle",
                                                 "frame-average"};

TEST(StillGroup, EveryMethodFollowsTheTable) {
  for (const std::string& method : kPatentMethods) {
    for (const int first : {0, 1}) {
      const std::string in =
          video_caps("Y444", 20, 16, first == 0 ? kTopFirst : "interlace-mode=interleaved");
      const auto run = [&](const char* more) {
        return run_scene("stillgroup p=0.3 q=0.7 method=" + method + more, in, random_codes, 3,
                         first)[1];
      };
      const auto want = [&](const std::string& name) -> Image::Painter {
        return [=](int c, int x, int y) {
          const auto field = [&](int time, int row) {
            return double(random_codes(c, x, row, time));
          };
          return std::clamp<int>(std::lround(formula(name, field, y, y % 2 == first, 0.3, 0.7)), 0,
                                 255);
        };
      };
      SCOPED_TRACE(method + (first == 0 ? " top first" : " bottom first"));
      EXPECT_LE(compare(run(""), want(method), 2).worst, 1);
      EXPECT_EQ(compare(run(""), want("repeat"), 2, 1).worst, 0);
      EXPECT_LE(compare(run(" chroma=process"), want(method), 2, 2).worst, 1);
    }
  }
}

// The difference between a held frame's two fields, summed along a row.
double flicker(const Image& image) {
  double sum = 0;
  for (int x = 0; x < image.width; ++x) sum += std::abs(image.at(0, x, 30) - image.at(0, x, 31));
  return sum;
}

TEST(StillGroup, FlickerOnAMovingEdgeFallsAsThePatentSays) {
  const Scene edge = [](int, int x, int, int time) { return x < 20 + 6 * time ? 200 : 40; };
  constexpr double kUntreated = 6 * 160;
  for (const double q : {0.0, 0.5, 1.0}) {
    const std::string setting = " q=" + std::to_string(q);
    EXPECT_EQ(flicker(group("method=aperture" + setting, edge)), (1 - q) * kUntreated);
    EXPECT_EQ(flicker(group("method=interpolate" + setting, edge)), 0);
  }
  EXPECT_EQ(flicker(group("method=triangle", edge)), 0);
  EXPECT_LT(flicker(group("", edge)), kUntreated / 20);
}

TEST(StillGroup, HighsBypassTheStores) {
  // The second field differs by a level and by fine stripes. Only the level is taken out.
  const Scene scene = [](int, int x, int, int time) {
    return time % 2 == 0 ? 100 : 150 + 20 * (x % 2 * 2 - 1);
  };
  const auto want = [](int, int x, int y) { return y % 2 == 0 ? 100 : 100 + 20 * (x % 2 * 2 - 1); };
  EXPECT_LE(
      compare(group("method=repeat bandwidth=1", scene, caps("GRAY8", 720, 32)), want, 10).worst,
      1);
}

TEST(StillGroup, RgbTakesItsColourFromTheFirstField) {
  const Image image = group("method=triangle", random_codes, caps("RGB", 16, 16));
  for (int x = 0; x < 16; ++x) {
    EXPECT_NEAR(image.at(0, x, 7) - image.at(1, x, 7),
                random_codes(0, x, 6, 2) - random_codes(1, x, 6, 2), 1);
  }
}

TEST(StillGroup, AdaptiveKeepsWhatIsStillAndRebuildsWhatMoved) {
  const Scene scene = [](int c, int x, int y, int time) {
    return x < 45 ? pan(0, 0)(c, x, y, 0) + scatter(c, x, y, time, 2)
                  : pan(3.3, 0.2)(c, x, y, time);
  };
  const Image held = group("", scene);
  for (int y = 0; y < held.height; ++y) {
    for (int x = 0; x < 45; ++x) ASSERT_EQ(held.at(0, x, y), woven(scene, 1)(0, x, y));
  }
  for (const std::string& method : kPatentMethods) {
    // Each is given the instant that suits it best.
    for (const int time : {1, 2}) {
      EXPECT_GT(compare(held, instant(scene, 2)).psnr(),
                compare(group("method=" + method, scene), instant(scene, time)).psnr() + 3)
          << method;
    }
  }
}

TEST(StillGroup, FreezeHoldsAMarkedGroupWhileTimeRunsOn) {
  const Scene clock = [](int, int, int, int time) { return 10 * time; };
  Harness harness("stillgroup method=repeat", caps());
  for (int index = 0; index < 6; ++index) {
    harness.set("stillgroup", "freeze", index >= 2 && index < 5 ? "true" : "false");
    harness.push(woven(clock, index));
  }
  const auto out = harness.finish();
  const std::vector groups = {0, 1, 2, 2, 2, 5};
  ASSERT_EQ(out.size(), groups.size());
  for (size_t i = 0; i < out.size(); ++i) {
    EXPECT_EQ(out[i]->pts, i * 40 * GST_MSECOND);
    EXPECT_EQ(compare(Image(harness.out_info(), out[i].get()), instant(clock, 2 * groups[i])).worst,
              0);
    GstCustomMeta* mark = gst_buffer_get_custom_meta(out[i].get(), "GstStillGroupMeta");
    ASSERT_NE(mark, nullptr);
    gint64 number = -1;
    gst_structure_get_int64(gst_custom_meta_get_structure(mark), "group", &number);
    EXPECT_EQ(number, groups[i]);
  }
}

}  // namespace
}  // namespace scanline::test
