#include "common/picture/packing.h"

#include <cstring>

namespace scanline {
namespace {

constexpr int kBandRows = 32;

// Through memcpy, since a packed row need not be aligned to its words.
template <class T>
T load(const uint8_t* from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <class T>
void store(uint8_t* to, T value) {
  std::memcpy(to, &value, sizeof value);
}

template <bool kPack, class T, class Step>
void move_samples(T* __restrict plane, uint8_t* __restrict packed, Step step, int width,
                  int shift) {
  if constexpr (sizeof(T) == 1) shift = 0;
  for (int x = 0; x < width; ++x) {
    if constexpr (kPack) {
      store<T>(packed + x * step, plane[x] << shift);
    } else {
      plane[x] = load<T>(packed + x * step) >> shift;
    }
  }
}

// A constant step lets the compiler vectorise the usual layouts.
template <bool kPack, class T>
void move_row(T* plane, uint8_t* packed, int step, int width, int shift) {
  const auto move = [&](auto any) { move_samples<kPack>(plane, packed, any, width, shift); };
  switch (step) {
    case 1:
      return move(std::integral_constant<int, 1>{});
    case 2:
      return move(std::integral_constant<int, 2>{});
    case 4:
      return move(std::integral_constant<int, 4>{});
    default:
      return move(step);
  }
}

// The twelve samples of a group lie in the order Cb Y Cr Y, three to a word from the low bits up.
template <bool kPack>
void move_v210_group(uint16_t* __restrict y, uint16_t* __restrict cb, uint16_t* __restrict cr,
                     uint8_t* __restrict packed) {
  const auto word = [&](int index, uint16_t& low, uint16_t& middle, uint16_t& high) {
    if constexpr (kPack) {
      store<uint32_t>(packed + 4 * index, low | middle << 10 | high << 20);
    } else {
      const auto bits = load<uint32_t>(packed + 4 * index);
      low = bits & 1023;
      middle = bits >> 10 & 1023;
      high = bits >> 20 & 1023;
    }
  };
  word(0, cb[0], y[0], cr[0]);
  word(1, y[1], cb[1], y[2]);
  word(2, cr[1], y[3], cb[2]);
  word(3, y[4], cr[2], y[5]);
}

template <bool kPack>
void move_v210_row(uint16_t* y, uint16_t* cb, uint16_t* cr, uint8_t* packed, int width) {
  for (; width >= 6; width -= 6, y += 6, cb += 3, cr += 3, packed += 16) {
    move_v210_group<kPack>(y, cb, cr, packed);
  }
  if (width == 0) return;
  std::array<std::array<uint16_t, 6>, 3> tail{};
  const std::array rows = {y, cb, cr};
  const auto count = [&](int p) { return p == 0 ? width : (width + 1) / 2; };
  for (int p = 0; kPack && p < 3; ++p) std::copy_n(rows[p], count(p), tail[p].data());
  move_v210_group<kPack>(tail[0].data(), tail[1].data(), tail[2].data(), packed);
  for (int p = 0; !kPack && p < 3; ++p) std::copy_n(tail[p].data(), count(p), rows[p]);
}

// All components of a band go to one thread, as they may share cache lines.
template <bool kPack, class T>
void move_band(const Picture& picture, const PackedPicture& packed, int band, int bands) {
  const auto plane = [&](int p) {
    return packed.field < 0 ? picture.plane<T>(p) : picture.plane<T>(p).field(packed.field);
  };
  for (int p = 0; p < (packed.v210 ? 1 : picture.format.planes); ++p) {
    const PackedComponent& component = packed.components[p];
    if (component.data == picture.data[p]) continue;
    // A field's buffer may have one row more than the picture has for it.
    const int rows = kPack ? component.rows : std::min(component.rows, plane(p).height);
    for (int y = rows * band / bands; y < rows * (band + 1) / bands; ++y) {
      uint8_t* row = component.data + y * component.stride;
      if (!packed.v210) {
        move_row<kPack>(plane(p).clamped_row(y), row, component.step, plane(p).width, packed.shift);
      } else if constexpr (sizeof(T) == 2) {
        move_v210_row<kPack>(plane(0).clamped_row(y), plane(1).clamped_row(y),
                             plane(2).clamped_row(y), row, plane(0).width);
      }
    }
  }
}

template <bool kPack>
void move_picture(const Picture& picture, const PackedPicture& packed, const Workers& workers) {
  bool in_place = true;
  for (int p = 0; p < picture.format.planes; ++p) {
    in_place = in_place && packed.components[p].data == picture.data[p];
  }
  if (in_place) return;
  const int bands = divide_up(picture.format.height, kBandRows);
  with_sample_type(picture.format, [&]<class T>(T) {
    workers.run(bands, [&](int band, int) { move_band<kPack, T>(picture, packed, band, bands); });
  });
}

}  // namespace

bool PackedPicture::is_plane(int index, const PictureFormat& format) const {
  const PackedComponent& component = components[index];
  const int size = format.sample_bytes();
  return !v210 && field < 0 && shift == 0 && component.step == size &&
         component.stride % size == 0 && reinterpret_cast<uintptr_t>(component.data) % size == 0;
}

void unpack(const PackedPicture& from, const Picture& to, const Workers& workers) {
  move_picture<false>(to, from, workers);
}

void pack(const Picture& from, const PackedPicture& to, const Workers& workers) {
  move_picture<true>(from, to, workers);
}

}  // namespace scanline
