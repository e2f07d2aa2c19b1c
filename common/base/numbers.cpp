#include "common/base/numbers.h"

#include <charconv>
#include <cmath>
#include <string_view>

#include "common/base/errors.h"

namespace scanline {
namespace {

// NaN unless the whole word is a number.
double parse_number(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  return error == std::errc{} && end == word.data() + word.size() ? value : NAN;
}

}  // namespace

std::vector<double> parse_numbers(const std::string& property, const std::string& text) {
  constexpr const char* kSeparators = ",; \t\n<>[]()";
  std::vector<double> numbers;
  for (size_t start = 0; (start = text.find_first_not_of(kSeparators, start)) != text.npos;) {
    const std::string word = text.substr(start, text.find_first_of(kSeparators, start) - start);
    const size_t slash = word.find('/');
    const double divisor = slash == word.npos ? 1 : parse_number(word.substr(slash + 1));
    numbers.push_back(parse_number(word.substr(0, slash)) / divisor);
    if (!std::isfinite(numbers.back()))
      throw SettingError(property, "'" + word + "' is not a number");
    start += word.size();
  }
  return numbers;
}

}  // namespace scanline
