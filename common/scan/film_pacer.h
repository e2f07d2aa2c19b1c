// Gives each picture of a film one place on an even grid of times.
#pragma once

#include <cstdint>
#include <optional>

namespace scanline {

class FilmPacer {
 public:
  // One field, in the order of play. Times are in any one unit, and rise.
  struct Field {
    double start = 0;
    double duration = 0;
    bool begins_picture = true;
    bool ends_picture = true;
    bool must_show = false;  // Whether or not its place has come.
  };

  // The time at which to show this field's picture, if it is to be shown now. `period` is the
  // grid's step. Edits leave too many pictures or too few, so an orphan field may get no place,
  // and a picture two.
  std::optional<double> place(const Field& field, double period);
  void restart() { period_ = 0; }

 private:
  double origin_ = 0;
  double period_ = 0;
  int64_t shown_ = 0;
};

}  // namespace scanline
