// Values as users are told them.
#pragma once

#include "gst/chain/words.h"
#include "pipelines/scanline/av/av.h"

namespace scanline::command {

using chain::count_text;
using chain::joined;
using chain::listed;
using chain::number_text;

std::string rate_text(AVRational rate);
std::string ratio_text(AVRational ratio, char between = ':');
std::string clock_text(Time time);
std::string seconds_text(Time length);           // "0.032 seconds"
std::string in_quotes(const std::string& path);  // For messages.
// A file's URI: one word to the shell and to gst-launch-1.0, whatever the name holds.
std::string uri_word(const std::string& path);

}  // namespace scanline::command
