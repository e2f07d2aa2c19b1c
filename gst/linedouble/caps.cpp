#include "gst/linedouble/caps.h"

#include "gst/shared/scaled_caps.h"

namespace scanline::gst::linedouble {
namespace {

// The change that treatment makes to caps, going downstream or up.
void scale_raster(GstStructure* fields, Raster raster, RateRatio rate, bool downstream) {
  const auto scale = [&](const char* name, RateRatio by) {
    scale_field(fields, name, downstream ? by.up : by.down, downstream ? by.down : by.up);
  };
  if (raster == Raster::kInterlaced) {
    scale("height", {2, 1});
    scale("pixel-aspect-ratio", {2, 1});
  } else {
    scale("framerate", rate);
  }
}

std::vector<RateRatio> rates_of(const Settings& settings) {
  if (settings.output == Raster::kFilm) return {kPulldownRate, kFrameRate};
  if (settings.fields == Fields::kAuto) return {kFieldRate, kFrameRate};
  return {settings.fields == Fields::kAll ? kFieldRate : kFrameRate};
}

// The other side of the caps that are treated, among those with one set of features.
CapsPtr treated_caps(const Settings& settings, bool downstream, GstCaps* caps,
                     const std::string& features) {
  const std::string frames = "video/x-raw" + features + ", interlace-mode=";
  const bool any = settings.takes_all() || settings.output == Raster::kFilm;
  // A converter fills in a mode that its input left out with the first here, and that meant
  // progressive.
  const std::string inputs =
      frames + (any ? "{progressive, interleaved, mixed}" : "{interleaved, mixed}") +
      (features.empty() ? "; video/x-raw(format:Interlaced), interlace-mode=alternate" : "");
  const std::string outputs =
      frames + (settings.output == Raster::kInterlaced ? "interleaved" : "progressive");
  const CapsPtr treated = without_fields(within(caps, downstream ? inputs : outputs).get(),
                                         {"interlace-mode", "field-order"});
  CapsPtr scaled(gst_caps_new_empty());
  for (const RateRatio rate : rates_of(settings)) {
    for (guint i = 0; i < gst_caps_get_size(treated.get()); ++i) {
      GstStructure* fields = gst_structure_copy(gst_caps_get_structure(treated.get(), i));
      scale_raster(fields, settings.output, rate, downstream);
      gst_caps_append_structure_full(scaled.get(), fields, gst_caps_features_new_any());
    }
  }
  return within(scaled.get(), downstream ? outputs : inputs);
}

}  // namespace

CapsPtr other_side_caps(const Settings& settings, GstPadDirection from, GstCaps* caps) {
  if (settings.mode == FieldMode::kDisabled) return CapsPtr(gst_caps_ref(caps));
  const bool downstream = from == GST_PAD_SINK;
  CapsPtr result(gst_caps_new_empty());
  const auto add = [&](CapsPtr more) {
    result.reset(gst_caps_merge(result.release(), more.release()));
  };
  const CapsPtr progressive = within(caps, "video/x-raw(ANY), interlace-mode=progressive");
  if (!settings.takes_all()) add(within(progressive.get(), treatable_template()));

  const std::string inputs = treatable_template();
  const std::string outputs = treatable_template(2 * kMaxPictureSize);
  const CapsPtr readable = within(caps, downstream ? inputs : outputs);
  for (const char* features : {"", "(meta:GstVideoOverlayComposition)",
                               "(memory:SystemMemory, meta:GstVideoOverlayComposition)"}) {
    add(within(treated_caps(settings, downstream, readable.get(), features).get(),
               downstream ? outputs : inputs));
  }
  if (settings.mode == FieldMode::kAuto) add(within(caps, gpu_template()));
  if (!settings.takes_all()) add(CapsPtr(gst_caps_ref(progressive.get())));
  return result;
}

CapsPtr output_caps(const Settings& settings, const Stream& in, RateRatio rate) {
  CapsPtr caps = in.copy_caps();
  GstStructure* fields = gst_caps_get_structure(caps.get(), 0);
  if (settings.output == Raster::kInterlaced) {
    set_interlace_mode(caps.get(), GST_VIDEO_INTERLACE_MODE_INTERLEAVED);
    gst_structure_set(fields, "pixel-aspect-ratio", GST_TYPE_FRACTION, in.video.par_n,
                      in.video.par_d, nullptr);
    if (settings.order != FieldOrderChoice::kAuto)
      gst_structure_remove_field(fields, "field-order");
  } else {
    set_interlace_mode(caps.get(), GST_VIDEO_INTERLACE_MODE_PROGRESSIVE);
  }
  scale_raster(fields, settings.output, rate, true);
  return caps;
}

}  // namespace scanline::gst::linedouble
