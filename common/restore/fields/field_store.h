// The fields of a window in the form that motion is followed in. Each is in several windows, so it
// is kept for the next.
#pragma once

#include <memory>
#include <vector>

#include "common/motion/flow/pyramid.h"
#include "common/restore/fields/field_window.h"

namespace scanline {

// With only the planes that motion is followed in: not alpha, nor any of one row.
PictureFormat moving_format(PictureFormat format);

// Row `r` of `image` takes row `y` of a plane, in signed samples (gated/band.h).
void load_row(PaddedImage& image, int r, const Picture& picture, int plane, int y);

class FieldStore {
 public:
  struct Field {
    std::array<PaddedImage, 3> planes;  // Rows as FieldWindow::row_near_missing counts them.
    Pyramid pyramid;                    // Of the first.
  };
  using Window = std::array<const Field*, 2 * FieldWindow::kReach + 1>;

  // In order of time. They last until the next call.
  Window hold(const FieldWindow& fields, const Workers& workers);

 private:
  struct Key {
    uint64_t serial = 0;
    int first_row = 0;
    std::array<int, 3> rows{};
    bool operator==(const Key&) const = default;
  };
  struct Entry {
    Field field;
    Key key;
    uint64_t used = 0;  // In which call.
  };

  Entry* find(const Key& key);
  Entry& spare();

  std::vector<std::unique_ptr<Entry>> entries_;
  uint64_t calls_ = 0;
};

}  // namespace scanline
