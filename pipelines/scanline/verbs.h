// What each verb does. All throw UsageError or DataError.
#pragma once

#include "pipelines/scanline/options.h"

namespace scanline::command {

// Read before and after the wanted pictures, so that they come out as in a run of the whole file.
inline constexpr Time kContext = kSecond / 2;

// The whole command. Gives its exit status.
int run(const std::vector<std::string>& words);

void write_video(Options options);  // restore and export
void write_preview(Options options);
void write_still(const Options& options);

}  // namespace scanline::command
