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

// An exception in the user's words.
std::string cause_of(const std::exception& error);

// After this, the first Ctrl-C, request to end or closing of the terminal only sets interrupted().
// A second Ctrl-C kills.
void catch_interrupts();
bool interrupted();

}  // namespace scanline::command
