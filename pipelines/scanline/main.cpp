#include <cstdio>

#include "pipelines/scanline/account.h"
#include "pipelines/scanline/verbs.h"

namespace scanline::command {

void inspect(const Options& options) {
  const std::unique_ptr<Source> source = open_source(options);
  const Findings findings = survey(*source, options);
  print_inspection(options, source->contents(), findings, plan_treatment(findings, options));
}

namespace {

void run(const std::vector<std::string>& words) {
  if (const std::optional<Options> options = parse_options(words)) {
    catch_interrupts();
    start_av(options->verbose);
    const Verb verb = options->verb;
    (verb == Verb::kInspect ? inspect : verb == Verb::kStill ? write_still : write_video)(*options);
  }
  if (std::fflush(stdout) != 0) check(AVERROR(errno), "cannot write to standard output");
}

}  // namespace
}  // namespace scanline::command

int main(int argc, char** argv) {
  try {
    scanline::command::run({argv + 1, argv + argc});
    return 0;
  } catch (const scanline::command::UsageError& error) {
    std::fprintf(stderr, "scanline: %s (see scanline --help)\n", error.what());
    return 2;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "scanline: %s\n", error.what());
    return 1;
  }
}
