#include "common/restore/lines/bar_witness.h"

#include <cmath>

#include "common/measure/guide.h"
#include "common/measure/quantile.h"

namespace scanline::lines {
namespace {

constexpr int kWidthsPerReach = 18;  // The widest bar, and a bend.
constexpr float kMinShare = 0.15F;   // Of the lines, that must show an edge.
constexpr float kMaxSpread = 6;      // Samples between its quartiles. More is a shape in the scene.

// Noise moves an edge by noise / slope, and so does the picture's own detail.
float weight_of(const BarEdge& edge, float noise) {
  constexpr float kRise = 3;  // Samples that the edge would take at its steepest.
  constexpr float kPerClutter = 3;
  constexpr float kFloor = 0.08F;
  const float by_noise = kRise * noise / edge.contrast;
  const float by_detail = kPerClutter * edge.clutter / edge.contrast;
  return 1 / (by_noise * by_noise + by_detail * by_detail + kFloor * kFloor);
}

}  // namespace

const BarWitness::Edges& BarWitness::edges(int index) {
  return edges_.get({views_->key(index)}, [&](Edges& edges) {
    const CodePlane& plane = views_->codes(index);
    const Plane<const uint8_t> codes = {plane.row(0), plane.stride(), plane.width(),
                                        plane.height()};
    const int reach = std::max(codes.width / kWidthsPerReach, kMinViewSize);
    for (const Side side : {kLeftSide, kRightSide}) {
      std::vector<Witness>& lines = edges.sides[side];
      lines.assign(codes.height, {});
      values_.clear();
      const std::optional<BarLevel> bar = bar_level(codes, side, black_level(views_->format()));
      for (int y = 0; bar && y < codes.height; ++y) {
        const std::optional<BarEdge> edge = bar_edge(codes, y, side, bar->level, reach);
        if (!edge || edge->contrast == 0) continue;
        lines[y] = {side == kLeftSide ? edge->place : -edge->place, weight_of(*edge, bar->noise)};
        if (4 * y >= codes.height) values_.push_back(lines[y].offset);  // Below any bend.
      }
      const auto count = static_cast<float>(values_.size());
      const bool is_bar = count >= kMinShare * codes.height &&
                          quantile(values_, 0.75) - quantile(values_, 0.25) < kMaxSpread;
      edges.usual[side] = is_bar ? Witness{median(values_), count} : Witness{};
    }
    edges.wobble = shared_wobble(edges.sides[kLeftSide], edges.sides[kRightSide], agreement_);
    edges.lengths.resize(codes.height);
    std::ranges::transform(edges.sides[kRightSide], edges.sides[kLeftSide], edges.lengths.begin(),
                           difference);
    edges.stretch = shared_wobble(edges.lengths, std::span(edges.lengths).subspan(1), agreement_);
  });
}

void BarWitness::open(Views& views, int first, int last) {
  views_ = &views;
  edges_.next_frame();
  for (const Side side : {kLeftSide, kRightSide}) {
    // Where the bars change, at an edit, only the fields like this one count.
    constexpr float kSameBar = 3;
    const Witness own = edges(0).usual[side];
    Pool place;
    for (int index = first; index <= last && own.weight > 0; ++index) {
      const Witness usual = edges(index).usual[side];
      if (std::abs(usual.offset - own.offset) < kSameBar) place.add(usual);
    }
    places_[side] = place.mean();
  }
  find_shadows(first, last);
}

// Something dark beside a bar looks like a line that is late at that side alone, in field after
// field. A deck's steady bend moves both sides.
void BarWitness::find_shadows(int first, int last) {
  const int height = views_->height();
  float wobble = 0;
  for (const Side side : {kLeftSide, kRightSide}) steady_[side].assign(height, {});
  for (int index = first; index <= last; ++index) {
    const Edges& field = edges(index);
    wobble += field.wobble / (last - first + 1);
    for (const Side side : {kLeftSide, kRightSide}) {
      for (int y = 0; y < height && places_[side].weight > 0; ++y) {
        const Witness line = field.sides[side][y];
        if (line.weight > 0) steady_[side][y].add(line.offset - places_[side].offset, 1);
      }
    }
  }
  const float variance = wobble > 0 ? wobble * kVariancePerWobble : 1;
  constexpr int kHeightsPerBend = 8;
  constexpr float kChance = 4;  // Two standard deviations, squared.
  for (const Side side : {kLeftSide, kRightSide}) {
    doubts_[side].resize(height);
    for (int y = 0; y < height; ++y) {
      const Witness own = steady_[side][y].mean();
      const Witness other = steady_[1 - side][y].mean();
      // The variance that its steady offset adds, beyond what chance explains.
      const float square = own.offset * own.offset;
      const float apart = (own.offset - other.offset) * (own.offset - other.offset);
      const float chance = kChance * variance / std::max(own.weight, 1.0F);
      const bool outward = (side == kLeftSide) == (own.offset < 0);
      const bool bent = y * kHeightsPerBend < height && outward;
      const float unexplained = other.weight > 0 ? std::min(apart, square) : square - chance;
      doubts_[side][y] = bent ? 0 : std::max(unexplained, 0.0F);
    }
  }
}

float BarWitness::wobble(int index) {
  std::array<float, 7> around{};
  size_t count = 0;
  for (int other = index - 3; other <= index + 3; ++other) {
    if (views_->has(other)) around[count++] = edges(other).wobble;
  }
  const float own = edges(index).wobble;
  const float usual = median(std::span(around).first(count));
  return own > 0 ? std::max(own, usual) : usual;
}

float BarWitness::roughness(int index, Side side) {
  const std::vector<Witness>& lines = edges(index).sides[side];
  return shared_wobble(lines, lines, agreement_);
}

void BarWitness::read(int index, Side side, std::vector<Witness>& out) {
  const Edges& field = edges(index);
  out.assign(field.sides[side].size(), {});
  if (places_[side].weight == 0 || field.usual[side].weight == 0) return;
  for (size_t y = 0; y < out.size(); ++y) {
    const Witness line = field.sides[side][y];
    out[y] = {line.offset - places_[side].offset,
              line.weight / (1 + line.weight * doubts_[side][y])};
  }
}

}  // namespace scanline::lines
