// Values as users type them, and as they are told them. The readers throw UsageError.
#pragma once

#include <initializer_list>

#include "pipelines/scanline/options.h"

namespace scanline::command {

// Its place among `words`.
int read_choice(const std::string& text, std::initializer_list<const char*> words);
double read_number(const std::string& text, double low, double high);
int read_integer(const std::string& text, int low, int high);
Time read_time(const std::string& text);  // Seconds, or [hh:]mm:ss.s
AVRational read_aspect(const std::string& text);
Crop read_crop(const std::string& text);
OutsideSound read_sound(const std::string& text);

std::string number_text(double number, int decimals);  // Without trailing zeros.
std::string rate_text(AVRational rate);
std::string ratio_text(AVRational ratio, char between = ':');
std::string clock_text(Time time);
std::string count_text(int64_t count, const std::string& noun);
std::string in_quotes(const std::string& path);  // For messages.
std::string joined(const std::vector<std::string>& parts, const std::string& between);

}  // namespace scanline::command
