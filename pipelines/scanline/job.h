// One input, to one output or with --split to several.
#pragma once

#include "pipelines/scanline/options.h"
#include "pipelines/scanline/report.h"

namespace scanline::command {

// Adds an outcome for each output, a failed one too, and then throws what it failed by.
void run_job(const Options& options, Notices& notices, Report& report);
// NAME-01.EXT
std::string numbered_name(const std::string& path, int number, int count);

}  // namespace scanline::command
