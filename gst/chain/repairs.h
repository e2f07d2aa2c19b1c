// The list that --repair and autorestore's `repair` take.
#pragma once

#include "gst/chain/wishes.h"

namespace scanline::chain {

// "auto", "off", or names between commas; "auto,-spots" leaves one out. Throws SettingError.
std::map<std::string, Use> read_repairs(const std::string& list);

}  // namespace scanline::chain
