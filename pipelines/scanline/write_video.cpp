// restore and export: one file, every title of a disc, or a whole folder.
#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <set>

#include "pipelines/scanline/box.h"
#include "pipelines/scanline/input/disc.h"
#include "pipelines/scanline/job.h"
#include "pipelines/scanline/media/files_read.h"
#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/output/output_file.h"
#include "pipelines/scanline/output/profile.h"
#include "pipelines/scanline/verbs.h"

namespace scanline::command {
namespace {

namespace fs = std::filesystem;
using Status = Outcome::Status;

// A power cut then loses little of the report, and a thousand short files do not each rewrite it.
constexpr std::chrono::seconds kSaveEvery(10);

struct Task {
  std::string input;
  std::string output;
  int title = 0;
  double weight = 0;
  std::string fault;
};

void add_titles(std::vector<Task>& tasks, const Task& disc, bool always_numbered) {
  std::vector<DiscTitle> titles;
  try {
    titles = disc_titles(disc.input);
  } catch (const DataError&) {
    return tasks.push_back(disc);  // Whose job says why.
  }
  int64_t bytes = 1;
  for (const DiscTitle& title : titles) bytes += title.bytes;
  for (const DiscTitle& title : titles) {
    const bool alone = titles.size() == 1 && !always_numbered;
    tasks.push_back({disc.input, alone ? disc.output : numbered_name(disc.output, title.number, 0),
                     title.number,
                     disc.weight * static_cast<double>(title.bytes) / static_cast<double>(bytes)});
  }
}

// A disc's folder may be one input, or a box with one thing in it.
bool is_folder_run(const Options& options) {
  std::error_code ignored;
  const std::string& output = options.output.path;
  if (!is_disc(options.input.path)) return fs::is_directory(options.input.path, ignored);
  const bool named_for_a_kind =
      !options.output.profile.empty() || !options.output.container.empty();
  return fs::is_directory(output, ignored) ||
         !(is_written_directly(output) || is_output_ending(output) ||
           (named_for_a_kind && fs::path(output).has_extension()));
}

std::vector<Task> folder_tasks(const Options& options) {
  const std::string& out = options.output.path;
  std::error_code ignored;
  if (!fs::is_directory(out, ignored) &&
      (out == "-" || fs::exists(out, ignored) || is_output_ending(out))) {
    throw UsageError(in_quotes(options.input.path) + " is a folder, so " + in_quotes(out) +
                     " should be one too");
  }
  if (fs::equivalent(options.input.path, out, ignored)) {
    throw UsageError(
        "the results need a folder of their own, or the next run would take them for tapes; try " +
        in_quotes(fs::path(out) / "done"));
  }
  if (!options.sound.outside.empty())
    throw UsageError("--audio goes with one video, not with a folder");
  OutputSettings each = options.output;
  const std::string ending = "." + usual_ending(each, options.verb == Verb::kExport);
  each.path = "each" + ending;
  choose_target(each);
  std::vector<Task> tasks;
  for (const BoxItem& item : list_box(options.input.path, out, options.split)) {
    note_read(item.input);
    const Task task{item.input, fs::path(out) / (item.name + ending), options.input.title,
                    static_cast<double>(item.bytes), item.fault};
    item.disc&& task.title == 0 ? add_titles(tasks, task, false) : tasks.push_back(task);
  }
  if (tasks.empty()) {
    throw DataError("there is no video below " + in_quotes(options.input.path) +
                    "; for numbered pictures, give their pattern, as scan_%04d.dpx");
  }
  return tasks;
}

void make_folder(const fs::path& folder, std::set<fs::path>& ready) {
  if (!ready.insert(folder).second) return;
  std::error_code failure;
  fs::create_directories(folder, failure);
  if (failure)
    throw DataError("cannot make the folder " + in_quotes(folder) + ": " + failure.message());
  remove_abandoned_drafts(folder);
}

// Says whether it has succeeded.
bool run_task(const Task& task, Options options, std::set<fs::path>& folders, Notices& notices,
              Report& report) {
  options.input.path = task.input;
  options.input.title = task.title;
  options.input.every_title = true;
  options.output.path = task.output;
  options.output.never_partial = true;
  const int failures = report.count(Status::kFailed);
  try {
    if (!task.fault.empty())
      throw DataError("cannot read " + in_quotes(task.input) + ": " + task.fault);
    if (options.input.in_batch && !options.dry_run)
      make_folder(fs::path(task.output).parent_path(), folders);
    run_job(options, notices, report);
    return true;
  } catch (const std::exception& error) {
    if (report.count(Status::kFailed) == failures) {
      report.add({.input = task.input, .output = task.output, .error = cause_of(error)});
    }
    std::fprintf(stderr, "scanline: %s: %s\n", in_quotes(task.input).c_str(),
                 cause_of(error).c_str());
    return false;
  }
}

void run_tasks(const std::vector<Task>& tasks, const Options& options, Notices& notices,
               Report& report) {
  double total = 0;
  for (const Task& task : tasks) total += task.weight + 1;
  std::set<fs::path> folders;
  std::vector<std::string> failed;
  auto saved = std::chrono::steady_clock::now();
  double before = 0;
  size_t reached = 0;
  for (; reached < tasks.size() && !interrupted(); ++reached) {
    const Task& task = tasks[reached];
    const std::string label =
        "[" + std::to_string(reached + 1) + "/" + std::to_string(tasks.size()) + "] ";
    const std::string name =
        in_quotes(task.input) + (task.title > 0 ? ", title " + std::to_string(task.title) : "");
    notices.tell(label + name);
    notices.begin({label, before / total, (task.weight + 1) / total});
    before += task.weight + 1;
    if (!run_task(task, options, folders, notices, report)) failed.push_back(name);
    if (std::chrono::steady_clock::now() - saved < kSaveEvery) continue;
    saved = std::chrono::steady_clock::now();
    try {
      report.save();
    } catch (const DataError&) {
      continue;  // It is tried again at the end, and a failure is told then.
    }
  }
  notices.tell(std::to_string(report.count(Status::kDone)) +
               (options.dry_run ? " would be done, " : " done, ") +
               std::to_string(report.count(Status::kSkipped)) + " finished already, " +
               std::to_string(report.count(Status::kFailed)) + " failed" +
               (reached < tasks.size()
                    ? ", " + std::to_string(tasks.size() - reached) + " not begun."
                    : "."));
  report.save();
  if (interrupted() && (reached < tasks.size() || !failed.empty())) {
    throw DataError(options.input.in_batch ? "stopped; the same command carries on from here"
                                           : "stopped");
  }
  if (!failed.empty()) throw DataError("not done: " + joined(failed, "; "));
}

}  // namespace

void write_video(Options options) {
  Notices notices(options.messages);
  options.input.in_batch = is_folder_run(options);
  std::vector<Task> tasks;
  if (options.input.in_batch) {
    tasks = folder_tasks(options);
    // The report may be meant to go in it.
    std::error_code ignored;
    if (!options.dry_run) fs::create_directories(options.output.path, ignored);
  } else if (options.input.every_title && is_disc(options.input.path)) {
    choose_target(options.output);
    if (is_written_directly(options.output.path))
      throw UsageError("--title all needs a file's name, not a pipe");
    add_titles(tasks, {.input = options.input.path, .output = options.output.path, .weight = 1e9},
               true);
  }
  Report report(options.dry_run ? "" : options.report);
  if (!tasks.empty()) return run_tasks(tasks, options, notices, report);
  try {
    run_job(options, notices, report);
  } catch (const UsageError&) {
    throw;
  } catch (const std::exception&) {
    report.save();
    throw;
  }
  report.save();
}

}  // namespace scanline::command
