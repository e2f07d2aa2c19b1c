#include "pipelines/scanline/job.h"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "pipelines/scanline/media/files_read.h"
#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/transfer.h"

namespace scanline::command {
namespace {

namespace fs = std::filesystem;

// Only a whole file ever has the name.
bool finished_already(const Options& options, const std::string& path) {
  std::error_code ignored;
  return options.input.in_batch && !options.output.force && fs::is_regular_file(path, ignored) &&
         !fs::is_empty(path, ignored) && !was_read(path);
}

// Each runs up to the next, so that nothing falls between them.
std::vector<Part> parts_of(const Study& study) {
  const Part whole{.output = study.options.output, .from = study.from, .to = study.to};
  if (!study.options.split) return {whole};
  std::vector<Chapter> chapters = study.contents.chapters;
  std::ranges::sort(chapters, {}, &Chapter::start);
  const Time duration = study.contents.duration;
  const Time end = std::min(whole.to, duration > 0 ? duration : kForever);
  const Time frame = frames_time(1, rational(study.plan.makes.rate));
  std::vector<Part> parts = {whole};
  for (const Chapter& chapter : chapters) {
    if (chapter.start > end - frame + kRounding) break;
    // What comes before the first chapter goes with it.
    if (&chapter != &chapters.front() &&
        chapter.start > parts.back().from.value_or(0) + frame - kRounding) {
      parts.back().to = chapter.start;
      parts.emplace_back(whole).from = chapter.start;
    }
    parts.back().tags = chapter.own;
    parts.back().tags.insert(chapter.tags.begin(), chapter.tags.end());
  }
  for (int n = 0; n < std::ssize(parts); ++n) {
    parts[n].output.path = numbered_name(whole.output.path, n + 1, static_cast<int>(parts.size()));
    parts[n].has_chapters = false;
  }
  return parts;
}

void check_place(const Options& options, const OutputSettings& output, const Report& report) {
  if ((output.verify || options.split) && is_written_directly(output.path)) {
    throw UsageError("--verify and --split need a file to write to, not a pipe");
  }
  if (!(options.input.in_batch && options.dry_run)) check_output(output, !options.dry_run);
  report.check_apart(output.path);
}

void remove_partial_files(const std::string& output) {
  std::error_code ignored;
  std::string name = with_suffix(output, ".partial");
  for (int n = 2; !was_read(name) && fs::remove(name, ignored); ++n) {
    name = with_suffix(output, ".partial-" + std::to_string(n));
  }
}

}  // namespace

std::string numbered_name(const std::string& path, int number, int count) {
  std::string digits = std::to_string(number);
  digits.insert(0, std::max<size_t>(std::to_string(count).size(), 2) - digits.size(), '0');
  return with_suffix(path, "-" + digits);
}

void run_job(const Options& options, Notices& notices, Report& report) {
  Outcome outcome{
      .input = options.input.path, .output = options.output.path, .title = options.input.title};
  const Outcome fresh = outcome;
  const auto conclude = [&](Outcome::Status status) {
    outcome.status = status;
    outcome.record = notices.take_record();
    report.add(std::exchange(outcome, fresh));
  };
  const auto skips = [&](const std::string& path) {
    outcome.output = path;
    if (!finished_already(options, path)) return false;
    notices.tell(in_quotes(path) + " is finished already.");
    conclude(Outcome::Status::kSkipped);
    return true;
  };
  try {
    if (!options.split && skips(options.output.path)) return;
    choose_target(options.output);
    Study study(options, notices);
    if (!options.split || is_written_directly(options.output.path))
      check_place(options, options.output, report);
    study.look(true);
    const std::vector<Part> parts = parts_of(study);
    for (const Part& part : parts) {
      if (!finished_already(options, part.output.path)) check_place(options, part.output, report);
    }
    bool told = false;
    for (const Part& part : parts) {
      if (skips(part.output.path)) continue;
      Transfer transfer(study, part);
      if (!std::exchange(told, true)) transfer.tell_plan();
      transfer.run(outcome);
      if (options.input.in_batch && !options.dry_run) remove_partial_files(part.output.path);
      conclude(Outcome::Status::kDone);
    }
  } catch (const std::exception& error) {
    outcome.error = cause_of(error);
    conclude(Outcome::Status::kFailed);
    throw;
  }
}

}  // namespace scanline::command
