#include "common/restore/scaling/doubler.h"

#include "common/base/serial.h"
#include "common/base/simd.h"
#include "common/restore/scaling/models/doubler.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/restore/scaling/doubler.cpp"
#include <hwy/foreach_target.h>

#include "common/engines/gated/codes-inl.h"
#include "common/engines/gated/signed-inl.h"

HWY_BEFORE_NAMESPACE();
namespace scanline::HWY_NAMESPACE {
namespace {

enum OwnRow { kOwn, kTwice, kWords, kOwnRows };
enum ShapedRow { kHeld, kAcross, kDown, kShapedRows };

void read_own(const scaling::Codes& in, int y, Plane<int16_t> rows) {
  read_words(in.bytes.row(y), rows.width, in.depth, [=](std::ptrdiff_t x, Shorts words) HWY_ATTR {
    store(words, rows.row(kWords) + x);
    store(signed_of(words), rows.row(kOwn) + x);
    store(signed_of(words) * 2, rows.row(kTwice) + x);
  });
  for (const int row : {kOwn, kTwice}) extend(rows.row(row), rows.width);
}

HWY_INLINE Shorts gentler(Shorts first, Shorts second) {
  return smaller(larger(first, smaller(second, Shorts{})), larger(second, Shorts{}));
}

void shape_row(const int16_t* above, const int16_t* row, const int16_t* below,
               Plane<int16_t> rows) {
  for (std::ptrdiff_t x = 0; x < rows.width; x += kShorts) {
    const Shorts own = load(row + x);
    const Shorts left = load(row + x - 1);
    const Shorts right = load(row + x + 1);
    const Shorts up = load(above + x);
    const Shorts down = load(below + x);
    const Shorts low = smaller(smaller(smaller(left, right), smaller(up, down)), own);
    const Shorts high = larger(larger(larger(left, right), larger(up, down)), own);
    const Shorts peak = own - ((((left + right) >> 1) + ((up + down) >> 1)) >> 1);
    store(smaller(larger(peak, low - own), high - own), rows.row(kHeld) + x);
    store(gentler(own - left, right - own), rows.row(kAcross) + x);
    store(gentler(own - up, down - own), rows.row(kDown) + x);
  }
  for (int index = 0; index < kShapedRows; ++index) extend(rows.row(index), rows.width);
}

void write_pair(const int16_t* words, const int16_t* made, std::ptrdiff_t pitch, int width,
                uint16_t* upper, uint16_t* lower) {
  for (std::ptrdiff_t x = 0; x < width; x += kShorts) {
    const Shorts own = load(words + x);
    const auto output = [&](int index) HWY_ATTR { return load(made + index * pitch + x); };
    const auto write = [&](Shorts left, Shorts right, uint16_t* to) HWY_ATTR {
      left = for_zips(corrected(own, left));
      right = for_zips(corrected(own, right));
      store(zip_first(left, right), to + 2 * x);
      store(zip_second(left, right), to + 2 * x + kShorts);
    };
    write(subtract_saturated(output(0), output(1)), subtract_saturated(output(2), output(3)),
          upper);
    write(add_saturated(output(2), output(3)), add_saturated(output(0), output(1)), lower);
  }
}

}  // namespace

void double_band(const scaling::Codes& in, Plane<uint16_t> out, int begin, int end, uint64_t pass,
                 scaling::DoublerScratch& scratch) {
  const int width = in.width();
  if (scratch.gated.pass != pass) {
    scratch.own.start(width, kOwnRows);
    scratch.shaped.start(width, kShapedRows);
  }
  const auto own = [&](int y) HWY_ATTR {
    y = std::clamp(y, 0, in.bytes.height - 1);
    return scratch.own.at(y, [&](Plane<int16_t> rows) HWY_ATTR { read_own(in, y, rows); });
  };
  const auto source = [&](int index, int y) HWY_ATTR -> const int16_t* {
    if (index <= kTwice) return own(y).row(index);
    y = std::clamp(y, 0, in.bytes.height - 1);
    const auto shape = [&](Plane<int16_t> rows) HWY_ATTR {
      shape_row(own(y - 1).data, own(y).data, own(y + 1).data, rows);
    };
    return scratch.shaped.at(y, shape).row(index - kTwice - 1);
  };
  const auto output = [&](int y, const int16_t* made) HWY_ATTR {
    write_pair(own(y).row(kWords), made, kCellRows * scratch.gated.rows.view().stride, width,
               out.row(2 * y), out.row(2 * y + 1));
  };
  run_signed<scaling::FourWays<models::Doubler>>({width, begin, end, source, output, false, pass},
                                                 scratch.gated);
}

}  // namespace scanline::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(double_band);

void scaling::Doubler::run(const Codes& in, Plane<uint16_t> out, const Workers& workers) {
  scratch_.fit(workers);
  const uint64_t pass = next_serial();
  workers.bands(in.bytes.height, kSignedBandRows, [&](int begin, int end, int slot) {
    HWY_DYNAMIC_DISPATCH(double_band)(in, out, begin, end, pass, scratch_[slot]);
  });
}

}  // namespace scanline
#endif
