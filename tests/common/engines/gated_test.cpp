// The gated kernel against its reference, to the last bit, on each target that this machine has.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "common/base/serial.h"
#include "common/restore/fields/missing_lines.h"
#include "common/restore/fields/models/deinterlace_chroma.h"
#include "common/restore/fields/models/deinterlace_luma.h"
#include "common/restore/fields/models/deinterlace_quick.h"
#include "common/restore/fields/models/motion_chroma.h"
#include "common/restore/fields/models/motion_luma.h"
#include "common/restore/fields/motion_models.h"
#include "common/signal/comb/comb_models.h"
#include "common/signal/comb/models/ntsc_chroma.h"
#include "common/signal/comb/models/ntsc_luma_2d.h"
#include "common/signal/comb/models/ntsc_luma_3d.h"
#include "common/signal/comb/models/ntsc_luma_past.h"
#include "common/signal/comb/models/pal_chroma.h"
#include "common/signal/comb/models/pal_luma_2d.h"
#include "common/signal/comb/models/pal_luma_3d.h"
#include "common/signal/comb/models/pal_luma_past.h"
#include "tests/support/gated_reference.h"
#include "tests/support/targets.h"

namespace scanline {
namespace {

using Gated = test::OnEachTarget;
SCANLINE_ON_EACH_TARGET(Gated);

// Past a batch of cells, one sample, and a part of a cell.
constexpr std::array kWidths = {530, 1, 33};

// From 0 to 1. Waves that are still at first, then move under noise that grows along the row, and
// last the extremes at random: so that the gate meets many cases, and the sums their limits.
double picture(std::mt19937& random, int time, int x, int y) {
  x %= 280;
  if (x >= 240) return random() % 2;
  const int speed = x / 48;
  const double wave = 0.5 + 0.53 * std::sin(0.2 * x + 0.5 * y + 0.05 * time * speed);
  return std::clamp(wave + (random() % 1000 / 1000.0 - 0.5) * (x % 48) * (x > 16) / 255, 0.0, 1.0);
}

template <class Model, class Run>
void check_signed(const Run& run) {
  constexpr int kHeight = 10;
  GatedScratch scratch;
  for (const int width : kWidths) {
    std::mt19937 random(width);
    std::vector<PlaneBuffer<int16_t>> planes(24);
    for (int index = 0; index < std::ssize(planes); ++index) {
      planes[index].resize(width, kHeight, kGatedSlack);
      for (int y = 0; y < kHeight; ++y) {
        int16_t* row = planes[index].row(y);
        for (int x = 0; x < width; ++x)
          row[x] = static_cast<int16_t>(kSignedLimit * (2 * picture(random, index, x, y) - 1));
        extend_row(row, width, kGatedReach);
      }
    }
    const auto source = [&](int index, int y) -> const int16_t* {
      return planes[index].view().clamped_row(y);
    };
    std::vector<std::vector<int>> got;
    const auto output = [&](int y, int16_t* row) {
      EXPECT_EQ(y, kCellRows + got.size());
      got.emplace_back(row, row + width);
    };
    // The second band goes on from what the first measured.
    const uint64_t pass = next_serial();
    run(SignedBand{width, kCellRows, 2 * kCellRows, source, output, false, pass}, scratch);
    run(SignedBand{width, 2 * kCellRows, kHeight, source, output, false, pass}, scratch);

    const test::GatedReference<Model> reference(
        width, kSignedCode, [&](int index, int x, int y) { return source(index, y)[x]; });
    auto want = reference.rows(1);
    for (const auto& row : reference.rows(2)) want.push_back(row);
    want.resize(kHeight - kCellRows);
    ASSERT_EQ(got, want) << width << " wide";
  }
}

template <class Model>
void check_comb(bool pal, CombModel model) {
  SCOPED_TRACE(testing::Message() << "PAL " << pal << ", model " << static_cast<int>(model));
  check_signed<Model>([&](const SignedBand& band, GatedScratch& scratch) {
    run_comb_model(pal, model, band, scratch);
  });
}

TEST_P(Gated, CombsMatchTheReference) {
  check_comb<models::NtscLuma2D>(false, CombModel::k2d);
  check_comb<models::NtscLumaPast>(false, CombModel::kPast);
  check_comb<models::NtscLuma3D>(false, CombModel::k3d);
  check_comb<models::NtscChroma>(false, CombModel::kChroma);
  check_comb<models::PalLuma2D>(true, CombModel::k2d);
  check_comb<models::PalLumaPast>(true, CombModel::kPast);
  check_comb<models::PalLuma3D>(true, CombModel::k3d);
  check_comb<models::PalChroma>(true, CombModel::kChroma);
}

TEST_P(Gated, MotionModelsMatchTheReference) {
  check_signed<models::MotionLuma>(
      [](const auto& band, auto& scratch) { run_motion_model(false, band, scratch); });
  check_signed<models::MotionChroma>(
      [](const auto& band, auto& scratch) { run_motion_model(true, band, scratch); });
}

template <class Model, class T>
void check_missing_lines(int plane, int depth, int width, int parity) {
  SCOPED_TRACE(testing::Message() << "plane " << plane << ", " << depth << " bits, " << width
                                  << " wide, parity " << parity);
  constexpr int kHeight = 21;
  constexpr int kBegin = 2 * kCellRows;
  constexpr int kCanary = 77;
  const PictureFormat format{ColourModel::kYuv, width, kHeight, 3, depth};
  std::mt19937 random(width);
  std::array<PictureBuffer, 3> buffers;
  std::array<Frame, 3> frames;
  for (int index = 0; index < 3; ++index) {
    buffers[index].resize(format);
    frames[index] = {buffers[index].view(), Scan::kTopFirst};
    for (int i = 0; i < width * kHeight; ++i) {
      const int y = i / width;
      frames[index].picture.plane<T>(plane).row(y)[i % width] =
          static_cast<T>(format.max_code() * picture(random, 2 * index + y % 2, i % width, y));
    }
  }
  const FieldWindow fields({&frames[0], &frames[1], &frames[2]}, parity);
  std::vector<T> got((kHeight + 1) * (width + 1), kCanary);
  std::vector<T> want = got;
  Picture out{format};
  out.data[plane] = reinterpret_cast<uint8_t*>(got.data());
  out.stride[plane] = (width + 1) * sizeof(T);
  MissingLinesScratch scratch;
  make_missing_lines(fields, out, plane, kBegin, kHeight, scratch,
                     std::is_same_v<Model, models::DeinterlaceQuick>);

  const int shift = 8 * sizeof(T) - depth;
  const auto at = [&](int field, int x, int r) {
    return fields.row_near_missing<T>(field - 2, plane, r)[std::clamp(x, 0, width - 1)] << shift;
  };
  const test::GatedReference<Model> reference(width, depth == 8 ? 1 : 256, at);
  const std::array made = {reference.rows(1), reference.rows(2)};
  for (int y = kBegin; y < kHeight; ++y) {
    const int r = y / 2;
    for (int x = 0; x < width; ++x) {
      bool still = at(1, x, r) == at(3, x, r);
      for (const int line : {r, r + 1})
        still = still && at(0, x, line) == at(2, x, line) && at(2, x, line) == at(4, x, line);
      const int line = still ? at(3, x, r) : made[r / kCellRows - 1][r % kCellRows][x];
      want[y * (width + 1) + x] =
          y % 2 == parity ? fields.row<T>(0, plane, y)[x]
                          : std::min((line + (1 << shift >> 1)) >> shift, format.max_code());
    }
  }
  EXPECT_EQ(got, want);
}

TEST_P(Gated, MissingLinesMatchTheReference) {
  for (const int width : kWidths) {
    for (const int parity : {0, 1}) {
      check_missing_lines<models::DeinterlaceLuma, uint8_t>(0, 8, width, parity);
      check_missing_lines<models::DeinterlaceChroma, uint8_t>(1, 8, width, parity);
      check_missing_lines<models::DeinterlaceQuick, uint8_t>(parity, 8, width, parity);
      check_missing_lines<models::DeinterlaceQuick, uint16_t>(0, 10, width, parity);
      check_missing_lines<models::DeinterlaceLuma, uint16_t>(0, 10 + 6 * parity, width, parity);
      check_missing_lines<models::DeinterlaceChroma, uint16_t>(2, 16 - 6 * parity, width, parity);
    }
  }
}

}  // namespace
}  // namespace scanline
