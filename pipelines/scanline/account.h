// The findings and the plan, in words and in JSON.
#pragma once

#include "pipelines/scanline/options.h"
#include "pipelines/scanline/survey/survey.h"

namespace scanline::command {

class Json;

void write_readings(Json& json, const std::map<std::string, chain::Reading>& readings);

// One line each.
std::string found_text(const Findings& findings);
std::string storage_text(const Findings& findings);  // The same in an engineer's words.
std::string plan_text(const chain::Plan& plan);
std::string launch_line(const Contents& contents, const chain::Plan& plan);

// Sentences, about what the command would not mend unasked.
std::vector<std::string> advice_for(const Options& options, const Contents& contents,
                                    const Findings& findings);

void print_inspection(const Options& options, const Contents& contents, const Findings& findings,
                      const chain::Plan& plan);

}  // namespace scanline::command
