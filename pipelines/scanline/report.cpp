#include "pipelines/scanline/report.h"

#include <filesystem>
#include <fstream>
#include <iomanip>

#include "pipelines/scanline/account.h"
#include "pipelines/scanline/json.h"
#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/output/output_file.h"

namespace scanline::command {
namespace {

namespace fs = std::filesystem;

// A slip such as `--report tape.avi` must not cost a tape, nor a capture its sidecar.
bool may_replace(const std::string& path) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored) || fs::is_empty(path, ignored)) return true;
  if (path.ends_with(".json") && !path.ends_with(".tbc.json")) return true;
  std::string key;
  char brace = 0;
  std::ifstream(path) >> brace >> std::setw(sizeof("\"files\"") - 1) >> key;
  return brace == '{' && key == "\"files\"";
}

void write_outcome(Json& json, const Outcome& outcome) {
  constexpr std::array kStatuses = {"done", "skipped", "failed"};
  json.text("input", outcome.input);
  if (outcome.title > 0) json.count("title", outcome.title);
  json.text("output", outcome.output);
  json.text("status", kStatuses[static_cast<int>(outcome.status)]);
  if (!outcome.error.empty()) json.text("error", outcome.error);
  if (outcome.verified) {
    json.flag("verified", *outcome.verified);
    json.text("pictures_md5", outcome.pictures_md5);
  }
  if (!outcome.found.empty()) {
    json.text("found", outcome.found);
    write_readings(json, outcome.readings);
    json.texts("done", outcome.done);
    json.texts("assumed", outcome.assumed);
    json.seconds("start", outcome.start);
    json.seconds("duration", outcome.duration);
    json.count("frames", outcome.frames);
  }
  json.texts("notes", outcome.record.lines);
  json.list("events", outcome.record.events, [&](const Event& event) {
    json.object(nullptr, [&] {
      json.text("kind", event.kind);
      json.seconds("from", event.from);
      json.seconds("to", event.to);
      json.text("text", event.text);
    });
  });
}

}  // namespace

Report::Report(std::string path) : path_(std::move(path)) {
  if (path_.empty()) return;
  if (!may_replace(path_))
    throw DataError(in_quotes(path_) +
                    " exists, and is not a report; give --report a name that ends in .json");
  check_output({.path = path_, .force = true}, false);
}

void Report::check_apart(const std::string& output) const {
  if (path_.empty()) return;
  check_output({.path = path_, .force = true}, false);
  std::error_code ignored;
  if (fs::weakly_canonical(fs::absolute(path_), ignored) ==
      fs::weakly_canonical(fs::absolute(output), ignored)) {
    throw UsageError("--report needs a name of its own, not the output's");
  }
}

void Report::add(Outcome outcome) {
  ++counts_[static_cast<int>(outcome.status)];
  if (!path_.empty()) outcomes_.push_back(std::move(outcome));
}

void Report::save() const {
  if (path_.empty()) return;
  Json json;
  json.object(nullptr, [&] {
    json.list("files", outcomes_, [&](const Outcome& outcome) {
      json.object(nullptr, [&] { write_outcome(json, outcome); });
    });
    json.text("program", "scanline " SCANLINE_VERSION);
  });
  const std::string text = json.whole() + std::string("\n");
  const OutputSettings settings{.path = path_, .force = true};
  check_output(settings, false);
  write_whole(settings, {reinterpret_cast<const uint8_t*>(text.data()), text.size()});
}

}  // namespace scanline::command
