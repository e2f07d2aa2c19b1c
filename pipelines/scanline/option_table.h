// The verbs and the options, for the parser, --help and the man page.
#pragma once

#include <span>

#include "pipelines/scanline/options.h"

namespace scanline::command {

constexpr unsigned bit_of(Verb verb) { return 1U << static_cast<int>(verb); }
inline constexpr unsigned kEveryVerb = ~0U;

struct VerbText {
  const char* name;
  const char* operands;
  const char* help;
};
std::span<const VerbText> verb_table();  // In the order of Verb.

struct Option {
  const char* name;
  const char* value;  // Empty if it takes none.
  unsigned verbs;
  const char* help;  // One line, with the default first or in brackets.
  const char* more;  // Sentences that the man page adds.
  void (*set)(Options&, const std::string&);
};

struct OptionGroup {
  const char* title;
  std::vector<Option> options;
  bool of_captures = false;
};
std::span<const OptionGroup> option_table();  // The commonest first.

}  // namespace scanline::command
