#include <cmath>

#include "common/base/errors.h"
#include "common/base/numbers.h"
#include "common/scan/bob.h"
#include "common/scan/repeats.h"
#include "gst/elements.h"
#include "gst/shared/filter.h"
#include "gst/shared/scaled_caps.h"

namespace scanline::gst {
namespace {

enum class Undo { kRepeats, kBob };

struct Settings : FilterSettings {
  Undo undo = Undo::kRepeats;
  std::string rate;
  bool top_first = true;

  static PropertyTable<Settings> properties() {
    PropertyTable<Settings> table;
    table.choice({"undo", "Undo", "What a capture did to the pictures"}, &Settings::undo,
                 "GstFieldSortUndo",
                 {{Undo::kRepeats, "repeats", "It stored some more than once, to fill its rate"},
                  {Undo::kBob, "bob", "It stretched each field to a frame"}});
    table.string({"rate", "Rate",
                  "For undo=repeats: the pictures' own rate, such as 24000/1001 (none = pass "
                  "through)"},
                 &Settings::rate);
    table.flag({"tff", "Top field first", "For undo=bob: which field each frame begins with"},
               &Settings::top_first);
    FilterSettings::add_properties(table);
    return table;
  }
};

// Throws SettingError.
std::array<int, 2> read_rate(const std::string& text) {
  constexpr double kMaxRate = 1000;
  const std::vector<double> numbers = parse_numbers("rate", text);
  if (numbers.size() != 1 || numbers[0] < 1 || numbers[0] > kMaxRate)
    throw SettingError("rate", "needs one rate from 1 to 1000, such as 25 or 24000/1001");
  std::array<int, 2> rate{};
  gst_util_double_to_fraction(numbers[0], rate.data(), &rate[1]);
  return rate;
}

class FieldSort final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  bool unbobs() const { return settings().undo == Undo::kBob; }

  CapsPtr transform_caps(GstPadDirection from, GstCaps* caps) const override {
    const Settings now = store.snapshot();
    if (now.undo == Undo::kRepeats && now.rate.empty()) return same_format_caps(caps, Unread::kAll);
    // plan() settles the rate and the scan, once the input's are known.
    CapsPtr treated = within(caps, treatable_template());
    treated = now.undo == Undo::kBob
                  ? without_fields(treated.get(), {"framerate", "interlace-mode", "field-order"})
                  : without_fields(treated.get(), {"framerate"});
    // A source that can choose should first try the rate that is wanted downstream.
    CapsPtr same =
        from == GST_PAD_SRC ? same_format_caps(caps, Unread::kNone) : within(caps, gpu_template());
    return CapsPtr(gst_caps_merge(same.release(), treated.release()));
  }

  Plan plan(const Stream& in) override {
    constexpr int kReach = FrameWindow::kReach;
    Plan plan{.caps = in.copy_caps(), .previous = kReach, .next = kReach, .studies = true};
    GstStructure* fields = gst_caps_get_structure(plan.caps.get(), 0);
    if (unbobs() && !in.alternate()) {
      set_interlace_mode(plan.caps.get(), GST_VIDEO_INTERLACE_MODE_INTERLEAVED);
      gst_structure_set(fields, "field-order", G_TYPE_STRING,
                        settings().top_first ? "top-field-first" : "bottom-field-first", nullptr);
      scale_field(fields, "framerate", 1, 2);
      times_ = {};
      return plan;
    }
    std::array<double, 2> times{};
    if (!unbobs() && !settings().rate.empty()) {
      const auto [num, den] = read_rate(settings().rate);
      gst_structure_set(fields, "framerate", GST_TYPE_FRACTION, num, den, nullptr);
      if (in.video.fps_n > 0) {
        times = {double{GST_SECOND} * in.video.fps_d / in.video.fps_n,
                 double{GST_SECOND} * den / num};
      }
    }
    const bool drops = times[1] > times[0];
    if (std::exchange(times_, times) != times && drops) pacer_.start(times[0], times[1]);
    return drops ? std::move(plan) : Plan{.passthrough = true};
  }

  void choose(const FrameWindow& window, std::vector<Moment>& moments) override {
    if (!(unbobs() ? pair(window, moments[0]) : keep(window, moments[0]))) moments.clear();
  }

  bool pair(const FrameWindow& window, Moment& moment) {
    role_ = pairer_.next(window, settings().top_first);
    if (role_.partner < 0) moment.pts -= std::min(moment.pts, moment.duration);
    if (role_.partner != 0) moment.duration *= 2;
    return !role_.taken;
  }

  bool keep(const FrameWindow& window, Moment& moment) {
    const double period = times_[1];
    if (window.at(reverse() ? 1 : -1) == nullptr) pacer_.start(times_[0], period);
    const Novelty novelty = finder_.see(window, workers());
    const auto start = static_cast<double>(moment.pts);
    const auto place = pacer_.place(
        finder_, novelty, reverse() ? -start - static_cast<double>(moment.duration) : start);
    if (!place) return false;
    const double from = reverse() ? -*place - period : *place;
    moment.pts = std::llround(std::max(from, 0.0));
    moment.duration = std::llround(std::max(from + period, 0.0)) - moment.pts;
    return true;
  }

  bool alters(const FrameWindow& /*window*/) override { return unbobs(); }

  void render(const FrameWindow& window, const Moment& /*moment*/, const Picture& out) override {
    const Picture& own = window.current->picture;
    const Picture& other = window.at(unbobs() ? role_.partner : 0)->picture;
    weave_fields(role_.top ? own : other, role_.top ? other : own, out, workers());
  }

  void mark(GstBuffer* buffer, int /*part*/) override {
    if (!unbobs()) return;
    const bool alone = role_.partner == 0;
    GST_BUFFER_FLAG_UNSET(buffer, GST_VIDEO_BUFFER_FLAG_TFF | GST_VIDEO_BUFFER_FLAG_RFF |
                                      GST_VIDEO_BUFFER_FLAG_ONEFIELD);
    GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED);
    if (alone ? role_.top : settings().top_first)
      GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_TFF);
    if (alone) GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_ONEFIELD);
  }

  void forget() override {
    finder_.forget();
    pairer_.forget();
  }

  RepeatFinder finder_;
  RepeatPacer pacer_;
  std::array<double, 2> times_{};  // Of a stored frame and of a picture, in nanoseconds.
  FieldPairer pairer_;
  FieldPairer::Role role_;
};

}  // namespace

bool register_fieldsort(GstPlugin* plugin) {
  const std::string caps = same_format_template();
  return register_element<FieldSort>(
      plugin, {.name = "fieldsort",
               .type_name = "GstFieldSort",
               .long_name = "Field sorter",
               .classification = "Filter/Effect/Video",
               .description = "Drops the frames that a recorder repeated, or takes fields back out "
                              "of the frames that they were stretched to",
               .sink_caps = caps,
               .src_caps = caps});
}

}  // namespace scanline::gst
