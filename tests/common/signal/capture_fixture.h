#pragma once

#include <gtest/gtest.h>

#include "common/signal/capture/capture.h"
#include "common/signal/capture/database.h"
#include "tests/support/captures.h"

namespace scanline::test {

class CaptureTest : public ::testing::Test {
 protected:
  using Pairs = std::vector<std::pair<int, int>>;

  void write_tiny(int fields, const std::string& sidecar) {
    folder.write("a.tbc", numbered_fields(fields));
    folder.write("a.tbc.json", sidecar);
  }
  void run_sql(const std::string& name, const std::string& sql) {
    Database(folder.path(name), Database::Access::kCreate).execute(sql);
  }

  // Returns the number of frames.
  int64_t open(const std::string& name = "a.tbc") {
    warnings.clear();
    request.name = folder.path(name);
    request.warn = [this](const std::string& text) { warnings += text + "\n"; };
    file.emplace(request.name, File::Access::kRead);
    capture.emplace(*file, request);
    return capture->count_frames(file->size());
  }
  std::string refusal(const std::string& name = "a.tbc") {
    try {
      open(name);
    } catch (const std::runtime_error& error) {
      return error.what();
    }
    return "";
  }

  Plane<const uint16_t> frame(int64_t number, int plane = 0) {
    picture.resize(capture->format().picture_format());
    capture->read_frame(number, picture.view());
    return picture.view().plane<const uint16_t>(plane);
  }
  // Which numbered fields are in the even and the odd rows of each frame.
  Pairs pairs() {
    Pairs all(open());
    for (size_t n = 0; n < all.size(); ++n) {
      const Plane<const uint16_t> rows = frame(n);
      all[n] = {rows.row(0)[0] - kFieldZero, rows.row(2 * kTinyRows - 1)[255] - kFieldZero};
    }
    return all;
  }

  Folder folder;
  CaptureRequest request;
  std::string warnings;
  std::optional<File> file;
  std::optional<Capture> capture;
  PictureBuffer picture;
};

inline ::testing::AssertionResult mentions(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "'" << part << "' is not in: " << text;
}

}  // namespace scanline::test
