#include "common/restore/spots/scene_things.h"

#include <cmath>
#include <numbers>

namespace scanline::spots {
namespace {

constexpr float kUsualWidth = 720;  // Distances are given for a frame of this width.

struct Likeness {
  float area_ratio;
  float codes;      // In level, or else in contrast.
  float score;      // By which it may be less like a spot.
  float miss;       // Samples from the path,
  float per_speed;  // and more for each sample of speed.
  float max_speed;  // In samples from one view to the next.
};
// Two others on the path must be much alike. If all four are there, wings may flap.
constexpr Likeness kClose = {1.7F, 25, 5, 2.5F, 0.06F, 100};
constexpr Likeness kLoose = {4, 70, 7, 4, 0.2F, 100};
// What is slow seldom lines up by chance, so two others of any shape will do.
constexpr Likeness kSlow = {4, 70, 20, 4, 0.2F, 20};

bool same_sign(const Blob& a, const Blob& b) { return (a.contrast > 0) == (b.contrast > 0); }

bool alike(const Blob& a, const Blob& b, const Likeness& likeness) {
  constexpr int kRagged = 3;  // Samples that a small blob gains or loses by chance.
  return same_sign(a, b) && b.score > a.score - likeness.score &&
         std::max(a.area, b.area) <= likeness.area_ratio * std::min(a.area, b.area) + kRagged &&
         std::min(std::abs(a.level - b.level), std::abs(a.contrast - b.contrast)) <= likeness.codes;
}

// Whether its like is in view `first`, and again on the same path in each of `others`.
bool has_path(const Blob& blob, const Surroundings& around, const Likeness& likeness, int first,
              std::initializer_list<int> others) {
  const float scale = around.width / kUsualWidth;
  const float max_speed = likeness.max_speed * std::max(scale, 1.0F);
  return std::ranges::any_of(around.at(first), [&](const Blob& seed) {
    const float across = (seed.x - blob.x) / first;
    const float down = (seed.y - blob.y) / first;
    const float square = across * across + down * down;
    if (square > max_speed * max_speed || !alike(blob, seed, likeness)) return false;
    const float miss = likeness.miss + likeness.per_speed * std::sqrt(square);
    return std::ranges::all_of(others, [&](int offset) {
      return std::ranges::any_of(around.at(offset), [&](const Blob& other) {
        const float x = other.x - blob.x - across * offset;
        const float y = other.y - blob.y - down * offset;
        return x * x + y * y <= miss * miss * std::abs(offset) && alike(blob, other, likeness);
      });
    });
  });
}

// One that is much smaller or fainter is more likely an error of the motion than one of a kind.
bool counts_beside(const Blob& other, const Blob& blob) {
  return other.score > std::min(blob.score - 4, 0.0F) && 4 * other.area >= blob.area &&
         5 * std::abs(other.contrast) >= 2 * std::abs(blob.contrast);
}

}  // namespace

bool is_in_flight(const Blob& blob, const Surroundings& around) {
  // Through it; to it or from it, as at a bounce; and in pictures that are each shown twice.
  return has_path(blob, around, kClose, -1, {1}) || has_path(blob, around, kClose, -1, {-2}) ||
         has_path(blob, around, kClose, 1, {2}) ||
         ((blob.held || blob.spot < 1) && has_path(blob, around, kClose, -2, {2})) ||
         has_path(blob, around, kLoose, -1, {1, -2, 2}) || has_path(blob, around, kSlow, -1, {1}) ||
         has_path(blob, around, kSlow, 1, {2}) || has_path(blob, around, kSlow, -1, {-2});
}

bool has_twin(const Blob& blob, const Surroundings& around) {
  const auto is_twin = [&](const Blob& other) {
    return std::abs(other.x - blob.x) + std::abs(other.y - blob.y) < 6 && alike(blob, other, kSlow);
  };
  return std::ranges::any_of(around.at(-1), is_twin) || std::ranges::any_of(around.at(1), is_twin);
}

bool is_held_drawing(const Blob& blob, const Surroundings& around) {
  const float reach = 60 * std::max(around.width / kUsualWidth, 1.0F);
  const auto is_kin = [&](const Blob& other) {
    const float x = other.x - blob.x;
    const float y = other.y - blob.y;
    return x * x + y * y < reach * reach &&
           (blob.held ? same_sign(blob, other) && counts_beside(other, blob)
                      : other.held && alike(blob, other, kClose));
  };
  return std::ranges::any_of(around.at(-2), is_kin) || std::ranges::any_of(around.at(2), is_kin);
}

int kin_round(const Blob& blob, const Surroundings& around) {
  const float reach = 40 * std::max(around.width / kUsualWidth, 1.0F);
  int count = 0;
  for (const int offset : {-2, -1, 1, 2}) {
    for (const Blob& other : around.at(offset)) {
      const float x = other.x - blob.x;
      const float y = other.y - blob.y;
      count +=
          x * x + y * y < reach * reach && same_sign(blob, other) && counts_beside(other, blob);
    }
  }
  return count;
}

bool is_in_swarm(const Blob& blob, const Surroundings& around) {
  const float scale = std::max(around.width / kUsualWidth, 1.0F);
  const std::array radii = {32 * scale, 80 * scale};
  std::array<int, 2> near{};
  int like = 0;
  int unlike = 0;
  for (int offset = -kViewsAround; offset <= kViewsAround; ++offset) {
    for (const Blob& other : around.at(offset)) {
      // Like dirt has a like contrast only where the picture is alike, so all of it is counted
      // here.
      if (other.score > 0 || counts_beside(other, blob)) ++(same_sign(blob, other) ? like : unlike);
      // One spot may break into several blobs, so its own view does not count.
      if (offset == 0 || !same_sign(blob, other) || !counts_beside(other, blob)) continue;
      const float x = other.x - blob.x;
      const float y = other.y - blob.y;
      for (const int i : {0, 1}) near[i] += x * x + y * y < radii[i] * radii[i] ? 1 : 0;
    }
  }
  // Dirt falls anywhere, and a print's is mostly dark. So a great many light ones are suspect even
  // if they fill the frame.
  constexpr float kSamplesPerLight = 40000;  // In one view.
  const float area = around.width * around.height;
  const float few = area / (kSamplesPerLight * scale * scale) * (around.others + 1);
  const float spread = (blob.contrast > 0 ? std::min<float>(like, few + unlike) : like) *
                       around.others / (around.others + 1);
  const float deviations = blob.contrast < 0 ? 4 : like > few + unlike ? 1 : 2.5F;
  return std::ranges::any_of(std::array{0, 1}, [&](int i) {
    const auto inside = [&](float place, float size) {
      return std::min(place + radii[i], size) - std::max(place - radii[i], 0.0F);
    };
    const float by_chance = spread * std::numbers::pi_v<float> / 4 * inside(blob.x, around.width) *
                            inside(blob.y, around.height) / area;
    return near[i] >= around.others / 2.0F + by_chance + deviations * std::sqrt(by_chance);
  });
}

bool is_in_shower(const Blob& blob, const Surroundings& around) {
  constexpr float kMinLength = 0.6F;  // Of `lie`: twice as long as wide.
  constexpr float kSameWay = 0.85F;   // The cosine of twice 16 degrees.
  constexpr int kMinStreaks = 8;
  const auto length = [](const Blob& each) {
    return std::sqrt(each.lie_x * each.lie_x + each.lie_y * each.lie_y);
  };
  const float own = length(blob);
  if (own < kMinLength) return false;
  int like = 0;
  int same_way = 0;
  for (const std::span<const Blob> view : around.views) {
    for (const Blob& other : view) {
      if (!counts_beside(other, blob) || !same_sign(blob, other)) continue;
      ++like;
      const float along = blob.lie_x * other.lie_x + blob.lie_y * other.lie_y;
      same_way += along > kSameWay * own * std::max(length(other), kMinLength) ? 1 : 0;
    }
  }
  return same_way >= kMinStreaks && 3 * same_way > like;
}

}  // namespace scanline::spots
