// What method=motion keeps from one field to the next must not show in its pictures.
#include "common/restore/fields/field_store.h"

#include <gtest/gtest.h>

#include <random>
#include <set>

#include "common/restore/fields/deinterlacer.h"

namespace scanline {
namespace {

// Frames of noise, with a change of order, a repeated field and a lone one among them.
class Clip {
 public:
  explicit Clip(const PictureFormat& format) {
    std::mt19937 random(format.height);
    for (int n = 0; n < kFrames; ++n) {
      pictures_[n].resize(format);
      for (int p = 0; p < format.planes; ++p) {
        const Plane<uint8_t> plane = pictures_[n].view().bytes(p);
        for (int y = 0; y < plane.height; ++y)
          std::generate_n(plane.row(y), plane.width, std::ref(random));
      }
      frames_[n] = {pictures_[n].view(), n < 5 ? Scan::kTopFirst : Scan::kBottomFirst, 2, n,
                    n + 1U};
    }
    frames_[4].fields = 3;
    frames_[7].fields = 1;
  }

  std::vector<FieldWindow> windows() const {
    std::vector<FieldWindow> all;
    for (int n = 0; n < kFrames; ++n) {
      const FrameWindow window = FrameWindow::gather([&](int offset) {
        return n + offset >= 0 && n + offset < kFrames ? &frames_[n + offset] : nullptr;
      });
      for (int index = 0; index < frames_[n].fields; ++index) all.emplace_back(window, index);
    }
    return all;
  }

 private:
  static constexpr int kFrames = 10;
  std::array<PictureBuffer, kFrames> pictures_;
  std::array<Frame, kFrames> frames_;
};

PictureFormat format_of(int height) { return {ColourModel::kYuv, 90, height, 3, 8, 1, 1}; }

TEST(FieldStore, HoldsTheRowsOfEachWindowInAFewPlaces) {
  for (const int height : {40, 38, 37}) {
    const Clip clip(format_of(height));
    FieldStore store;
    std::set<const FieldStore::Field*> places;
    for (const FieldWindow& fields : clip.windows()) {
      const FieldStore::Window held = store.hold(fields, Workers(2));
      places.insert(held.begin(), held.end());
      for (int i = 0; i < 3 * std::ssize(held); ++i) {
        const auto [time, plane] = std::div(i, 3);
        const PaddedImage& image = held[time]->planes[plane];
        const int rows = fields.picture(0).format.plane_height(plane);
        ASSERT_EQ(image.height(), (rows + fields.parity()) / 2);
        for (int r = 0; r < image.height(); ++r) {
          const int y = fields.missing_row(r) - (time % 2 == 0 ? 1 : 0);
          const auto* want = fields.row<uint8_t>(time - 2, plane, y);
          for (int x = 0; x < image.width(); ++x) ASSERT_EQ(image.row(r)[x], 64 * want[x]);
        }
      }
    }
    EXPECT_LE(places.size(), 10) << "two windows' worth";
  }
}

TEST(FieldStore, MotionGivesThePictureThatAFreshStartWould) {
  const PictureFormat format = format_of(86);
  const Clip clip(format);
  const PictureBuffer got(format);
  const PictureBuffer want(format);
  Deinterlacer running;
  for (const FieldWindow& fields : clip.windows()) {
    running.process(fields, {.motion = true}, got.view(), Workers(3));
    Deinterlacer().process(fields, {.motion = true}, want.view(), Workers(1));
    for (int p = 0; p < format.planes; ++p) {
      const Plane<uint8_t> plane = got.view().bytes(p);
      for (int y = 0; y < plane.height; ++y)
        ASSERT_TRUE(
            std::equal(plane.row(y), plane.row(y) + plane.width, want.view().bytes(p).row(y)));
    }
  }
}

}  // namespace
}  // namespace scanline
