// The videos below a folder, and the name that each will get below another.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace scanline::command {

struct BoxItem {
  std::string input;
  std::string name;  // Below the output folder, with no ending. No two are alike, in either case.
  uintmax_t bytes = 0;
  bool disc = false;
  std::string fault;  // Why a folder could not be looked into.
};

// In the order of their paths. `skipped` is a folder not to enter. With `numbers`, any item may
// make NAME-01 and so on, as a disc always may.
std::vector<BoxItem> list_box(const std::string& folder, const std::string& skipped, bool numbers);

}  // namespace scanline::command
