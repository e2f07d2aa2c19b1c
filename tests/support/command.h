// Pictures and folders for the command's own tests.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>

#include "pipelines/scanline/media/shape.h"

namespace scanline::test {

// paint(plane, x, y) gives each sample of a planar picture of 8 bits.
template <class Paint>
command::FramePtr painted(const command::Shape& shape, const Paint& paint) {
  command::FramePtr frame = command::new_frame();
  shape.label(*frame);
  command::check(av_frame_get_buffer(frame.get(), 0), "cannot make a picture");
  const Picture picture = command::view_of(*frame);
  for (int p = 0; p < picture.format.planes; ++p) {
    const Plane<uint8_t> plane = picture.bytes(p);
    for (int y = 0; y < plane.height; ++y) {
      for (int x = 0; x < plane.width; ++x) plane.row(y)[x] = paint(p, x, y);
    }
  }
  return frame;
}

class InFolder : public testing::Test {
 protected:
  std::string path(const std::string& name) const { return std::filesystem::path(folder_) / name; }

 private:
  void SetUp() override { ASSERT_NE(mkdtemp(folder_.data()), nullptr); }
  void TearDown() override { std::filesystem::remove_all(folder_); }

  std::string folder_ = testing::TempDir() + "scanline-XXXXXX";
};

}  // namespace scanline::test
