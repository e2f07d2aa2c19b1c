#include <cmath>
#include <string>

#include "common/base/steady_reading.h"
#include "common/restore/cleaning/distinct_frames.h"
#include "gst/elements.h"
#include "gst/shared/filter.h"

namespace scanline::gst {
namespace {

using cleaning::kMaxRadius;

struct Settings : FilterSettings, CleanParams {
  int radius = kMaxRadius;
  bool lookahead = true;
  double current_noise = 0;
  double current_chroma_noise = 0;

  static PropertyTable<Settings> properties() {
    PropertyTable<Settings> table;
    table.number({"strength", "Strength",
                  "Up to 1, the share of the noise that is removed (0 = pass through); above 1, "
                  "cleans as if the noise were so many times as strong"},
                 &Settings::strength, 0, 4);
    table.number({"chroma-strength", "Chroma strength",
                  "Multiplies the strength for colour (0 = leave colour alone)"},
                 &Settings::chroma_strength, 0, 4);
    table.number({"noise", "Noise",
                  "The noise's standard deviation in 8-bit codes, in every plane (0 = measure it)"},
                 &Settings::noise, 0, 25);
    table.reading({"current-noise", "Current noise",
                   "The standard deviation of the luma noise in the latest frames, in 8-bit codes"},
                  &Settings::current_noise);
    table.reading({"current-chroma-noise", "Current chroma noise", "The same for its colour"},
                  &Settings::current_chroma_noise);
    table.number({"radius", "Radius", "How many frames on either side are merged"},
                 &Settings::radius, 1, kMaxRadius);
    table.flag({"lookahead", "Look ahead",
                "Wait for the later frames of the radius; false uses the earlier ones alone, and "
                "adds no latency"},
               &Settings::lookahead);
    FilterSettings::add_properties(table);
    return table;
  }
};

class MotionClean final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  CapsPtr transform_caps(GstPadDirection /*from*/, GstCaps* caps) const override {
    return same_format_caps(caps, store.snapshot().strength == 0 ? Unread::kAll : Unread::kNone);
  }

  Plan plan(const Stream& /*in*/) override {
    if (settings().strength > 0) return {.previous = settings().radius, .next = frames_ahead()};
    forget();
    report({});
    return {.passthrough = true};
  }

  void render(const FrameWindow& window, const Moment& /*moment*/, const Picture& out) override {
    Cleaner::Frames frames{};
    motion::StepGuesses guesses{};
    for (int offset = -settings().radius; offset <= frames_ahead(); ++offset) {
      frames[kMaxRadius + offset] = window.at(offset);
      guesses[kMaxRadius + offset] = motion_to_next(offset);
    }
    if (distinct_.choose(window, frames, workers())) guesses = {};
    const NoiseReading reading = cleaner_.process(frames, settings(), out, workers(), guesses);
    report(reading);
    if (logs(GST_LEVEL_LOG)) {
      log_frame("noise of " + std::to_string(reading.luma) + " codes in luma, and " +
                std::to_string(reading.chroma) + " in colour");
    }
  }

  int frames_ahead() const { return settings().lookahead ? settings().radius : 0; }

  void report(const NoiseReading& reading) {
    const auto steadied = [](SteadyReading& logs, double noise) {
      if (noise == 0) return 0.0;
      logs.add(std::log2(noise));
      return std::exp2(logs.value().value_or(0));
    };
    store.report(&Settings::current_noise, steadied(luma_, reading.luma));
    store.report(&Settings::current_chroma_noise, steadied(chroma_, reading.chroma));
  }

  void forget() override {
    luma_.forget();
    chroma_.forget();
  }

  // In octaves. A codec's frames differ among themselves by about this much.
  static constexpr double kSameScene = 0.5;

  cleaning::DistinctFrames distinct_;
  Cleaner cleaner_;
  SteadyReading luma_{kSameScene};
  SteadyReading chroma_{kSameScene};
};

}  // namespace

bool register_motionclean(GstPlugin* plugin) {
  const std::string caps = same_format_template();
  return register_element<MotionClean>(
      plugin, {.name = "motionclean",
               .type_name = "GstMotionClean",
               .long_name = "Noise reducer",
               .classification = "Filter/Effect/Video",
               .description = "Measures a picture's noise, and removes it by merging the frames "
                              "around it along their motion",
               .sink_caps = caps,
               .src_caps = caps});
}

}  // namespace scanline::gst
