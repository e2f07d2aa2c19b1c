// The ways in which work ends early, besides a DataError.
#pragma once

#include "common/base/errors.h"

namespace scanline::command {

// A wrong call: status 2.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The same message, about the option that has the property's name.
std::string as_option(const SettingError& error);

// After this, the first Ctrl-C or request to end only sets interrupted(); a second one kills.
void catch_interrupts();
bool interrupted();

}  // namespace scanline::command
