// What is to be done to the pictures: the steps that the table's rules give.
#pragma once

#include "gst/chain/stage.h"

namespace scanline::chain {

struct Plan {
  struct Entry {
    const Stage* stage;
    Step step;
  };

  Shape takes;
  std::vector<Entry> entries;  // None leaves the pictures alone.
  Shape makes;

  std::vector<std::string> words() const;
  std::string launch() const;  // " ! element property=value" for each, to paste into a shell.
};

// Throws SettingError for a wish that cannot be met.
Plan make_plan(const Findings& findings, const Wishes& wishes);

}  // namespace scanline::chain
