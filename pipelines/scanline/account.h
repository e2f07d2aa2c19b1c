// The findings and the plan, in words and in JSON.
#pragma once

#include "pipelines/scanline/treatment.h"

namespace scanline::command {

// One line each.
std::string found_text(const Findings& findings);
std::string plan_text(const Treatment& treatment);
std::string track_text(const Track& track);
std::string launch_line(const Contents& contents, const Treatment& treatment);

void print_inspection(const Options& options, const Contents& contents, const Findings& findings,
                      const Treatment& treatment);

}  // namespace scanline::command
