// The files that a playlist names.
#pragma once

#include <string>

namespace scanline::command {

// Notes each as read. FFmpeg opens them only as it comes to them, and tells nobody.
void note_playlist(const std::string& path, int depth = 0);

}  // namespace scanline::command
