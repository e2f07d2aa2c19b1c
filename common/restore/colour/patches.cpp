#include "common/restore/colour/patches.h"

#include <cstdlib>

namespace scanline::colour {
namespace {

constexpr int kMaxPlaces = 24;  // Each way.
// Side bars and the tear are no guide to the picture: this part of each side is left out.
constexpr int kBorderShare = 24;

}  // namespace

template <class T>
Plane<const T> Patches::plane(int index) const {
  const Plane<const T> whole = frame_.picture.plane<const T>(index);
  return frame_.interlaced() ? whole.field(parity_) : whole;
}

template <class T>
void Patches::choose(int turn) {
  const std::array planes = {plane<T>(1), plane<T>(2)};
  const int width = planes[0].width / skip_;
  const int height = planes[0].height;
  const int right = width - width / kBorderShare - kCore;
  const int bottom = height - height / kBorderShare - kCore;
  const int across = std::max(kCore, width / kMaxPlaces);
  const int down = std::max(kCore, height / kMaxPlaces);
  for (int top = height / kBorderShare + turn * 7 % kCore; top <= bottom; top += down) {
    for (int left = width / kBorderShare + turn * 11 % kCore; left <= right; left += across) {
      int change = 0;
      for (const Plane<const T>& colour : planes) {
        const auto at = [&](int x, int y) { return colour.row(top + y)[(left + x) * skip_]; };
        for (int y = 2; y < kCore - 4; y += 4) {
          for (int x = 2; x < kCore - 4; x += 4)
            change += std::abs(at(x + 4, y) - at(x, y)) + std::abs(at(x, y + 4) - at(x, y));
        }
      }
      if (change == 0) continue;
      int rank = count_;
      for (; rank > 0 && places_[rank - 1].change < change; --rank)
        places_[rank] = places_[rank - 1];
      places_[rank] = {change, left, top};
      count_ = std::min(count_ + 1, kMaxPatches);
    }
  }
}

Patches::Patches(const Frame& frame, int turn) : frame_(frame), parity_(turn % 2) {
  const PictureFormat& format = frame.picture.format;
  skip_ = format.chroma_shift_x == 0 ? 2 : 1;
  pitch_ = {skip_ << format.chroma_shift_x, (frame.interlaced() ? 2 : 1) << format.chroma_shift_y};
  with_sample_type(format, [&]<class T>(T) { choose<T>(turn); });
}

void Patches::read_line(int axis, double share, int aside,
                        std::array<std::vector<float>, 3>& line) const {
  const PictureFormat& format = frame_.picture.format;
  with_sample_type(format, [&]<class T>(T) {
    const std::array planes = {plane<T>(0), plane<T>(1), plane<T>(2)};
    const std::array sizes = {planes[1].width / skip_, planes[1].height};
    const auto inner = [&](int which) { return sizes[which] - 2 * (sizes[which] / kBorderShare); };
    const int count = std::min(sizes[0], sizes[1]) < kCore ? 0 : inner(axis);
    for (std::vector<float>& samples : line) samples.resize(count);
    const int place = sizes[1 - axis] / kBorderShare + static_cast<int>(share * inner(1 - axis));
    const float scale = 1 / static_cast<float>(format.code_size());
    // Luma is smoothed along its rows, and more where that is across the line, as colour is.
    const int reach = pitch_[0] * (axis + 1);
    for (int i = 0; i < count; ++i) {
      const int along = sizes[axis] / kBorderShare + i;
      const int x = axis == 0 ? along : place;
      const int y = axis == 0 ? place : along;
      for (const int p : {1, 2}) line[p][i] = scale * planes[p].row(y)[x * skip_];
      const int row = (y - (axis == 0 ? aside : 0)) << format.chroma_shift_y;
      const int middle = (x - (axis == 0 ? 0 : aside)) * pitch_[0];
      int sum = 0;
      for (const T* luma :
           {planes[0].clamped_row(row), planes[0].clamped_row(row + format.chroma_shift_y)}) {
        const auto at = [&](int offset) {
          return luma[std::clamp(middle + offset, 0, planes[0].width - 1)];
        };
        sum += at(-reach) + at(reach) + 2 * (at(-reach / 2) + at(0) + at(reach / 2));
      }
      line[0][i] = scale * static_cast<float>(sum) / 16;
    }
  });
}

Patch Patches::read(int index, bool transposed) const {
  const PictureFormat& format = frame_.picture.format;
  const Place& place = places_[index];
  Patch patch;
  // A triangle of this reach about each sample, as a camera's filter leaves co-sited colour.
  const auto gather = [&](auto rows, int reach, int covers, int margin, float* out) {
    const int side = kCore + 2 * margin;
    const auto scale = 1.0F / static_cast<float>(2 * reach * reach * format.code_size());
    std::array<int, (kSide + 1) * 4> line;
    for (int y = 0; y < side; ++y) {
      const int row = (place.top + y - margin) * covers;
      const auto* upper = rows.clamped_row(row);
      const auto* lower = rows.clamped_row(row + covers - 1);
      const int first = (place.left - margin - 1) * reach + 1;
      for (int i = 0; i < (side + 1) * reach - 1; ++i) {
        const int x = std::clamp(first + i, 0, rows.width - 1);
        line[i] = upper[x] + lower[x];
      }
      for (int x = 0; x < side; ++x) {
        const int* middle = &line[(x + 1) * reach - 1];
        int sum = reach * middle[0];
        for (int i = 1; i < reach; ++i) sum += (reach - i) * (middle[-i] + middle[i]);
        out[transposed ? x * side + y : y * side + x] = static_cast<float>(sum) * scale;
      }
    }
  };
  with_sample_type(format, [&]<class T>(T) {
    gather(plane<T>(0), pitch_[0], 1 << format.chroma_shift_y, kMargin, patch.luma.data());
    for (const int p : {0, 1}) gather(plane<T>(p + 1), skip_, 1, 0, patch.colour[p].data());
  });
  return patch;
}

}  // namespace scanline::colour
