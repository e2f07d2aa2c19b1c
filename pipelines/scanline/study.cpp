#include "pipelines/scanline/study.h"

#include <cstdio>

#include "pipelines/scanline/account.h"
#include "pipelines/scanline/media/files_read.h"
#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/survey/trim.h"

namespace scanline::command {

Study::Study(const Options& options, Notices& notices)
    : options(options),
      notices(notices),
      source(open_source(options.input)),
      contents(source->contents()),
      from(options.from),
      to(options.to) {
  for (const OutsideSound& sound : options.sound.outside) note_read(sound.path);
  if (options.trim && contents.piped) {
    throw UsageError(
        "--trim has to see the end first, which a pipe does not allow; give a file, or --from and "
        "--to");
  }
}

std::optional<std::map<int, SoundFindings>> Study::listen() {
  for (;;) {
    Audition audition(contents, true);
    const Source::Skim skim = source->skim({from.value_or(0), to}, [&](const AVPacket& packet) {
      audition.hear(packet);
      if (packet.pts != kNoTime) notices.preparing("Listening to the sound", packet.pts);
    });
    if (interrupted()) throw DataError("stopped before any work");
    if (skim == Source::Skim::kNotDone) return std::nullopt;
    if (skim == Source::Skim::kDone) return audition.finish();
  }
}

void Study::trim() {
  const Range asked{from.value_or(0), to};
  const Range left = recorded_part(*source, asked, silent, notices);
  if (left.from > asked.from) {
    from = left.from;
    trimmed_.push_back("up to " + clock_text(left.from));
    notices.record({"trimmed", asked.from, left.from, "Blank tape at the start is left out."});
  }
  if (left.to < asked.to) {
    to = left.to;
    trimmed_.push_back("from " + clock_text(to) + " on");
    notices.record({"trimmed", to, std::max(to, std::min(asked.to, contents.duration)),
                    "Blank tape at the end is left out."});
  }
}

void Study::look(bool thorough) {
  auto sounds = thorough ? listen() : std::nullopt;
  findings = survey(*source, options.wishes);
  if (sounds) {
    sounds->merge(findings.sounds);
    findings.sounds = std::move(*sounds);
  }
  plan = plan_for(findings, options.wishes);
  if (options.trim) trim();
}

void Study::tell(const std::string& result) const {
  const std::string account =
      "Found " + found_text(findings) + "\nWill " + plan_text(plan) + ", and write " + result + ".";
  if (options.dry_run) {
    std::printf("%s\n%s\n", account.c_str(), launch_line(contents, plan).c_str());
    std::fflush(stdout);
  } else {
    notices.tell(account);
  }
  notices.figures(storage_text(findings));
  for (const chain::Stage& stage : chain::stages()) {
    const chain::Reading& reading = findings.reading(stage.name);
    if (reading.found && !reading.measure.empty())
      notices.figures("Measured " + reading.fault + ": " + reading.measure + ".");
  }
  if (!trimmed_.empty())
    notices.say("The tape is blank " + listed(trimmed_) + ", which is left out.");
  for (const std::string& note : contents.notes) notices.say(note);
  for (const std::string& line : advice_for(options, contents, findings)) notices.say(line);
}

}  // namespace scanline::command
