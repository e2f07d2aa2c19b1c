#pragma once

#include <string>
#include <vector>

namespace scanline {

// Reads a property's list of finite numbers or fractions such as 1/3, the same in any locale.
// Commas, semicolons, spaces and brackets part them. Throws SettingError.
std::vector<double> parse_numbers(const std::string& property, const std::string& text);

}  // namespace scanline
