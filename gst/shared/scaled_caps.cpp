#include "gst/shared/scaled_caps.h"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>

namespace scanline::gst {
namespace {

using Fraction = std::pair<int, int>;

std::optional<Fraction> product(const GValue* fraction, int up, int down) {
  Fraction result;
  if (!gst_util_fraction_multiply(gst_value_get_fraction_numerator(fraction),
                                  gst_value_get_fraction_denominator(fraction), up, down,
                                  &result.first, &result.second)) {
    return std::nullopt;
  }
  return result;
}

// An end that overflows, or that stood for "no limit", opens the range on that side.
void scale_fraction_range(const GValue* range, int up, int down, GValue* out) {
  const GValue* top = gst_value_get_fraction_range_max(range);
  const Fraction most = {G_MAXINT, 1};
  const Fraction low =
      product(gst_value_get_fraction_range_min(range), up, down).value_or(Fraction{0, 1});
  const Fraction high = gst_value_get_fraction_numerator(top) == G_MAXINT
                            ? most
                            : product(top, up, down).value_or(most);
  g_value_init(out, GST_TYPE_FRACTION_RANGE);
  gst_value_set_fraction_range_full(out, low.first, low.second, high.first, high.second);
}

void scale_integers(int64_t low, int64_t high, int up, int down, GValue* out) {
  low = (low * up + down - 1) / down;
  high = std::min<int64_t>(high * up / down, G_MAXINT);
  if (low == high) g_value_set_int(g_value_init(out, G_TYPE_INT), static_cast<int>(low));
  if (low < high) {
    gst_value_set_int_range(g_value_init(out, GST_TYPE_INT_RANGE), static_cast<int>(low),
                            static_cast<int>(high));
  }
}

// Leaves `out` unset if there is no image.
void scale_value(const GValue* value, int up, int down, GValue* out) {
  if (GST_VALUE_HOLDS_FRACTION(value)) {
    if (const auto result = product(value, up, down)) {
      gst_value_set_fraction(g_value_init(out, GST_TYPE_FRACTION), result->first, result->second);
    }
  } else if (GST_VALUE_HOLDS_FRACTION_RANGE(value)) {
    scale_fraction_range(value, up, down, out);
  } else if (G_VALUE_HOLDS_INT(value)) {
    scale_integers(g_value_get_int(value), g_value_get_int(value), up, down, out);
  } else if (GST_VALUE_HOLDS_INT_RANGE(value)) {
    scale_integers(gst_value_get_int_range_min(value), gst_value_get_int_range_max(value), up, down,
                   out);
  } else if (GST_VALUE_HOLDS_LIST(value)) {
    for (guint i = 0; i < gst_value_list_get_size(value); ++i) {
      GValue item = G_VALUE_INIT;
      scale_value(gst_value_list_get_value(value, i), up, down, &item);
      if (!G_IS_VALUE(&item)) continue;
      if (!G_IS_VALUE(out)) g_value_init(out, GST_TYPE_LIST);
      gst_value_list_append_and_take_value(out, &item);
    }
  }
}

}  // namespace

void scale_field(GstStructure* fields, const char* name, int up, int down) {
  const GValue* value = gst_structure_get_value(fields, name);
  if (value == nullptr) return;
  GValue scaled = G_VALUE_INIT;
  scale_value(value, up, down, &scaled);
  if (G_IS_VALUE(&scaled)) {
    gst_structure_take_value(fields, name, &scaled);
  } else {
    gst_structure_remove_field(fields, name);
  }
}

}  // namespace scanline::gst
