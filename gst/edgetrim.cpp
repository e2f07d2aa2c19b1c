#include <string>

#include "common/base/errors.h"
#include "common/restore/edges/edge_meter.h"
#include "gst/elements.h"
#include "gst/shared/filter.h"

namespace scanline::gst {
namespace {

enum class Mode { kMask, kCrop };

constexpr int kFind = -1;
constexpr std::array kSides = {&Margins::left, &Margins::right, &Margins::top, &Margins::bottom};

struct Settings : FilterSettings, Margins {
  Settings() : Margins{kFind, kFind, kFind, kFind} {}

  Mode mode = Mode::kMask;

  bool finds() const { return std::min({left, right, top, bottom}) == kFind; }

  static PropertyTable<Settings> properties() {
    PropertyTable<Settings> table;
    table.choice({"mode", "Mode", "What becomes of the edges"}, &Settings::mode, "GstEdgeTrimMode",
                 {{Mode::kMask, "mask", "Paint them black, and keep the size"},
                  {Mode::kCrop, "crop", "Cut them off, with any letterbox or pillarbox"}});
    table.number({"left", "Left", "Samples to trim at the left (-1 = find them)"}, &Settings::left,
                 kFind, kMaxPictureSize);
    table.number({"right", "Right", "Samples to trim at the right (-1 = find them)"},
                 &Settings::right, kFind, kMaxPictureSize);
    table.number({"top", "Top", "Rows to trim at the top (-1 = find them)"}, &Settings::top, kFind,
                 kMaxPictureSize);
    table.number({"bottom", "Bottom", "Rows to trim at the bottom (-1 = find them)"},
                 &Settings::bottom, kFind, kMaxPictureSize);
    FilterSettings::add_properties(table);
    return table;
  }
};

class EdgeTrim final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  CapsPtr transform_caps(GstPadDirection /*from*/, GstCaps* caps) const override {
    const Settings now = store.snapshot();
    if (now.empty()) return same_format_caps(caps, Unread::kAll);
    if (now.mode == Mode::kMask) return same_format_caps(caps, Unread::kNone);
    return same_format_caps(without_fields(caps, {"width", "height"}).get(), Unread::kNone);
  }

  bool crops() const { return settings().mode == Mode::kCrop; }

  Plan plan(const Stream& in) override {
    if (settings().empty()) return {.passthrough = true};
    if (in.format != format_) {
      forget();
      found_ = {};
      format_ = in.format;
    }
    for (const auto side : kSides) {
      margins_.*side = settings().*side == kFind ? found_.*side : settings().*side;
    }
    Plan plan{.next = settings().finds() ? kFramesAhead : 0, .studies = settings().finds()};
    if (!crops()) return plan;
    // Only the corner must be moved to a whole sample of colour, so a stated far side stays.
    const Margins whole = croppable(margins_, in.format, in.interlaced());
    margins_ = {whole.left, settings().right == kFind ? whole.right : margins_.right, whole.top,
                settings().bottom == kFind ? whole.bottom : margins_.bottom};
    const int width = in.format.width - margins_.left - margins_.right;
    const int height = in.format.height - margins_.top - margins_.bottom;
    if (width < 1) throw SettingError("left", "with 'right', it leaves none of the picture");
    if (height < 1) throw SettingError("top", "with 'bottom', it leaves none of the picture");
    plan.caps = in.copy_caps();
    gst_caps_set_simple(plan.caps.get(), "width", G_TYPE_INT, width, "height", G_TYPE_INT, height,
                        nullptr);
    return plan;
  }

  Scan study(const FrameWindow& window, const InputFrame& /*source*/) override {
    const bool first = newest_ == 0;
    for (int offset = 0; offset <= kFramesAhead; ++offset) {
      const Frame* frame = window.at(reverse() ? -offset : offset);
      if (frame == nullptr || frame->serial <= newest_) continue;
      newest_ = frame->serial;
      meter_.fade(kFade);
      meter_.add(frame->picture);
    }
    const EdgeReading reading = meter_.reading();
    follow(crops() ? reading.blank : reading.ragged, first);
    return window.current->scan;
  }

  // An edge that moved with every reading would be worse than a ragged one.
  void follow(const Margins& reading, bool at_once) {
    const auto differs = [&](auto side) { return std::abs(reading.*side - found_.*side) > 1; };
    doubts_ = std::ranges::any_of(kSides, differs) ? doubts_ + 1 : 0;
    if (at_once ? reading == found_ : doubts_ < kFramesToChange) return;
    found_ = reading;
    doubts_ = 0;
    log_info("Found edges of " + std::to_string(found_.left) + " at the left, " +
             std::to_string(found_.right) + " at the right, " + std::to_string(found_.top) +
             " at the top and " + std::to_string(found_.bottom) + " at the bottom");
    replan();
  }

  bool alters(const FrameWindow& /*window*/) override { return !margins_.empty(); }

  void render(const FrameWindow& window, const Moment& /*moment*/, const Picture& out) override {
    (crops() ? crop_margins : mask_margins)(window.current->picture, margins_, out, workers());
  }

  void forget() override {
    meter_.forget();
    newest_ = 0;
    doubts_ = 0;
  }

  static constexpr int kFramesAhead = 2;
  static constexpr int kFramesToChange = 12;
  static constexpr float kFade = 0.99F;  // A memory of about four seconds.

  EdgeMeter meter_;
  PictureFormat format_;
  Margins found_;
  Margins margins_;
  uint64_t newest_ = 0;
  int doubts_ = 0;
};

}  // namespace

bool register_edgetrim(GstPlugin* plugin) {
  const std::string caps = same_format_template();
  return register_element<EdgeTrim>(
      plugin, {.name = "edgetrim",
               .type_name = "GstEdgeTrim",
               .long_name = "Edge trimmer",
               .classification = "Filter/Effect/Video",
               .description = "Finds a tape's side bars, half lines and the tear where its heads "
                              "switch, and masks or crops them",
               .sink_caps = caps,
               .src_caps = caps});
}

}  // namespace scanline::gst
