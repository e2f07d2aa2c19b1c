// Tells the scene's own small things from spots. In one picture they may look the same, but a spot
// has nothing to do with those before and after it.
#pragma once

#include "common/restore/spots/blobs.h"

namespace scanline::spots {

inline constexpr int kViewsAround = 2;

// The blobs of five views in a row. Those that do not exist are empty.
struct Surroundings {
  std::array<std::span<const Blob>, 2 * kViewsAround + 1> views;
  float width = 0;  // Of the frame.
  float height = 0;
  int others = 0;  // How many exist, besides the middle one.

  std::span<const Blob> at(int offset) const { return views[kViewsAround + offset]; }
};

// Each takes a blob of the middle view.
// A ball or a bird: its like is in the other views, along a steady path.
bool is_in_flight(const Blob& blob, const Surroundings& around);
// Its like is in the same place in the view before or after.
bool has_twin(const Blob& blob, const Surroundings& around);
// Something of the kind is near by, two views away, and one of the two lasts for two views.
bool is_held_drawing(const Blob& blob, const Surroundings& around);
// How many of its kind the other views have round that place. Each makes it less likely a spot.
int kin_round(const Blob& blob, const Surroundings& around);
// Glints, sparks or a flock: there are many in one place, view after view.
bool is_in_swarm(const Blob& blob, const Surroundings& around);
// Rain: streaks that all lie one way.
bool is_in_shower(const Blob& blob, const Surroundings& around);

}  // namespace scanline::spots
