// Numbers and lists as users are told them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "gst/chain/shape.h"

namespace scanline::chain {

std::string number_text(double number, int decimals);  // Without trailing zeros, in any locale.
inline std::string rate_text(Fraction rate) { return number_text(rate.value(), 3); }
std::string count_text(int64_t count, const std::string& noun);
std::string joined(const std::vector<std::string>& parts, const std::string& between);
std::string listed(std::vector<std::string> parts);  // "a, b and c"
// A value for a launch line, from which the shell and gst-launch-1.0 each take a layer of quotes.
std::string launch_value(const std::string& text);

}  // namespace scanline::chain
