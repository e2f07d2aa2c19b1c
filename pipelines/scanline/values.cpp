#include "pipelines/scanline/values.h"

#include <glib.h>

#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <filesystem>

namespace scanline::command {
namespace {

// Over 100 days, and well inside what a Time holds.
constexpr double kMostSeconds = 1e7;

std::optional<double> number_of(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc() || end != text.end() || !std::isfinite(number)) return std::nullopt;
  return number;
}

// Empty unless every part is a number that is not negative.
std::vector<double> numbers_of(std::string_view text, const char* separators) {
  std::vector<double> numbers;
  for (size_t start = 0; start <= text.size();) {
    const size_t end = std::min(text.find_first_of(separators, start), text.size());
    const auto number = number_of(text.substr(start, end - start));
    if (!number || *number < 0 || *number > kMostSeconds) return {};
    numbers.push_back(*number);
    start = end + 1;
  }
  return numbers;
}

[[noreturn]] void refuse(const std::string& wanted, const std::string& text) {
  throw UsageError("needs " + wanted + ", not " + in_quotes(text));
}

}  // namespace

int read_choice(const std::string& text, std::initializer_list<const char*> words) {
  for (size_t index = 0; index < words.size(); ++index) {
    if (text == words.begin()[index]) return static_cast<int>(index);
  }
  refuse("one of " + joined({words.begin(), words.end()}, ", "), text);
}

double read_number(const std::string& text, double low, double high) {
  const auto number = number_of(text);
  if (!number || *number < low || *number > high) {
    refuse("a number from " + number_text(low, 3) + " to " + number_text(high, 3), text);
  }
  return *number;
}

int read_integer(const std::string& text, int low, int high) {
  const double number = read_number(text, low, high);
  if (number != std::floor(number)) refuse("a whole number", text);
  return static_cast<int>(number);
}

Time read_time(const std::string& text) {
  const std::vector<double> parts = numbers_of(text, ":");
  double seconds = 0;
  for (const double part : parts) seconds = 60 * seconds + part;
  if (parts.empty() || parts.size() > 3 || seconds > kMostSeconds) {
    refuse("a number of seconds or hh:mm:ss.s", text);
  }
  return std::llround(seconds * kSecond);
}

AVRational read_aspect(const std::string& text) {
  constexpr double kWidest = 10;
  const std::vector<double> parts = numbers_of(text, ":/");
  const double ratio = parts.size() == 1 ? parts[0] : parts.size() == 2 ? parts[0] / parts[1] : 0;
  if (!(ratio >= 1 / kWidest && ratio <= kWidest)) refuse("a shape such as 4:3 or 1.85", text);
  return av_d2q(ratio, 10000);
}

Crop read_crop(const std::string& text) {
  const std::vector<double> parts = numbers_of(text, ":x+");
  std::array<int, 4> whole{};
  bool fits = parts.size() == whole.size();
  for (size_t i = 0; fits && i < whole.size(); ++i) {
    whole[i] = static_cast<int>(parts[i]);
    fits = whole[i] == parts[i];
  }
  if (!fits || whole[0] == 0 || whole[1] == 0) refuse("WIDTH:HEIGHT:LEFT:TOP in pixels", text);
  return {whole[0], whole[1], whole[2], whole[3]};
}

OutsideSound read_sound(const std::string& text) {
  const size_t at = text.rfind('@');
  std::error_code ignored;
  if (at == std::string::npos || std::filesystem::exists(text, ignored)) return {text};
  const auto delay = number_of(std::string_view(text).substr(at + 1));
  if (!delay || std::abs(*delay) > kMostSeconds) return {text};
  return {text.substr(0, at), std::llround(*delay * kSecond)};
}

std::string number_text(double number, int decimals) {
  std::array<char, 64> digits{};
  std::snprintf(digits.data(), digits.size(), "%.*f", decimals, number);
  std::string text = digits.data();
  if (decimals > 0) text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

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

std::string count_text(int64_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

std::string in_quotes(const std::string& path) {
  std::string text = "'";
  // A control character would break the line, or command the terminal.
  for (const char letter : path) text += g_ascii_iscntrl(letter) ? '?' : letter;
  return text + "'";
}

std::string joined(const std::vector<std::string>& parts, const std::string& between) {
  std::string text;
  for (const std::string& part : parts) text += (text.empty() ? "" : between) + part;
  return text;
}

}  // namespace scanline::command
