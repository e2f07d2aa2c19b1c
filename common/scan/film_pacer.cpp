#include "common/scan/film_pacer.h"

#include <cmath>

namespace scanline {
namespace {

// All in fields, by which a field starts after the next place. Steady 3:2 ends each picture 1 to
// 2 fields after its place, and an edit moves that by a multiple of 0.5; the odd 0.1 is for
// rounding.
constexpr double kEarliestOrphan = -0.6;   // Video takes the field nearest to each place.
constexpr double kEarliestPicture = -1.1;  // Leaves room for a picture after any orphan.
constexpr double kLatest = 2.6;            // A whole place has gone by unfilled.
constexpr double kBreak = 6;               // No cadence strays so far: the times have jumped.

}  // namespace

std::optional<double> FilmPacer::place(const Field& field, double period) {
  double next = origin_ + static_cast<double>(shown_) * period_;
  const bool broken = period_ == 0 || std::abs(field.start - next) > kBreak * field.duration;
  if (broken || period != period_) {
    origin_ = next = broken ? field.start : next;
    period_ = period;
    shown_ = 0;
  }
  const double late = (field.start - next) / field.duration;
  const double earliest = !field.ends_picture    ? kLatest
                          : field.begins_picture ? kEarliestOrphan
                                                 : kEarliestPicture;
  if (late < earliest && !field.must_show) return std::nullopt;
  ++shown_;
  return next;
}

}  // namespace scanline
