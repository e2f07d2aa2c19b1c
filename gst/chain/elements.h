// A plan's steps as elements.
#pragma once

#include "gst/chain/stage.h"
#include "gst/shared/handles.h"

namespace scanline::chain {

// Throws SettingError if the element has no such value.
void set_property(GstElement* element, const Property& property);
gst::ObjectPtr<GstElement> make_element(const Step& step);

}  // namespace scanline::chain
