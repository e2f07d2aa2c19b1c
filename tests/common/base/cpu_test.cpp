// SCANLINE_CPU, and that whole pictures come out the same whichever target it picks.
#include "common/base/cpu.h"

#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>
#include <numbers>
#include <random>
#include <set>

#include "common/base/errors.h"
#include "common/restore/fields/deinterlacer.h"
#include "common/signal/comb/decoder.h"
#include "tests/support/targets.h"

namespace scanline {
namespace {

class Cpu : public testing::Test {
 protected:
  static std::string hold_to(const char* name) {
    hwy::DisableTargets(0);
    setenv("SCANLINE_CPU", name, 1);
    return choose_cpu();
  }
  void TearDown() override { hold_to(""); }

  // paint(plane, x, y, time) gives each sample of three interlaced frames.
  template <class Paint>
  FrameWindow frames_of(const PictureFormat& format, const Paint& paint) {
    for (int index = 0; index < 3; ++index) {
      buffers_[index].resize(format);
      frames_[index] = {buffers_[index].view(), Scan::kTopFirst};
      frames_[index].serial = index + 1;
      with_sample_type(format, [&]<class T>(T) {
        for (int p = 0; p < format.planes; ++p) {
          const Plane<T> plane = frames_[index].picture.template plane<T>(p);
          for (int y = 0; y < plane.height; ++y) {
            T* row = plane.row(y);
            for (int x = 0; x < plane.width; ++x) row[x] = paint(p, x, y, 2 * index + y % 2);
          }
        }
      });
    }
    return {&frames_[0], &frames_[1], &frames_[2]};
  }

  // make(out, workers) must fill `out` alike on every target and with any number of threads.
  template <class Make>
  static void expect_the_same_bytes(const PictureFormat& format, const Make& make) {
    std::vector<uint8_t> first;
    std::set<std::string> targets;
    int threads = 0;
    for (const char* name : {"avx512", "avx2", "sse4", "scalar"}) {
      targets.insert(hold_to(name));
      const PictureBuffer out(format);
      make(out.view(), Workers(++threads));
      std::vector<uint8_t> bytes;
      for (int p = 0; p < format.planes; ++p) {
        const Plane<uint8_t> plane = out.view().bytes(p);
        for (int y = 0; y < plane.height; ++y)
          bytes.insert(bytes.end(), plane.row(y), plane.row(y) + plane.width);
      }
      if (first.empty()) first = bytes;
      EXPECT_TRUE(bytes == first) << name;
    }
    // Or the bytes would be alike for want of a second path, or of a picture.
    hold_to("");
    const size_t paths = std::min<size_t>(hwy::SupportedAndGeneratedTargets().size(), 3);
    EXPECT_GE(targets.size(), paths);
    EXPECT_GT(std::set(first.begin(), first.end()).size(), 100U);
  }

  std::minstd_rand random_;

 private:
  std::array<PictureBuffer, 3> buffers_;
  std::array<Frame, 3> frames_;
};

TEST_F(Cpu, TheVariableHoldsTheKernelsDownAndAWrongValueIsNamed) {
  const std::string best = hold_to("");
#if defined(HWY_SSE2) && defined(__x86_64__)
  EXPECT_EQ(hold_to("scalar"), "sse2");
#else
  EXPECT_EQ(hold_to("scalar"), "scalar");
#endif
  EXPECT_EQ(hold_to("avx512"), best);
  if (best.starts_with("avx")) {
    EXPECT_EQ(hold_to("avx2"), "avx2");
    EXPECT_EQ(hold_to("sse4"), "sse4");
  }
  try {
    hold_to("mmx");
    ADD_FAILURE();
  } catch (const DataError& error) {
    EXPECT_NE(std::string(error.what()).find("SCANLINE_CPU is 'mmx'"), std::string::npos);
  }
}

TEST_F(Cpu, DeinterlacedPicturesAreTheSameBytes) {
  for (const int depth : {8, 10}) {
    const PictureFormat format{ColourModel::kYuv, 330, 122, 3, depth, 1, depth == 8 ? 1 : 0};
    const FrameWindow frames = frames_of(format, [&](int p, int x, int y, int time) {
      const double wave = std::sin(0.002 * x * (x - 3.3 * time) + p) * std::cos(0.9 * y + time);
      return (120 + 100 * wave + random_() % 9) * format.code_size();
    });
    expect_the_same_bytes(format, [&](const Picture& out, const Workers& workers) {
      Deinterlacer().process(FieldWindow(frames, 1), {.motion = true}, out, workers);
    });
  }
}

TEST_F(Cpu, DecodedCompositeIsTheSameBytes) {
  for (const System system : {System::kNtsc, System::kPal}) {
    CompositeFormat format = CompositeFormat::standard(system);
    format.end_active_row = format.first_active_row + 72;
    const bool pal = format.is_pal();
    // Noise on a subcarrier that keeps the burst's phase all along the line.
    const FrameWindow frames = frames_of(format.picture_format(), [&](int, int x, int y, int time) {
      if (x > format.burst_end && y > format.end_active_row) return 30000.0;
      const int line = (time * (pal ? 625 : 525) + 1) / 2 + y / 2;
      const double degrees = 90 * x + line * (pal ? 270.576 : 180) +
                             (!pal            ? 180
                              : line % 2 == 0 ? 135
                                              : -135);
      return 30000 + 6000 * std::sin(degrees * std::numbers::pi / 180) + random_() % 1500;
    });
    const DecodedRaster raster(format, Crop::kActive);
    for (const CombMode mode : {CombMode::k3d, CombMode::k2d}) {
      expect_the_same_bytes(
          {ColourModel::kYuv, raster.width, raster.height, 3, 16},
          [&](const Picture& out, const Workers& workers) {
            CompositeDecoder(format, Crop::kActive).decode(frames, {mode}, out, workers);
          });
    }
  }
}

}  // namespace
}  // namespace scanline
