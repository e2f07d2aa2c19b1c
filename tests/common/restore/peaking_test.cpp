// The peaking kernels against their reference, on each target that this machine can run.
#include <random>

#include "common/restore/peaking/circuit.h"
#include "tests/support/peak_reference.h"
#include "tests/support/targets.h"

namespace scanline {
namespace {

using Peaking = test::OnEachTarget;
SCANLINE_ON_EACH_TARGET(Peaking);

template <class T>
void check_peaking(const PeakKernel& kernel, int depth, bool interlaced) {
  constexpr int kHeight = 7;
  const int top = (1 << depth) - 1;
  PlaneBuffer<uint16_t> scratch;
  for (const int width : {1, 15, 33, 100}) {
    std::mt19937 random(width);
    PlaneBuffer<T> in(width, kHeight);
    PlaneBuffer<T> out(width, kHeight, 1);
    for (int y = 0; y < kHeight; ++y) {
      for (int x = 0; x < width; ++x) {
        const int wild = random() % 3 == 0 ? top * (random() % 2) : random() % (top + 1);
        in.row(y)[x] = x < 20 ? wild : top / 2 + wild / 16;
      }
      out.row(y)[width] = 77;
    }
    const Plane<const T> source = in.view();
    peak_rows(kernel, source, out.view(), {0, kHeight, interlaced, depth}, scratch);
    for (int y = 0; y < kHeight; ++y) {
      for (int x = 0; x < width; ++x) {
        const double want = test::peak_reference(kernel, source, x, y, interlaced);
        ASSERT_NEAR(out.row(y)[x], std::clamp<double>(want, 0, top), 1.01)
            << depth << " bits, width " << width << ", at " << x << ", " << y;
      }
      ASSERT_EQ(out.row(y)[width], 77);
    }
  }
}

TEST_P(Peaking, MatchesItsReference) {
  PeakKernel colour = make_circuit({0.93, 2.25}, 0);
  colour.pedestal = 100;
  const PeakKernel gliding = {.across = gliding_taps(1.375, 0), .halo_across = 1};
  for (PeakKernel kernel : {gliding, make_circuit({0, 2}, 0), make_circuit({1, 3}, 0.5), colour}) {
    for (const float gain : {0.4F, 1.0F, 3.7F, 8.0F}) {
      for (const float halo : {0.0F, 0.03F, 1.0F}) {
        SCOPED_TRACE(testing::Message() << "gain " << gain << ", halo " << halo);
        kernel.down = gliding_taps(gain == 1 ? 1.5 : 2, 0);
        kernel.gain_across = gain;
        kernel.gain_down = gain / 2;
        kernel.coring = 1.5F;
        kernel.block_coring = {{{3, 0, 0, 0, 0, 0, 1, 4}, {0, 2, 5}}};
        kernel.halo = halo;
        kernel.halo_down = 1;
        check_peaking<uint8_t>(kernel, 8, gain > 1);
        for (const int depth : {10, 16}) check_peaking<uint16_t>(kernel, depth, gain > 1);
      }
    }
  }
}

}  // namespace
}  // namespace scanline
