#include "pipelines/scanline/verbs.h"

#include <cstdio>

#include "pipelines/scanline/account.h"

namespace scanline::command {
namespace {

void dispatch(const Options& options) {
  catch_interrupts();
  start_av(options.messages.verbose);
  if (options.verb == Verb::kInspect) {
    const std::unique_ptr<Source> source = open_source(options.input);
    const Findings findings = survey(*source, options.wishes);
    print_inspection(options, source->contents(), findings, plan_for(findings, options.wishes));
  } else if (options.verb == Verb::kStill) {
    write_still(options);
  } else if (options.verb == Verb::kPreview) {
    write_preview(options);
  } else {
    write_video(options);
  }
}

}  // namespace

int run(const std::vector<std::string>& words) {
  try {
    if (const std::optional<Options> options = parse_options(words)) dispatch(*options);
    if (std::fflush(stdout) != 0) check(AVERROR(errno), "cannot write to standard output");
    return 0;
  } catch (const UsageError& error) {
    std::fprintf(stderr, "scanline: %s (see scanline --help)\n", error.what());
    return 2;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "scanline: %s\n", cause_of(error).c_str());
    return 1;
  }
}

}  // namespace scanline::command
