// Values as users type them. All throw UsageError.
#pragma once

#include <initializer_list>

#include "gst/chain/wishes.h"
#include "pipelines/scanline/media/failures.h"
#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/sound/settings.h"

namespace scanline::command {

// Its place among `words`.
int read_choice(const std::string& text, std::initializer_list<const char*> words);
double read_number(const std::string& text, double low, double high);
int read_integer(const std::string& text, int low, int high);
Time read_time(const std::string& text);  // Seconds, or [hh:]mm:ss.s
AVRational read_aspect(const std::string& text);
AVRational read_rate(const std::string& text);
chain::Size read_size(const std::string& text);
chain::Area read_crop(const std::string& text);
OutsideSound read_sound(const std::string& text);

}  // namespace scanline::command
