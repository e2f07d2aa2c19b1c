// video/x-composite: a buffer holds one frame's planes (common/composite/format.h), back to back,
// as little-endian words with no padding.
#pragma once

#include <string>

#include "common/composite/format.h"
#include "gst/shared/handles.h"

namespace scanline::gst {

inline constexpr const char* kCompositeMediaType = "video/x-composite";

// The systems whose subcarrier is on the grid of samples; and all of them.
std::string composite_template();
std::string any_composite_template();
CapsPtr composite_caps(const CompositeFormat& format);

// Fields that are absent take the system's standard values. Throws DataError.
CompositeFormat parse_composite_caps(const GstCaps* caps);

size_t composite_frame_bytes(const CompositeFormat& format);
Picture composite_picture(const CompositeFormat& format, uint8_t* frame);

}  // namespace scanline::gst
