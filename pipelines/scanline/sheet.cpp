#include "pipelines/scanline/sheet.h"

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <filesystem>

#include "pipelines/scanline/account.h"
#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/pictures/canvas.h"
#include "pipelines/scanline/pictures/picture_chain.h"
#include "pipelines/scanline/pictures/side_by_side.h"
#include "pipelines/scanline/pictures/signal.h"
#include "pipelines/scanline/verbs.h"

namespace scanline::command {
namespace {

constexpr int kRows = 4;
constexpr int kTriesARow = 3;
// The stages look at most six frames either way.
constexpr int kRunFrames = 13;
constexpr int kLongestGroup = 300;  // Pictures between key frames, as x264 leaves them.
constexpr int kMinHeight = 480;
constexpr int kMaxHeight = 720;
constexpr int kZoom = 3;
constexpr int kLine = 30;  // Of text, in pixels.
constexpr int kGutter = 6;

struct Run {
  std::vector<FramePtr> frames;
  Time time = 0;  // Of the middle one.
  double interest = 0;

  const AVFrame& middle() const { return *frames[frames.size() / 2]; }
};

// Passes over at most `patience` pictures that come before `earliest`.
Run read_run(Study& study, Time earliest, int patience) {
  Run run;
  SignalJudge judge;
  while (std::ssize(run.frames) < kRunFrames) {
    if (interrupted()) throw DataError("stopped before the sheet was made");
    Item item = study.source->read();
    if (!item) break;
    if (!item.picture || (item.picture->pts < earliest && --patience >= 0)) continue;
    assume_colour(*item.picture, study.findings.stored_rate);
    run.interest += judge.judge(*item.picture) == Signal::kPicture ? judge.interest() : -1;
    run.frames.push_back(std::move(item.picture));
  }
  if (!run.frames.empty()) run.time = run.middle().pts;
  return run;
}

// The place with most detail and motion in each stretch of the input.
std::vector<Run> choose_runs(Study& study, std::optional<Time> at) {
  std::vector<Run> runs;
  const Time duration = study.contents.duration;
  if (at) {
    const Time earliest = *at - frames_time(kRunFrames / 2, study.findings.stored_rate) - kRounding;
    study.source->start(earliest, study.silent);
    runs.push_back(read_run(study, earliest, INT_MAX));
    if (runs[0].frames.empty() || runs[0].frames.back()->pts < *at - kSecond / 10) {
      throw DataError(in_quotes(study.options.input.path) + " has no frame at " + clock_text(*at) +
                      "; scanline inspect gives its length");
    }
    if (study.contents.piped) return runs;
  }
  const auto share = [&](Time time) {
    return duration > 0 ? std::min(1.0, static_cast<double>(time) / duration) : time > 0;
  };
  const double first = at ? 0 : share(study.from.value_or(0));
  const double last = share(study.to);
  const int rows = kRows - static_cast<int>(runs.size());
  for (int row = 0; row < rows; ++row) {
    Run best;
    for (int attempt = 0; attempt < kTriesARow; ++attempt) {
      const double fraction =
          first + (last - first) * (row * kTriesARow + attempt) / (rows * kTriesARow);
      if (!study.source->sample(fraction)) continue;
      // A seek ends on a key frame, which may lie in an earlier stretch.
      const auto nominal = static_cast<Time>(fraction * static_cast<double>(duration));
      const Time earliest = nominal - duration / (2 * kRows * kTriesARow);
      Run run = read_run(study, earliest, study.contents.may_change ? 0 : kLongestGroup);
      // Where the clock may jump, or there is none, a stamp does not say how far in a picture is.
      if (std::abs(run.time - nominal) > std::max(duration / 10, kSecond)) run.time = nominal;
      if (!run.frames.empty() && (best.frames.empty() || run.interest > best.interest))
        best = std::move(run);
    }
    const bool again =
        std::ranges::any_of(runs, [&](const Run& run) { return run.time == best.time; });
    if (!best.frames.empty() && !again) runs.push_back(std::move(best));
  }
  return runs;
}

FramePtr restored(const Run& run, const chain::Plan& plan) {
  const Time start = run.frames.front()->pts;
  const Time wanted = run.middle().pts - start;
  FramePtr nearest;
  PictureChain chain(plan);
  chain.connect([&](FramePtr picture) {
    if (!nearest || std::abs(picture->pts - wanted) < std::abs(nearest->pts - wanted))
      nearest = std::move(picture);
  });
  for (const FramePtr& frame : run.frames) {
    FramePtr copy = share(*frame);
    copy->pts -= start;
    chain.push(std::move(copy));
  }
  chain.finish();
  return nearest ? std::move(nearest) : share(run.middle());
}

// The result where it lay in the source, so that the two panels match point for point.
FramePtr in_place(FramePtr after, const Study& study, int height) {
  const chain::Plan& plan = study.plan;
  chain::Shape kept = plan.takes;
  for (const chain::Plan::Entry& entry : plan.entries) {
    if (entry.step.crops) kept = entry.step.makes;
  }
  const Shape whole =
      Shape::square_rgb(Canvas::kFormat, Shape::of(*study.findings.example).aspect(), height);
  const auto across = [&](int x) {
    return static_cast<int>(av_rescale(x, whole.width, plan.takes.format.width));
  };
  const auto down = [&](int y) {
    return static_cast<int>(av_rescale(y, whole.height, plan.takes.format.height));
  };
  const int left = std::min(across(kept.left), whole.width - 1);
  const int top = std::min(down(kept.top), whole.height - 1);
  Shape part = whole;
  part.width = std::max(across(kept.left + kept.format.width) - left, 1);
  part.height = std::max(down(kept.top + kept.format.height) - top, 1);
  Canvas canvas(whole.width, whole.height);
  const bool cropped = kept.format != plan.takes.format;
  canvas.paste(*Converter().convert(std::move(after), part, cropped), {part.width, part.height},
               left, top);
  return canvas.take();
}

// Where the two differ most, clear of the edges.
Area most_changed(const AVFrame& before, const AVFrame& after, int size) {
  Area best{size, size, (before.width - size) / 2, (before.height - size) / 2};
  int64_t most = 0;
  const int step = std::max(size / 4, 1);
  for (int top = before.height / 12; top + size <= before.height - before.height / 12;
       top += step) {
    for (int left = before.width / 12; left + size <= before.width - before.width / 12;
         left += step) {
      int64_t change = 0;
      for (ptrdiff_t y = top; y < top + size; ++y) {
        const uint8_t* a = before.data[0] + y * before.linesize[0];
        const uint8_t* b = after.data[0] + y * after.linesize[0];
        for (int x = left; x < left + size; x += 2) change += std::abs(a[4 * x + 1] - b[4 * x + 1]);
      }
      if (change > most) best = {size, size, left, top};
      most = std::max(most, change);
    }
  }
  return best;
}

}  // namespace

FramePtr draw_sheet(Study& study) {
  const std::vector<Run> runs = choose_runs(study, study.options.at);
  if (runs.empty())
    throw DataError(in_quotes(study.options.input.path) +
                    " has no picture there; scanline inspect gives its length");
  const Shape given = Shape::of(*study.findings.example);
  const int height = std::min(given.height * divide_up(kMinHeight, given.height), kMaxHeight);
  Panel panel(given.aspect(), height, study.contents.display);
  const Area whole{panel.width(), panel.height()};
  const int size = std::max(std::min(whole.width, whole.height) / kZoom, 1);
  const int width = 2 * (whole.width + size * kZoom) + 3 * kGutter;
  const int head = 3 * kLine + kGutter;
  const int pitch = kLine + whole.height + kGutter;
  Canvas canvas(width, head + pitch * static_cast<int>(runs.size()));
  canvas.label(in_quotes(std::filesystem::path(study.options.input.path).lexically_normal()),
               {width, kLine, 0, 0});
  canvas.label("Found " + found_text(study.findings), {width, kLine, 0, kLine});
  canvas.label("Will " + plan_text(study.plan) + ".", {width, kLine, 0, 2 * kLine});
  int top = head;
  for (const Run& run : runs) {
    FramePtr stored = share(run.middle());
    set_order(*stored, study.plan.takes.scan);
    const std::array shown = {panel.show(std::move(stored)),
                              panel.show(in_place(restored(run, study.plan), study, height))};
    const Area zoomed = most_changed(*shown[0], *shown[1], size);
    for (const int side : {0, 1}) {
      const std::string name = side == 0 ? "Before" : "After";
      const int left = side * (whole.width + kGutter);
      canvas.label(name + ", at " + clock_text(run.time), {whole.width, kLine, left, top});
      canvas.paste(*shown[side], whole, left, top + kLine);
      canvas.outline({size, size, left + zoomed.left, top + kLine + zoomed.top});
      const int right = 2 * (whole.width + kGutter) + side * (size * kZoom + kGutter);
      canvas.label(name + ", enlarged " + std::to_string(kZoom) + " times",
                   {size * kZoom, kLine, right, top});
      canvas.paste(*shown[side], zoomed, right, top + kLine, kZoom);
    }
    top += pitch;
  }
  return canvas.take();
}

}  // namespace scanline::command
