#include "common/restore/colour/focuser.h"
#include "gst/elements.h"
#include "gst/shared/filter.h"

namespace scanline::gst {
namespace {

constexpr double kMaxStatedShift = 24;

struct Settings : FilterSettings, colour::FocusParams {
  bool widen = false;
  double current_shift_x = 0;
  double current_shift_y = 0;
  double current_smear = 0;

  bool idle() const { return strength == 0 && (auto_shift || (shift_x == 0 && shift_y == 0)); }

  static PropertyTable<Settings> properties() {
    PropertyTable<Settings> table;
    table.number({"strength", "Strength",
                  "How much of luma's edges colour gets (0 = measure nothing, and apply only a "
                  "stated shift)"},
                 &Settings::strength, 0, 1);
    table.choice(
        {"method", "Method", "What is undone"}, &Settings::method, "GstColourFocusMethod",
        {{colour::Method::kLearnt, "learnt", "The shift and the smear"},
         {colour::Method::kShift, "shift", "Only the shift, at a small part of the cost"}});
    table.flag(
        {"auto-shift", "Automatic shift", "Measure the shift, in place of shift-x and shift-y"},
        &Settings::auto_shift);
    table.number({"shift-x", "Shift across", "Luma samples that colour lies too far to the right"},
                 &Settings::shift_x, -kMaxStatedShift, kMaxStatedShift);
    table.number({"shift-y", "Shift down", "Rows of the frame that colour lies too low"},
                 &Settings::shift_y, -kMaxStatedShift, kMaxStatedShift);
    table.flag({"widen", "Widen", "Give out 4:1:1 as 4:2:2, which has room for sharper colour"},
               &Settings::widen);
    table.reading({"current-shift-x", "Current shift across", "What is being undone, as shift-x"},
                  &Settings::current_shift_x);
    table.reading({"current-shift-y", "Current shift down", "What is being undone, as shift-y"},
                  &Settings::current_shift_y);
    table.reading({"current-smear", "Current smear",
                   "Colour's blur along the line, as a standard deviation in luma samples"},
                  &Settings::current_smear);
    FilterSettings::add_properties(table);
    return table;
  }
};

// The part of `caps` that has one format, given the other.
CapsPtr reformatted(GstCaps* caps, const std::string& from, const char* to) {
  CapsPtr part = within(caps, picture_template(from));
  gst_caps_set_simple(part.get(), "format", G_TYPE_STRING, to, nullptr);
  return part;
}

class ColourFocus final : public FilterOf<Settings> {
 public:
  using FilterOf::FilterOf;

 private:
  CapsPtr transform_caps(GstPadDirection from, GstCaps* caps) const override {
    const Settings now = store.snapshot();
    CapsPtr same = same_format_caps(caps, now.idle() ? Unread::kAll : Unread::kNone);
    if (!now.widen) return same;
    CapsPtr other = from == GST_PAD_SINK ? reformatted(caps, "Y41B", "Y42B")
                                         : reformatted(caps, "Y42B", "Y41B");
    return CapsPtr(gst_caps_merge(same.release(), other.release()));
  }

  Plan plan(const Stream& in) override {
    widens_ = settings().widen && in.format.chroma_shift_x == 2;
    if (widens_) {
      Plan plan{.caps = in.copy_caps()};
      gst_caps_set_simple(plan.caps.get(), "format", G_TYPE_STRING, "Y42B", nullptr);
      return plan;
    }
    const bool idle = settings().idle() || in.format.model == ColourModel::kGrey;
    if (idle) report({});
    return {.passthrough = idle};
  }

  bool alters(const FrameWindow& window) override {
    const bool changes = focuser_.look(*window.current, settings(), widens_, workers());
    report(focuser_.applied());
    return changes;
  }

  void render(const FrameWindow& window, const Moment& /*moment*/, const Picture& out) override {
    focuser_.process(*window.current, out, workers());
  }

  void report(const colour::Fault& fault) {
    store.report(&Settings::current_shift_x, fault.shift[0]);
    store.report(&Settings::current_shift_y, fault.shift[1]);
    store.report(&Settings::current_smear, fault.smear[0]);
  }

  void forget() override { focuser_.forget(); }

  colour::Focuser focuser_;
  bool widens_ = false;
};

}  // namespace

bool register_colourfocus(GstPlugin* plugin) {
  const std::string caps = same_format_template();
  return register_element<ColourFocus>(
      plugin, {.name = "colourfocus",
               .type_name = "GstColourFocus",
               .long_name = "Colour focuser",
               .classification = "Filter/Effect/Video",
               .description = "Moves late colour back onto its object, and gives smeared colour "
                              "the edges of luma",
               .sink_caps = caps,
               .src_caps = caps});
}

}  // namespace scanline::gst
