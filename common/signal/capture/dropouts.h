// Conceals the runs of samples that a sidecar marks as lost.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "common/composite/format.h"

namespace scanline {

// As the sidecar has it, so it may lie partly or wholly outside the field.
struct Dropout {
  static Dropout clamped(int field, int row, int start, int end);

  int32_t field = 0;
  int16_t row = 0;
  int16_t start = 0;
  int16_t end = 0;  // Excluded.
};

// Appends the dropouts of the fields from `begin` up to `end`, in any order. It may add others.
using DropoutSource = std::function<void(int64_t begin, int64_t end, std::vector<Dropout>& out)>;

// The part of a list sorted by field that lies in the fields from `begin` up to `end`.
std::span<const Dropout> in_fields(std::span<const Dropout> sorted, int64_t begin, int64_t end);

// Brightness comes from the rows on either side. The subcarrier comes from the nearest sound rows
// where it has the same phase: every second row of an NTSC field, and every fourth of a PAL one.
// SECAM's comes from one row of the same colour, since the mean of two could cancel.
// Rows outside the picture carry data, and are left alone.
class DropoutRepair {
 public:
  DropoutRepair(const CompositeFormat& format, DropoutSource source);

  // Mends one plane of a field in place. `parity` is 0 for a first field.
  void repair(int64_t field, int parity, const Plane<uint16_t>& samples);

 private:
  struct Run {
    int row;
    int start;
    int end;
  };
  struct Rows {
    int begin;
    int end;
  };

  std::span<const Dropout> dropouts_of(int64_t field);
  bool is_sound(int row, const Run& run, Rows picture) const;
  void conceal(const Run& run, Rows picture, const Plane<uint16_t>& samples) const;

  CompositeFormat format_;
  int colour_step_;  // Rows from one to the next with the same colour.
  DropoutSource source_;
  std::vector<Dropout> batch_;  // Only a batch of fields is held at a time.
  int64_t batch_start_ = -1;
  PlaneBuffer<uint8_t> lost_;
};

}  // namespace scanline
