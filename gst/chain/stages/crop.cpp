// The crop: edgetrim, ahead of the costly stages as far as the fields allow, and the rest after
// them.
#include <algorithm>

#include "common/base/errors.h"
#include "gst/chain/stages/rows.h"

namespace scanline::chain {
namespace {

struct Grain {
  int across;
  int down;
};

// A corner must lie on a sample of colour, and keep each row in its field.
Grain grain_of(const PictureFormat& format, bool fields) {
  return {1 << format.chroma_shift_x, (fields ? 2 : 1) << format.chroma_shift_y};
}

Area overlap(const Area& a, const Area& b) {
  const int left = std::max(a.left, b.left);
  const int top = std::max(a.top, b.top);
  return {std::min(a.left + a.width, b.left + b.width) - left,
          std::min(a.top + a.height, b.top + b.height) - top, left, top};
}

// Its sides are even too, or an encoder would pad them with black.
Area inside(const Area& area, Grain grain, bool fields) {
  const int left = round_up(area.left, grain.across);
  const int top = round_up(area.top, grain.down);
  const int across = std::max(grain.across, 2);
  const int down = fields ? 4 : 2;
  return {(area.left + area.width - left) / across * across,
          (area.top + area.height - top) / down * down, left, top};
}

void check_stated(const Area& area, const PictureFormat& whole, Grain grain) {
  if (area.left + area.width > whole.width || area.top + area.height > whole.height) {
    throw DataError("--crop reaches outside a picture of " + std::to_string(whole.width) + "x" +
                    std::to_string(whole.height) +
                    "; it is WIDTH:HEIGHT:LEFT:TOP, or try --crop auto");
  }
  if (area.left % grain.across != 0 || area.top % grain.down != 0) {
    throw DataError(
        "--crop would shift the colour or swap the fields: here LEFT must be a multiple of " +
        std::to_string(grain.across) + " and TOP of " + std::to_string(grain.down));
  }
}

// In the source's samples. A master keeps what lies outside the aperture, unless asked.
std::optional<Area> area_to_keep(const Findings& findings, const Wishes& wishes,
                                 const Shape& takes) {
  const bool master = wishes.goal == Goal::kMaster;
  const bool fields = master && takes.interlaced();
  const PictureFormat& whole = findings.shape.format;
  const Grain grain = grain_of(whole, fields);
  if (wishes.crop) {
    check_stated(*wishes.crop, whole, grain);
    return wishes.crop;
  }
  const Area all{whole.width, whole.height};
  Area area = all;
  if (findings.aperture && (!master || wishes.auto_crop)) area = overlap(area, *findings.aperture);
  if (findings.picture && wishes.auto_crop) area = overlap(area, *findings.picture);
  if (area == all) return std::nullopt;
  area = inside(area, grain, fields);
  return area.width > 0 && area.height > 0 ? std::optional(area) : std::nullopt;
}

std::optional<Step> crop_to(const Area& area, const Shape& takes) {
  const int left = area.left - takes.left;
  const int top = area.top - takes.top;
  if (area.width == takes.format.width && area.height == takes.format.height) return std::nullopt;
  Step step{.element = "edgetrim",
            .properties = {{"mode", "crop"},
                           {"left", left},
                           {"right", takes.format.width - left - area.width},
                           {"top", top},
                           {"bottom", takes.format.height - top - area.height}},
            .makes = takes,
            .crops = true};
  step.makes.format.width = area.width;
  step.makes.format.height = area.height;
  step.makes.left = area.left;
  step.makes.top = area.top;
  return step;
}

std::string words_for(const Area& area) {
  return "crop to " + std::to_string(area.width) + "x" + std::to_string(area.height);
}

// The element takes any stream that may have fields for one that has.
std::optional<Step> first_rule(const Findings& findings, const Wishes& wishes, const Shape& takes) {
  const std::optional<Area> wanted = area_to_keep(findings, wishes, takes);
  if (!wanted) return std::nullopt;
  Area area = *wanted;
  if (takes.interlaced() && wishes.goal != Goal::kMaster) {
    const int down = grain_of(takes.format, true).down;
    area.top = wanted->top / down * down;
    area.height =
        std::min(round_up(wanted->top + wanted->height, down), takes.format.height) - area.top;
  }
  std::optional<Step> step = crop_to(area, takes);
  if (step && area == *wanted) step->words = words_for(area);
  return step;
}

std::optional<Step> last_rule(const Findings& findings, const Wishes& wishes, const Shape& takes) {
  const std::optional<Area> wanted = area_to_keep(findings, wishes, takes);
  std::optional<Step> step = wanted ? crop_to(*wanted, takes) : std::nullopt;
  if (step) step->words = words_for(*wanted);
  return step;
}

}  // namespace

Stage crop_stage() { return {.name = "crop", .rule = first_rule, .in_masters = true}; }
Stage last_crop_stage() { return {.name = "last-crop", .rule = last_rule}; }

}  // namespace scanline::chain
