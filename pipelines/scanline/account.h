// The findings and the plan, in words and in JSON.
#pragma once

#include "pipelines/scanline/options.h"
#include "pipelines/scanline/survey/survey.h"

namespace scanline::command {

// One line each.
std::string found_text(const Findings& findings);
std::string plan_text(const chain::Plan& plan);
std::string launch_line(const Contents& contents, const chain::Plan& plan);

void print_inspection(const Options& options, const Contents& contents, const Findings& findings,
                      const chain::Plan& plan);

}  // namespace scanline::command
