// The two kinds of failure that are the user's to mend.
#pragma once

#include <stdexcept>
#include <string>

namespace scanline {

// A setting that cannot work. The message starts with the property's name.
class SettingError : public std::runtime_error {
 public:
  SettingError(const std::string& property, const std::string& cause)
      : std::runtime_error("Property '" + property + "': " + cause) {}
};

// A file or stream that cannot be read or written. The message names it and the cause.
class DataError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace scanline
