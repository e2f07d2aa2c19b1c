#include "gst/chain/words.h"

#include <algorithm>
#include <array>

#include "gst/shared/handles.h"

namespace scanline::chain {

std::string number_text(double number, int decimals) {
  std::array<char, G_ASCII_DTOSTR_BUF_SIZE> digits{};
  const std::string format = "%." + std::to_string(decimals) + "f";
  std::string text = g_ascii_formatd(digits.data(), digits.size(), format.c_str(), number);
  if (decimals > 0) text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

std::string count_text(int64_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

std::string joined(const std::vector<std::string>& parts, const std::string& between) {
  std::string text;
  for (const std::string& part : parts) text += (text.empty() ? "" : between) + part;
  return text;
}

std::string listed(std::vector<std::string> parts) {
  if (parts.size() < 2) return joined(parts, "");
  const std::string last = parts.back();
  parts.pop_back();
  return joined(parts, ", ") + " and " + last;
}

std::string launch_value(const std::string& text) {
  const auto plain = [](char letter) { return g_ascii_isalnum(letter) || letter == '-'; };
  if (!text.empty() && std::ranges::all_of(text, plain)) return text;
  std::string quoted = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += letter;
  }
  return gst::take_string(g_shell_quote((quoted + "\"").c_str()));
}

}  // namespace scanline::chain
