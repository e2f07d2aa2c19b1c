#include "gst/chain/autorestore/children.h"

#include <algorithm>

#include "gst/chain/elements.h"
#include "gst/chain/repairs.h"
#include "gst/shared/filter.h"

namespace scanline::chain {
namespace {

gst::Filter& filter_of(GstElement* element) { return gst::Element::of<gst::Filter>(element); }

// The plan for interlaced video with every fault.
Plan widest_plan(Wishes wishes) {
  Findings worst;
  worst.shape.format = {.width = 720, .height = 576};
  worst.medium = Medium::kTape;
  for (const Stage& stage : stages()) {
    if (stage.repair != nullptr)
      worst.readings[stage.name] = {.found = true, .figures = {{"left", 1}}};
  }
  for (auto& [name, use] : wishes.repairs) use = use == Use::kOff ? Use::kOff : Use::kOn;
  wishes.scan = ScanChoice::kInterlaced;
  return make_plan(worst, wishes);
}

bool deinterlaces(const Step& step) { return step.element == "linedouble"; }

std::string method_of(const Plan& plan) {
  const Step& step = std::ranges::find_if(plan.entries, deinterlaces, &Plan::Entry::step)->step;
  return std::get<std::string>(
      std::ranges::find(step.properties, "method", &Property::name)->value);
}

void reset_property(GstElement* element, const std::string& name) {
  GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), name.c_str());
  g_object_set_property(G_OBJECT(element), name.c_str(), g_param_spec_get_default_value(spec));
}

}  // namespace

Children::Children(GstBin* bin) {
  for (const auto& [stage, step] : widest_plan({.repairs = read_repairs("auto")}).entries) {
    const gst::ObjectPtr<GstElement> element = make_element({.element = step.element});
    gst_object_set_name(GST_OBJECT(element.get()), stage->name);
    gst_bin_add(bin, element.get());
    if (!children_.empty())
      gst_element_link_pads_full(last(), "src", element.get(), "sink", GST_PAD_LINK_CHECK_NOTHING);
    children_.push_back({stage, element.get()});
    if (deinterlaces(step)) deinterlacer_ = element.get();
  }
  set_property(deinterlacer_, {"tff", "detect"});
  set_rate({});
}

// The survey sees only a sample, so linedouble judges each frame for itself.
void Children::set_rate(const RatePolicy& choice) {
  set_property(deinterlacer_, {"mode", choice.on_gpu ? "auto" : "detect"});
  set_property(deinterlacer_, {"fields", choice.frame_rate ? "top" : "auto"});
  set_property(deinterlacer_, {"output", choice.film ? "film" : "progressive"});
}

void Children::set_all(const Property& property) {
  for (const Child& child : children_) set_property(child.element, property);
}

void Children::carry_out(const Plan& plan, const std::string& method) {
  set_property(deinterlacer_, {"method", method});
  for (Child& child : children_) {
    if (child.element == deinterlacer_) continue;
    const auto entry = std::ranges::find(plan.entries, child.stage, &Plan::Entry::stage);
    filter_of(child.element).bypass(entry == plan.entries.end());
    if (entry == plan.entries.end()) continue;
    const std::vector<Property>& wanted = entry->step.properties;
    for (const Property& old : std::exchange(child.set, wanted)) {
      if (std::ranges::count(wanted, old.name, &Property::name) == 0)
        reset_property(child.element, old.name);
    }
    for (const Property& property : wanted) set_property(child.element, property);
  }
}

void Children::follow(Findings findings, const std::optional<Wishes>& wishes) {
  if (!wishes) return carry_out({}, "weave");
  // Or a stage would widen 4:1:1, and so change the caps.
  int& shift = findings.shape.format.chroma_shift_x;
  shift = std::min(shift, 1);
  carry_out(make_plan(findings, *wishes), method_of(widest_plan(*wishes)));
}

GstClockTime Children::latency() const {
  GstClockTime sum = 0;
  for (const Child& child : children_) sum += filter_of(child.element).latency();
  return sum;
}

// Each element knows its own only once it has caps, so a spare set of them is given these.
GstClockTime Children::longest_latency(const Wishes& wishes, const RatePolicy& choice,
                                       const gst::Stream& in) {
  const gst::ObjectPtr<GstElement> bin(GST_ELEMENT(gst_object_ref_sink(gst_bin_new(nullptr))));
  Children spare(GST_BIN(bin.get()));
  Wishes best = wishes;
  best.fast = false;
  const Plan plan = widest_plan(best);
  spare.set_rate(choice);
  spare.carry_out(plan, method_of(plan));
  gst_element_set_state(bin.get(), GST_STATE_PAUSED);
  const gst::ObjectPtr<GstPad> sink(gst_element_get_static_pad(spare.first(), "sink"));
  gst_pad_send_event(sink.get(), gst_event_new_stream_start("latency"));
  gst_pad_send_event(sink.get(), gst_event_new_caps(in.caps.get()));
  const GstClockTime latency = spare.latency();
  gst_element_set_state(bin.get(), GST_STATE_NULL);
  return latency;
}

}  // namespace scanline::chain
