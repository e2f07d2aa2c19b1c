// Another size: upscale.
#include <cmath>

#include "common/base/errors.h"
#include "gst/chain/stages/rows.h"
#include "gst/shared/stream.h"

namespace scanline::chain {
namespace {

std::optional<Step> rule(const Findings& /*findings*/, const Wishes& wishes, const Shape& takes) {
  if (!wishes.size) return std::nullopt;
  const PictureFormat& from = takes.format;
  const Fraction shape = takes.pixel_aspect.times({from.width, from.height});
  const bool square = wishes.size->width == 0;
  const int height = wishes.size->height;
  const double width =
      square ? 2 * std::max(1.0, std::round(height * shape.value() / 2)) : wishes.size->width;
  if (std::max<double>(width, height) > gst::kMaxPictureSize) {
    throw SettingError("size", "neither side may be over " + std::to_string(gst::kMaxPictureSize));
  }
  Step step{.element = "upscale", .makes = takes};
  PictureFormat& to = step.makes.format;
  to.width = static_cast<int>(width);
  to.height = height;
  step.makes.pixel_aspect = square ? Fraction{} : shape.times({to.height, to.width});
  if (to == from && step.makes.pixel_aspect == takes.pixel_aspect) return std::nullopt;
  // Given only the height, the element too makes the pixels square.
  if (!square) step.properties.push_back({"width", to.width});
  step.properties.push_back({"height", to.height});
  if (wishes.fast) step.properties.push_back({"method", "lanczos"});
  step.words = std::string(to.width * to.height > from.width * from.height ? "enlarge" : "resize") +
               " the picture to " + std::to_string(to.width) + "x" + std::to_string(to.height);
  return step;
}

}  // namespace

Stage size_stage() { return {.name = "size", .rule = rule}; }

}  // namespace scanline::chain
