// What flows through a pad, read from its caps; and the caps that the elements offer.
#pragma once

#include <gst/video/video.h>

#include <initializer_list>
#include <optional>
#include <string>

#include "common/composite/format.h"
#include "gst/shared/handles.h"

namespace scanline::gst {

inline constexpr int kMaxPictureSize = 8192;  // In either direction.

// Template caps for pictures in these formats, as whole frames or as one field a buffer.
std::string picture_template(const std::string& formats, int max_height = kMaxPictureSize);
// Every format that the core can work on, 8-bit YUV first.
std::string picture_formats();
inline std::string picture_template() { return picture_template(picture_formats()); }
// The part of `caps` that `limit` allows. A limit is parsed once and kept, so it must be one of a
// few.
CapsPtr within(GstCaps* caps, const std::string& limit);
// Pictures in GPU memory, which picture-to-picture elements pass on untreated.
std::string gpu_template();
// For an element that gives out the pictures' own format: its template, and the part of `caps` that
// it takes. Besides picture_template(), those are pictures with overlays still to be drawn on them,
// GPU memory, `more`, and in any format and with any feature the video that it has no need to read.
enum class Unread { kNone, kProgressive, kAll };
std::string same_format_template(int max_height = kMaxPictureSize);
CapsPtr same_format_caps(GstCaps* caps, Unread unread, const std::string& more = "");
std::string treatable_template(int max_height = kMaxPictureSize);

struct Stream {
  explicit Stream(GstCaps* fixed_caps);  // Throws DataError if they make no sense.

  const GstStructure* fields() const { return gst_caps_get_structure(caps.get(), 0); }
  bool interlaced() const { return video.interlace_mode != GST_VIDEO_INTERLACE_MODE_PROGRESSIVE; }
  bool alternate() const { return video.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE; }
  // How long this many fields last, or GST_CLOCK_TIME_NONE at a variable rate.
  GstClockTime field_time(uint64_t count) const;
  // A copy of the caps, to make the output's from.
  CapsPtr copy_caps() const { return CapsPtr(gst_caps_copy(caps.get())); }

  CapsPtr caps;
  GstVideoInfo video;  // For composite, only the rate, interlacing and size in bytes are set.
  std::optional<CompositeFormat> composite;
  PictureFormat format;
  bool on_gpu = false;
  bool foreign = false;  // In GPU memory, or of a format or size that the core cannot read.
};

// A copy of `caps` without these fields, for the answer to a caps query.
CapsPtr without_fields(const GstCaps* caps, std::initializer_list<const char*> names);

// Makes fixed caps that had one field a buffer describe whole frames.
void set_interlace_mode(GstCaps* caps, GstVideoInterlaceMode mode);

}  // namespace scanline::gst
