// Every file that the command has read, or may read: none of them is ever replaced.
#pragma once

#include <string>

namespace scanline::command {

// Both go by the file itself, under whatever name or link. A path with no file counts for nothing.
void note_read(const std::string& path);
bool was_read(const std::string& path);

}  // namespace scanline::command
