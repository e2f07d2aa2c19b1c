#include <algorithm>

#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/output/png.h"
#include "pipelines/scanline/sheet.h"
#include "pipelines/scanline/transfer.h"
#include "pipelines/scanline/verbs.h"

namespace scanline::command {
namespace {

constexpr Time kClipLength = 5 * kSecond;

void write_sheet(Study& study) {
  study.tell("a sheet of before and after");
  if (study.options.dry_run) return;
  write_png(study.options.output, *square_rgb(draw_sheet(study)));
  study.notices.tell("Wrote " + in_quotes(study.options.output.path) + ".");
}

// Unless it is told where, a third of the way in: a tape's start is seldom like the rest.
void write_clip(const Study& study) {
  const Time end = std::min(study.to, study.contents.duration);
  const Time usual = study.from.value_or(std::max<Time>(end - kClipLength, 0) / 3);
  const Time from = study.options.at.value_or(usual);
  const Part part{.output = study.options.output,
                  .from = from,
                  .to = std::min(from + kClipLength, study.to),
                  .has_chapters = false};
  Transfer transfer(study, part);
  transfer.tell_plan();
  Outcome outcome;
  transfer.run(outcome);
}

}  // namespace

void write_preview(Options options) {
  const bool sheet = asks_for_png(options.output);
  if (!sheet) choose_target(options.output);
  // Blank tape may take minutes to read through, and the sheet passes it over anyway.
  options.trim = false;
  options.output.verify = false;
  Notices notices(options.messages);
  Study study(options, notices);
  check_output(options.output, !options.dry_run);
  study.look(false);
  sheet ? write_sheet(study) : write_clip(study);
}

}  // namespace scanline::command
