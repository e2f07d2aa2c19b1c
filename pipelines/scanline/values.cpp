#include "pipelines/scanline/values.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <filesystem>

#include "gst/shared/stream.h"

namespace scanline::command {
namespace {

// Over 100 days, and well inside what a Time holds.
constexpr double kMaxSeconds = 1e7;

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
    if (!number || *number < 0 || *number > kMaxSeconds) return {};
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
  if (parts.empty() || parts.size() > 3 || seconds > kMaxSeconds) {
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

AVRational read_rate(const std::string& text) {
  constexpr double kFastest = 1000;
  const std::vector<double> parts = numbers_of(text, "/");
  const double rate = parts.size() == 1 ? parts[0] : parts.size() == 2 ? parts[0] / parts[1] : 0;
  if (!(rate >= 1 / kFastest && rate <= kFastest)) refuse("a rate such as 18 or 24000/1001", text);
  // 23.976 and its like are short for a rate in 1001ths.
  const double whole = std::round(rate * 1.001);
  const bool ntsc = rate != whole && whole >= 1 && std::abs(rate * 1.001 / whole - 1) < 2e-4;
  return ntsc ? AVRational{static_cast<int>(whole) * 1000, 1001} : av_d2q(rate, 100000);
}

chain::Size read_size(const std::string& text) {
  const bool height_alone = text.find_first_of("x:") == std::string::npos;
  const std::string numbers =
      height_alone && text.ends_with('p') ? text.substr(0, text.size() - 1) : text;
  const std::vector<double> parts = numbers_of(numbers, "x:");
  const auto fits = [](double part) {
    return part >= 2 && part <= gst::kMaxPictureSize && part == std::floor(part);
  };
  if (parts.empty() || parts.size() > 2 || !std::ranges::all_of(parts, fits)) {
    refuse(
        "a height such as 1080, or WIDTHxHEIGHT, from 2 to " + std::to_string(gst::kMaxPictureSize),
        text);
  }
  return {height_alone ? 0 : static_cast<int>(parts[0]), static_cast<int>(parts.back())};
}

chain::Area read_crop(const std::string& text) {
  const std::vector<double> parts = numbers_of(text, ":x+");
  std::array<int, 4> whole{};
  bool fits = parts.size() == whole.size();
  for (size_t i = 0; fits && i < whole.size(); ++i) {
    whole[i] = static_cast<int>(parts[i]);
    fits = whole[i] == parts[i];
  }
  if (!fits || whole[0] == 0 || whole[1] == 0)
    refuse("auto, or WIDTH:HEIGHT:LEFT:TOP in pixels", text);
  return {whole[0], whole[1], whole[2], whole[3]};
}

OutsideSound read_sound(const std::string& text) {
  const size_t at = text.rfind('@');
  std::error_code ignored;
  if (at == std::string::npos || std::filesystem::exists(text, ignored)) return {text};
  const auto delay = number_of(std::string_view(text).substr(at + 1));
  if (!delay || std::abs(*delay) > kMaxSeconds) return {text};
  return {text.substr(0, at), std::llround(*delay * kSecond)};
}

}  // namespace scanline::command
