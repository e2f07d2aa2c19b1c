// --help and the man page, both from the table of options.
#pragma once

#include <string>

namespace scanline::command {

std::string help_text(unsigned verbs);
std::string man_page();

}  // namespace scanline::command
