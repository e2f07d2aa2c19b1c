#include "common/restore/spots/spot_rows.h"

#include "common/base/simd.h"
#include "common/measure/code_rows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/restore/spots/spot_rows.cpp"
#include <hwy/foreach_target.h>

#include "common/base/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::spots::HWY_NAMESPACE {
namespace {

using namespace scanline::HWY_NAMESPACE;

using Bytes = VectorOf<uint8_t, std::min(kVectorBytes, kStripStep)>::Type;
using Words = Like<int16_t, Bytes>;
constexpr int kBytes = sizeof(Bytes);
constexpr int kBlocks = kBytes / kBlockWidth;

HWY_INLINE Bytes excess(Bytes a, Bytes b) { return larger(a, b) - b; }

// Each block's lanes take its value, times `sign`, held to the range of a byte.
HWY_INLINE Bytes by_block(const int16_t* values, int sign) {
  Like<uint64_t, Bytes> lanes;
  for (int i = 0; i < 2 * kBlocks; ++i) {
    lanes[i] = std::clamp(sign * values[i / 2], 0, 255) * 0x0101010101010101ULL;
  }
  return (Bytes)lanes;
}

// Sums row(offset), which is in lanes of 64 bits, over each block.
template <class Row>
HWY_INLINE void sum_blocks(std::ptrdiff_t stride, int x, uint16_t* out, const Row& row) {
  Like<uint64_t, Bytes> sums = {};
  for (int y = 0; y < kBlockRows; ++y) sums += (Like<uint64_t, Bytes>)row(y * stride + x);
  for (int i = 0; i < kBlocks; ++i) {
    out[x / kBlockWidth + i] = static_cast<uint16_t>(sums[2 * i] + sums[2 * i + 1]);
  }
}

}  // namespace

void block_distances(const uint8_t* a, const uint8_t* b, std::ptrdiff_t stride, int width,
                     uint16_t* out) {
  for (int x = 0; x < width; x += kBytes) {
    sum_blocks(stride, x, out, [&](std::ptrdiff_t at) HWY_ATTR {
      return byte_distances(load<Words>(a + at), load<Words>(b + at));
    });
  }
}

void block_sums(const uint8_t* a, std::ptrdiff_t stride, int width, uint16_t* out) {
  for (int x = 0; x < width; x += kBytes) {
    sum_blocks(stride, x, out, [&](std::ptrdiff_t at) HWY_ATTR {
      return byte_distances(load<Words>(a + at), Words{});
    });
  }
}

void lift_blocks(uint8_t* strip, std::ptrdiff_t stride, int width, const int16_t* offsets) {
  for (int x = 0; x < width; x += kBytes, offsets += kBlocks) {
    if (offsets[0] == 0 && offsets[kBlocks - 1] == 0) continue;
    const Bytes up = by_block(offsets, 1);
    const Bytes down = by_block(offsets, -1);
    for (int y = 0; y < kBlockRows; ++y) {
      uint8_t* at = strip + y * stride + x;
      store(smaller(excess(load<Bytes>(at), down), ~up) + up, at);
    }
  }
}

void rank_strip(const uint8_t* own, const std::array<const uint8_t*, kNeighbours>& neighbours,
                std::ptrdiff_t stride, int width, uint8_t* middle, uint8_t* spike) {
  const auto [first, second, third, fourth] = neighbours;
  for (int y = 0; y < kBlockRows; ++y) {
    for (std::ptrdiff_t at = y * stride; at < y * stride + width; at += kBytes) {
      const auto a = load<Bytes>(first + at);
      const auto b = load<Bytes>(second + at);
      const auto c = load<Bytes>(third + at);
      const auto d = load<Bytes>(fourth + at);
      const Bytes one = larger(smaller(a, b), smaller(c, d));
      const Bytes other = smaller(larger(a, b), larger(c, d));
      const auto sample = load<Bytes>(own + at);
      store(mean_of_bytes((Words)one, (Words)other), middle + at);
      store(larger(sample, larger(one, other)) - larger(one, other) +
                (smaller(one, other) - smaller(sample, smaller(one, other))),
            spike + at);
    }
  }
}

void block_excesses(const uint8_t* spike, std::ptrdiff_t stride, int width,
                    const int16_t* thresholds, uint16_t* out) {
  for (int x = 0; x < width; x += kBytes, thresholds += kBlocks) {
    const Bytes threshold = by_block(thresholds, 1);
    sum_blocks(stride, x, out, [&](std::ptrdiff_t at) HWY_ATTR {
      return byte_distances((Words)larger(load<Bytes>(spike + at), threshold), (Words)threshold);
    });
  }
}

}  // namespace scanline::spots::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline::spots {

HWY_EXPORT(block_distances);
HWY_EXPORT(block_sums);
HWY_EXPORT(lift_blocks);
HWY_EXPORT(rank_strip);
HWY_EXPORT(block_excesses);

void block_distances(const uint8_t* a, const uint8_t* b, std::ptrdiff_t stride, int width,
                     uint16_t* out) {
  HWY_DYNAMIC_DISPATCH(block_distances)(a, b, stride, width, out);
}

void block_sums(const uint8_t* a, std::ptrdiff_t stride, int width, uint16_t* out) {
  HWY_DYNAMIC_DISPATCH(block_sums)(a, stride, width, out);
}

void lift_blocks(uint8_t* strip, std::ptrdiff_t stride, int width, const int16_t* offsets) {
  HWY_DYNAMIC_DISPATCH(lift_blocks)(strip, stride, width, offsets);
}

void rank_strip(const uint8_t* own, const std::array<const uint8_t*, kNeighbours>& neighbours,
                std::ptrdiff_t stride, int width, uint8_t* middle, uint8_t* spike) {
  HWY_DYNAMIC_DISPATCH(rank_strip)(own, neighbours, stride, width, middle, spike);
}

void block_excesses(const uint8_t* spike, std::ptrdiff_t stride, int width,
                    const int16_t* thresholds, uint16_t* out) {
  HWY_DYNAMIC_DISPATCH(block_excesses)(spike, stride, width, thresholds, out);
}

}  // namespace scanline::spots
#endif
