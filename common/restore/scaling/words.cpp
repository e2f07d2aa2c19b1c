#include "common/restore/scaling/words.h"

#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/restore/scaling/words.cpp"
#include <hwy/foreach_target.h>

#include "common/engines/gated/codes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {

void widen_rows(const scaling::Codes& from, Plane<uint16_t> to, int begin, int end) {
  for (int y = begin; y < end; ++y) {
    read_words(from.bytes.row(y), to.width, from.depth,
               [row = to.row(y)](std::ptrdiff_t x, Shorts words)
                   HWY_ATTR { store(words, row + x); });
  }
}

void narrow_rows(Plane<const uint16_t> from, const scaling::Codes& to) {
  for (int y = 0; y < from.height; ++y) {
    write_words(to.bytes.row(y), from.width, to.depth,
                [row = from.row(y)](std::ptrdiff_t x) HWY_ATTR { return load(row + x); });
  }
}

// Three rounds of zips turn each block of 8 by 8.
void transpose_rows(Plane<const uint16_t> from, Plane<uint16_t> to) {
  using Run = VectorOf<int16_t, std::min(kVectorBytes, 32)>::Type;
  constexpr int kRows = sizeof(Run) / 2;
  for (std::ptrdiff_t x = 0; x < from.width; x += 8) {
    for (int y = 0; y < from.height; y += kRows) {
      Run rows[8];
      const auto* first = reinterpret_cast<const uint8_t*>(from.row(y) + x);
      SCANLINE_UNROLL
      for (Run& row : rows) {
        row = load_blocks<Run>(first, 16 * from.stride);
        first = stepped(first, 2 * from.stride);
      }
      SCANLINE_UNROLL
      for (int round = 0; round < 3; ++round) {
        const Run last[8] = {rows[0], rows[1], rows[2], rows[3],
                             rows[4], rows[5], rows[6], rows[7]};
        SCANLINE_UNROLL
        for (int i = 0; i < 4; ++i) {
          rows[2 * i] = zip_first(last[i], last[i + 4]);
          rows[2 * i + 1] = zip_second(last[i], last[i + 4]);
        }
      }
      uint16_t* place = to.data + x * to.stride + y;
      SCANLINE_UNROLL
      for (const Run row : rows) {
        store(row, place);
        place = stepped(place, to.stride);
      }
    }
  }
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(transpose_rows);
HWY_EXPORT(widen_rows);
HWY_EXPORT(narrow_rows);

void scaling::widen(const Codes& from, Plane<uint16_t> to, int begin, int end) {
  HWY_DYNAMIC_DISPATCH(widen_rows)(from, to, begin, end);
}

void scaling::narrow(Plane<const uint16_t> from, const Codes& to) {
  HWY_DYNAMIC_DISPATCH(narrow_rows)(from, to);
}

void scaling::transpose(Plane<const uint16_t> from, Plane<uint16_t> to) {
  HWY_DYNAMIC_DISPATCH(transpose_rows)(from, to);
}

}  // namespace scanline
#endif
