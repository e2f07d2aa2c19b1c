#include <atomic>
#include <utility>

#include "gst/chain/autorestore/children.h"
#include "gst/chain/autorestore/delay.h"
#include "gst/chain/autorestore/governor.h"
#include "gst/chain/autorestore/live_survey.h"
#include "gst/chain/autorestore/settings.h"
#include "gst/chain/elements.h"
#include "gst/chain/repairs.h"
#include "gst/elements.h"
#include "gst/shared/latency.h"
#include "gst/shared/scaled_caps.h"

namespace scanline::gst {
namespace {

using chain::Quality;
using Settings = chain::AutoRestoreSettings;

class AutoRestore final : public Element {
 public:
  explicit AutoRestore(GstElement* element);
  SettingsStore<Settings> store;

  // The children's comings and goings are the bin's own business.
  static void on_message(GstBin* bin, GstMessage* message);

 private:
  GstPad* add_pad(GstElement* child, const char* name);
  bool sink_query(GstQuery* query);
  bool answer_latency(GstQuery* query) const;
  void hear(GstEvent* event);
  bool hear_lateness(GstEvent* qos);
  void see(GstBuffer* buffer);
  bool take_settings();
  bool wants_film() const;
  void measure_latency();
  void fill_delay();
  void follow();
  void stopped() override;

  chain::Children children_;
  GstElement* delay_;
  GstPad* sink_;
  GstPad* src_;
  Settings settings_;
  chain::Wishes wishes_;
  std::optional<Stream> in_;
  chain::RatePolicy rate_;
  chain::LiveSurvey survey_;
  chain::Governor governor_;
  bool reverse_ = false;
  std::atomic<bool> on_gpu_ = false;
  std::atomic<bool> can_step_down_ = true;
  std::atomic<GstClockTime> latency_ = 0;
};

AutoRestore::AutoRestore(GstElement* element)
    : Element(element), children_(GST_BIN(element)), delay_(chain::make_delay()) {
  gst_bin_add(GST_BIN(element), delay_);
  gst_element_link_pads_full(children_.last(), "src", delay_, "sink", GST_PAD_LINK_CHECK_NOTHING);
  g_object_set(delay_, "qos", FALSE, nullptr);
  sink_ = add_pad(children_.first(), "sink");
  src_ = add_pad(delay_, "src");
  const GstPadChainFunction on_buffer = [](GstPad* pad, GstObject* parent, GstBuffer* buffer) {
    auto& self = of<AutoRestore>(parent);
    BufferPtr owned(buffer);
    if (!self.guard(false, [&] { return self.see(buffer), true; })) return GST_FLOW_ERROR;
    return gst_proxy_pad_chain_default(pad, parent, owned.release());
  };
  const GstPadEventFunction on_event = [](GstPad* pad, GstObject* parent, GstEvent* event) {
    auto& self = of<AutoRestore>(parent);
    EventPtr owned(event);
    return gboolean{self.guard(false, [&] {
      // A late frame is better than a lost one while there is a cheaper way to make the next.
      if (GST_EVENT_TYPE(event) == GST_EVENT_QOS && self.hear_lateness(event)) return true;
      if (pad == self.sink_) self.hear(event);
      const bool caps = GST_EVENT_TYPE(event) == GST_EVENT_CAPS;
      const bool taken = gst_pad_event_default(pad, parent, owned.release()) != FALSE;
      if (caps) self.follow();
      return taken;
    })};
  };
  const GstPadQueryFunction on_query = [](GstPad* pad, GstObject* parent, GstQuery* query) {
    auto& self = of<AutoRestore>(parent);
    return gboolean{self.guard(false, [&] {
      if (pad == self.sink_) return self.sink_query(query);
      if (GST_QUERY_TYPE(query) == GST_QUERY_LATENCY) return self.answer_latency(query);
      return gst_pad_query_default(pad, parent, query) != FALSE;
    })};
  };
  gst_pad_set_chain_function(sink_, on_buffer);
  gst_pad_set_chain_list_function(sink_, nullptr);
  for (GstPad* pad : {sink_, src_}) {
    gst_pad_set_event_function(pad, on_event);
    gst_pad_set_query_function(pad, on_query);
  }
}

GstPad* AutoRestore::add_pad(GstElement* child, const char* name) {
  const ObjectPtr<GstPad> target(gst_element_get_static_pad(child, name));
  GstPad* pad = gst_ghost_pad_new_from_template(name, target.get(),
                                                gst_element_get_pad_template(element(), name));
  gst_element_add_pad(element(), pad);
  return pad;
}

bool AutoRestore::wants_film() const {
  const CapsPtr offered(gst_pad_peer_query_caps(src_, nullptr));
  const CapsPtr others = within(offered.get(), "video/x-raw(ANY), framerate=(fraction)[49/2, MAX]");
  const CapsPtr film =
      within(offered.get(), "video/x-raw(ANY), framerate=(fraction){24000/1001, 24/1}");
  return gst_caps_is_empty(others.get()) && !gst_caps_is_empty(film.get());
}

// linedouble refuses GPU memory while it detects, but the bin lets that through.
bool AutoRestore::sink_query(GstQuery* query) {
  const GstQueryType type = GST_QUERY_TYPE(query);
  if (type != GST_QUERY_CAPS && type != GST_QUERY_ACCEPT_CAPS)
    return gst_pad_query_default(sink_, GST_OBJECT(element()), query) != FALSE;
  GstCaps* asked = nullptr;
  (type == GST_QUERY_CAPS ? gst_query_parse_caps : gst_query_parse_accept_caps)(query, &asked);
  chain::set_property(children_.deinterlacer(), {"output", wants_film() ? "film" : "progressive"});
  const ObjectPtr<GstPad> first(gst_element_get_static_pad(children_.first(), "sink"));
  const CapsPtr beyond(gst_pad_peer_query_caps(src_, asked));
  const CapsPtr caps(gst_caps_merge(gst_pad_query_caps(first.get(), asked),
                                    within(beyond.get(), gpu_template()).release()));
  if (type == GST_QUERY_CAPS) {
    gst_query_set_caps_result(query, caps.get());
  } else {
    gst_query_set_accept_caps_result(query, gst_caps_can_intersect(caps.get(), asked));
  }
  return true;
}

bool AutoRestore::answer_latency(GstQuery* query) const {
  if (!gst_pad_peer_query(sink_, query)) return false;
  add_latency(query, latency_);
  return true;
}

// Says whether the event stops here.
bool AutoRestore::hear_lateness(GstEvent* qos) {
  GstQOSType type{};
  double proportion = 0;
  GstClockTimeDiff lateness = 0;
  gst_event_parse_qos(qos, &type, &proportion, &lateness, nullptr);
  if (type == GST_QOS_TYPE_THROTTLE || on_gpu_) return false;
  governor_.hear(proportion, lateness);
  return can_step_down_;
}

void AutoRestore::hear(GstEvent* event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP) governor_.flush();
  if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT) {
    const GstSegment* segment = nullptr;
    gst_event_parse_segment(event, &segment);
    reverse_ = segment->rate < 0;
    survey_.interrupt();
  }
  if (GST_EVENT_TYPE(event) != GST_EVENT_CAPS) return;
  GstCaps* caps = nullptr;
  gst_event_parse_caps(event, &caps);
  if (in_ && gst_caps_is_equal(caps, in_->caps.get())) return;
  const bool first = !in_;
  take_settings();
  in_.emplace(caps);
  survey_.restart(wishes_);
  // Nothing was ever interlaced above 30 frames a second, or 1080 lines.
  const bool plainly_progressive =
      !in_->interlaced() && (in_->field_time(62) < GST_SECOND || in_->format.height > 1088);
  on_gpu_ = in_->on_gpu;
  rate_ = {.film = wants_film(), .frame_rate = plainly_progressive, .on_gpu = in_->foreign};
  children_.set_rate(rate_);
  if (first) follow();
  measure_latency();
}

void AutoRestore::measure_latency() {
  // At a variable rate it is that of 25 frames a second.
  CapsPtr caps = in_->copy_caps();
  if (in_->video.fps_n == 0)
    gst_caps_set_simple(caps.get(), "framerate", GST_TYPE_FRACTION, 25, 1, nullptr);
  chain::RatePolicy rate = rate_;
  const CapsPtr doubled = without_fields(caps.get(), {"interlace-mode", "field-order"});
  scale_field(gst_caps_get_structure(doubled.get(), 0), "framerate", 2, 1);
  const CapsPtr offered(gst_pad_peer_query_caps(src_, nullptr));
  rate.frame_rate |= !in_->alternate() && !gst_caps_can_intersect(offered.get(), doubled.get());
  const GstClockTime latency = chain::Children::longest_latency(wishes_, rate, Stream(caps.get()));
  if (latency_.exchange(latency) != latency)
    gst_element_post_message(element(), gst_message_new_latency(GST_OBJECT(element())));
}

void AutoRestore::fill_delay() {
  const ObjectPtr<GstPad> pad(gst_element_get_static_pad(children_.last(), "src"));
  const CapsPtr caps(gst_pad_get_current_caps(pad.get()));
  const GstClockTime frame = caps ? Stream(caps.get()).field_time(2) : GST_CLOCK_TIME_NONE;
  const GstClockTime spare = latency_ - std::min<GstClockTime>(children_.latency(), latency_);
  const GstClockTime frames = GST_CLOCK_TIME_IS_VALID(frame) ? (spare + frame / 2) / frame : 0;
  g_object_set(delay_, "frames", static_cast<int>(frames), nullptr);
}

// Says whether they have changed.
bool AutoRestore::take_settings() {
  const std::string repair = settings_.repair;
  if (!store.refresh(settings_) && in_) return false;
  wishes_.repairs = chain::read_repairs(settings_.repair.empty() ? "off" : settings_.repair);
  children_.set_all({"n-threads", static_cast<int>(settings_.threads)});
  if (in_ && repair != settings_.repair) {
    survey_.restart(wishes_);
    measure_latency();
  }
  return true;
}

void AutoRestore::see(GstBuffer* buffer) {
  if (!in_) return;
  if (GST_BUFFER_IS_DISCONT(buffer)) survey_.interrupt();
  bool changed = take_settings();
  const GstClockTime duration =
      in_->video.fps_n > 0 ? in_->field_time(in_->alternate() ? 1 : 2) : GST_SECOND / 25;
  const bool fast = settings_.quality == Quality::kAuto ? governor_.advance(duration)
                                                        : settings_.quality == Quality::kFast;
  if (std::exchange(wishes_.fast, fast) != fast) {
    changed = true;
    store.report(&Settings::current, fast ? Quality::kFast : Quality::kBest);
    log_info("From " + time_text(buffer->pts) + " the quality is " + (fast ? "fast" : "best"));
    g_object_notify(G_OBJECT(element()), "current-quality");
  }
  if (!in_->foreign && !reverse_) changed |= survey_.see(buffer, *in_);
  if (changed) follow();
}

void AutoRestore::follow() {
  if (!in_) return;
  const bool surveyed = survey_.findings().shape.format.width > 0;
  children_.follow(surveyed ? survey_.findings() : chain::stated_findings(*in_),
                   settings_.show_original ? std::nullopt : std::optional(wishes_));
  can_step_down_ = settings_.quality == Quality::kAuto && !wishes_.fast;
  children_.set_all({"qos", settings_.qos && !can_step_down_});
  fill_delay();
}

void AutoRestore::on_message(GstBin* bin, GstMessage* message) {
  auto& self = of<AutoRestore>(bin);
  MessagePtr owned(message);
  if (message->type == GST_MESSAGE_LATENCY) {
    if (message->src != GST_OBJECT(self.delay_))
      self.guard(false, [&] { return self.fill_delay(), true; });
    return;
  }
  // Each child would say the same of GPU memory.
  if (message->type == GST_MESSAGE_WARNING && self.on_gpu_ &&
      message->src != GST_OBJECT(self.children_.deinterlacer())) {
    return;
  }
  GST_BIN_CLASS(g_type_class_peek(GST_TYPE_BIN))->handle_message(bin, owned.release());
}

void AutoRestore::stopped() {
  in_.reset();
  survey_.restart(wishes_);
  governor_.restart();
  children_.set_rate({});
  latency_ = 0;
}

}  // namespace

bool register_autorestore(GstPlugin* plugin) {
  const std::string caps = same_format_template();
  return register_element<AutoRestore>(
      plugin, {.name = "autorestore",
               .type_name = "GstAutoRestore",
               .long_name = "Automatic restorer",
               .classification = "Filter/Effect/Video/Bin",
               .description = "Deinterlaces and repairs a tape, a disc or a broadcast as it plays",
               .sink_caps = caps,
               .src_caps = caps,
               .parent = GST_TYPE_BIN,
               .extend_class = [](GstElementClass* klass) {
                 GST_BIN_CLASS(klass)->handle_message = AutoRestore::on_message;
               }});
}

}  // namespace scanline::gst
