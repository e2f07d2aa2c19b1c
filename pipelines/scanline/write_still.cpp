#include <cstdio>
#include <utility>

#include "pipelines/scanline/account.h"
#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/output/output_file.h"
#include "pipelines/scanline/output/png.h"
#include "pipelines/scanline/pictures/picture_chain.h"
#include "pipelines/scanline/pictures/rotation.h"
#include "pipelines/scanline/verbs.h"

namespace scanline::command {
namespace {

// The picture that is on show at `at`, or null if the input has ended by then.
FramePtr picture_at(Time at, Source& source, const chain::Plan& plan) {
  FramePtr shown;
  bool passed = false;
  PictureChain chain(plan);
  chain.connect([&](FramePtr picture) {
    passed |= picture->pts > at + kRounding;
    if (!passed || !shown) shown = std::move(picture);
  });
  Notices silent({.quiet = true});
  source.start(at - kContext, silent);
  FramePtr before;  // The last that is too early to matter, unless a gap follows it.
  while (!passed && !interrupted()) {
    Item item = source.read();
    if (!item) break;
    if (!item.picture) continue;
    assume_colour(*item.picture, rational(plan.takes.rate));
    if (item.picture->pts < at - kContext) {
      before = std::move(item.picture);
      continue;
    }
    if (before) chain.push(std::exchange(before, nullptr));
    chain.push(std::move(item.picture));
  }
  if (interrupted()) throw DataError("stopped before the picture was reached");
  chain.finish();
  const bool ended =
      !passed && shown && at + kRounding >= shown->pts + frames_time(1, rational(plan.makes.rate));
  return ended ? nullptr : std::move(shown);
}

}  // namespace

void write_still(const Options& options) {
  if (options.output.path != "-" && !asks_for_png(options.output)) {
    throw UsageError("a still is a PNG, so " + in_quotes(options.output.path) +
                     " should end in .png");
  }
  const std::unique_ptr<Source> source = open_source(options.input);
  check_output(options.output, !options.dry_run);
  const Findings findings = survey(*source, options.wishes);
  const chain::Plan plan = plan_for(findings, options.wishes);
  if (options.dry_run) {
    std::printf("Found %s\n%s\n", found_text(findings).c_str(),
                launch_line(source->contents(), plan).c_str());
    return;
  }
  const Time at = options.at.value_or(0);
  FramePtr picture = picture_at(at, *source, plan);
  if (!picture) {
    throw DataError(in_quotes(options.input.path) + " has no frame at " +
                    number_text(static_cast<double>(at) / kSecond, 3) + " seconds");
  }
  Notices notices(options.messages);
  notices.say("Found " + found_text(findings));
  for (const std::string& line : source->contents().assumed) notices.say(line);
  write_png(options.output, *upright(square_rgb(std::move(picture)), source->contents().display));
}

}  // namespace scanline::command
