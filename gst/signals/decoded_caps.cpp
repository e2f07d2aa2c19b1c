#include "gst/signals/decoded_caps.h"

#include "gst/signals/signal_caps.h"

namespace scanline::gst {

CapsPtr decoded_caps(const CompositeFormat& format, Crop crop) {
  const DecodedRaster raster(format, crop);
  const CapsPtr shape(gst_caps_new_simple(
      "video/x-raw", "width", G_TYPE_INT, raster.width, "height", G_TYPE_INT, raster.height,
      "framerate", GST_TYPE_FRACTION, format.rate_numerator(), format.rate_denominator(),
      "pixel-aspect-ratio", GST_TYPE_FRACTION, raster.pixel_aspect.first,
      raster.pixel_aspect.second, "interlace-mode", G_TYPE_STRING, "interleaved", "field-order",
      G_TYPE_STRING, raster.top_field_first ? "top-field-first" : "bottom-field-first", nullptr));
  const CapsPtr any = in_every_format(shape.get());
  const GValue* names = gst_structure_get_value(gst_caps_get_structure(any.get(), 0), "format");

  CapsPtr caps(gst_caps_new_empty());
  for (guint i = 0; i < gst_value_list_get_size(names); ++i) {
    const char* name = g_value_get_string(gst_value_list_get_value(names, i));
    const GstVideoFormatInfo* layout =
        gst_video_format_get_info(gst_video_format_from_string(name));
    GstStructure* fields = gst_structure_copy(gst_caps_get_structure(shape.get(), 0));
    gst_structure_set(fields, "format", G_TYPE_STRING, name, nullptr);
    if (GST_VIDEO_FORMAT_INFO_IS_YUV(layout)) {
      // Limited range, the BT.601 matrix, the BT.709 curve, and BT.470 B/G or SMPTE 170M primaries.
      gst_structure_set(fields, "colorimetry", G_TYPE_STRING,
                        format.is_pal() || format.has_625_lines() ? "2:4:5:3" : "2:4:5:4", nullptr);
      if (layout->w_sub[1] > 0)
        gst_structure_set(fields, "chroma-site", G_TYPE_STRING, "mpeg2", nullptr);
    }
    gst_caps_append_structure(caps.get(), fields);
  }
  // Another matrix or range is converted to. Primaries and curve are not, as in videoconvert.
  gst_caps_append(caps.get(), without_fields(caps.get(), {"colorimetry"}).release());
  return caps;
}

}  // namespace scanline::gst
