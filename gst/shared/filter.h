// The base of every element that turns frames into frames. It owns negotiation, field history,
// timing, draining, latency and quality of service, and hands the element planar pictures.
#pragma once

#include <atomic>
#include <utility>

#include "gst/shared/duration_judge.h"
#include "gst/shared/element.h"
#include "gst/shared/frame_queue.h"
#include "gst/shared/motion_meta.h"
#include "gst/shared/output.h"
#include "gst/shared/schedule.h"

namespace scanline::gst {

// Every filter's Settings derive from this and call add_properties().
struct FilterSettings {
  unsigned threads = 0;
  bool qos = true;

  template <class Settings>
  static void add_properties(PropertyTable<Settings>& table) {
    table.number({"n-threads", "Threads", "Most threads to use (0 = one per core)"},
                 &FilterSettings::threads, 0, Workers::kMaxThreads);
    table.flag({"qos", "QoS", "Skip frames that would reach the sink too late"},
               &FilterSettings::qos);
  }
};

// For the elements that can look at the next frame.
inline constexpr PropertyText kLookaheadText = {
    "lookahead", "Look ahead",
    "Let the adaptive modes wait one frame for a better picture; false adds no latency"};

class Filter : public Element {
 public:
  explicit Filter(GstElement* element);

  // For the bin that holds it. From the streaming thread, bypass() has frames pass as they are.
  void bypass(bool bypassed) { planned_ &= std::exchange(bypassed_, bypassed) == bypassed; }
  GstClockTime latency() const { return latency_; }

 protected:
  // What the pad opposite `from` could carry if `from` carries `caps`. The base cuts the answer
  // down to the template. May come from any thread, so it must use a snapshot of the settings.
  virtual CapsPtr transform_caps(GstPadDirection from, GstCaps* caps) const;

  // Both run, in this order, after new caps and after any change of a property. They may throw.
  // configure() is skipped while the plan is passthrough.
  virtual Plan plan(const Stream& in) = 0;
  virtual void configure(const Stream& /*in*/, const Stream& /*out*/) {}

  // Whether this frame of a mixed stream goes on untouched.
  virtual bool passes(const Frame& /*frame*/) const { return false; }
  // If the plan studies: how the current frame is to be taken, from its window as flagged.
  virtual Scan study(const FrameWindow& window, const InputFrame& /*source*/) {
    return window.current->scan;
  }
  // And then which of its outputs leave, and when. They are in the order of leaving.
  virtual void choose(const FrameWindow& /*window*/, std::vector<Moment>& /*moments*/) {}
  // For an output in the input's format: false, once the element has looked, lets the frame go on
  // untouched. render() follows only true, on the same window.
  virtual bool alters(const FrameWindow& /*window*/) { return true; }
  virtual void render(const FrameWindow& window, const Moment& moment, const Picture& out) = 0;
  // Sees each rendered buffer before it leaves. `part` is 1 for a frame's second buffer.
  virtual void mark(GstBuffer* /*buffer*/, int /*part*/) {}
  // Drops whatever the element remembers of earlier frames: on a flush, and on stopping.
  virtual void forget() {}
  void stopped() override;

  const Workers& workers() const { return workers_; }
  bool peer_accepts(GstCaps* caps) const;
  bool reverse() const { return segment_.rate < 0; }
  // While a frame is drawn: the motion from the one at `offset` in its window to the next, if an
  // earlier element left it.
  const motion::MotionField* motion_to_next(int offset) const;
  // From study(): has plan() run again before the frame leaves.
  void replan() { planned_ = false; }

 private:
  // The settings, if they have changed since the last call.
  virtual const FilterSettings* changed_settings() = 0;

  GstFlowReturn chain(BufferPtr buffer);
  bool sink_event(EventPtr event);
  bool query(GstPad* pad, GstQuery* query);
  void answer_caps(GstPad* pad, GstQuery* query) const;
  bool answer_allocation(GstQuery* query) const;
  bool answer_latency(GstQuery* query) const;

  bool set_caps(GstCaps* caps);
  void follow_controller(GstClockTime pts);
  GstFlowReturn update();
  void update_latency();
  void log_plan() const;
  GstFlowReturn work(bool draining);
  GstFlowReturn drain();
  GstFlowReturn emit(InputFrame& source);
  GstFlowReturn pass_buffer(BufferPtr buffer);
  GstFlowReturn pass_through(InputFrame& source);
  Frame describe(const InputFrame& source) const;
  // Maps the frames round the first that waits. Interlaced ones take the order of `current`, if
  // study() has changed that.
  FrameWindow window(const Frame& current);
  void flush();

  GstPad* sink_;
  Output output_;
  std::optional<Stream> in_;
  GstSegment segment_;
  Plan plan_;
  bool planned_ = false;
  bool bypassed_ = false;
  bool negotiated_ = false;
  bool qos_ = true;
  Workers workers_;
  FrameQueue frames_;
  std::array<Frame, 2 * FrameWindow::kReach + 1> window_;
  DurationJudge durations_;
  Schedule schedule_;
  std::vector<Moment> moments_;
  std::atomic<GstClockTime> latency_ = 0;
};

// A filter with its properties. settings() holds still for the whole of each frame.
template <class Settings>
class FilterOf : public Filter {
 public:
  using Filter::Filter;
  SettingsStore<Settings> store;

 protected:
  const Settings& settings() const { return settings_; }

 private:
  const FilterSettings* changed_settings() final {
    return store.refresh(settings_) ? &settings_ : nullptr;
  }

  Settings settings_{};
};

}  // namespace scanline::gst
