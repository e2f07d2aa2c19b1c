#include "pipelines/scanline/media/words.h"

#include <array>
#include <cstdio>

#include "gst/shared/handles.h"

namespace scanline::command {

std::string rate_text(AVRational rate) { return number_text(av_q2d(rate), 3); }

std::string ratio_text(AVRational ratio, char between) {
  return std::to_string(ratio.num) + between + std::to_string(ratio.den);
}

std::string clock_text(Time time) {
  const auto tenths = static_cast<int>((std::max<Time>(time, 0) + kSecond / 20) / (kSecond / 10));
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%d:%02d:%02d.%d", tenths / 36000, tenths / 600 % 60,
                tenths / 10 % 60, tenths % 10);
  return text.data();
}

std::string seconds_text(Time length) {
  return number_text(static_cast<double>(length) / kSecond, 3) + " seconds";
}

std::string in_quotes(const std::string& path) {
  std::string text = "'";
  // A control character would break the line, or command the terminal.
  for (const char letter : path) text += g_ascii_iscntrl(letter) ? '?' : letter;
  return text + "'";
}

std::string uri_word(const std::string& path) {
  const std::string whole = gst::take_string(g_canonicalize_filename(path.c_str(), nullptr));
  return "file://" + gst::take_string(g_uri_escape_string(whole.c_str(), "/", FALSE));
}

}  // namespace scanline::command
