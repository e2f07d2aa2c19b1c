// tbcdemux. demux.cpp moves the frames, demux_pads.cpp answers events and queries, and
// element.cpp describes the element.
#pragma once

#include <atomic>
#include <mutex>
#include <optional>

#include "gst/shared/element.h"
#include "gst/shared/system_choice.h"
#include "gst/tbcdemux/outputs.h"
#include "gst/tbcdemux/upstream.h"

namespace scanline::gst {

inline constexpr const char* kCaptureMediaType = "application/x-composite-capture";

struct DemuxSettings : CaptureOptions, SystemChoice {
  unsigned start_frame = 0;
  unsigned frames = 0;
  unsigned context_frames = 0;
  double total_frames = 0;
  double audio_rate = 0;

  static PropertyTable<DemuxSettings> properties();
};

class TbcDemux final : public Element {
 public:
  explicit TbcDemux(GstElement* element);

  SettingsStore<DemuxSettings> store;

 private:
  // Frames from `begin` up to `end`.
  struct Span {
    int64_t begin;
    int64_t end;
  };

  void open(std::optional<uint64_t> length);
  void set_length(uint64_t bytes);
  void report(const char* property, double DemuxSettings::*member, double value);
  void start_segment();
  Span segment_frames() const;
  GstFlowReturn push_next();
  void finish(GstFlowReturn flow);
  void loop();
  GstFlowReturn chain(BufferPtr buffer);
  GstFlowReturn receive(BufferPtr buffer);
  GstFlowReturn push_received();
  void end_of_pipe();
  void stopped() override;

  bool start_task();
  bool sink_event(EventPtr event);
  bool seek(GstEvent* event);
  void flush_both_ways(GstEvent* event, guint32 seqnum);
  bool query(GstPad* pad, GstQuery* query) const;
  static gboolean on_src_event(GstPad* pad, GstObject* parent, GstEvent* event);
  static gboolean on_src_query(GstPad* pad, GstObject* parent, GstQuery* query);
  Timeline timeline() const;

  // The sink pad's stream lock guards all that is not marked otherwise.
  GstPad* sink_;
  Upstream upstream_;
  Outputs outputs_;
  DemuxSettings settings_;
  std::optional<Capture> capture_;
  std::optional<int64_t> total_frames_;
  uint64_t bytes_to_open_ = 0;  // How much of a pipe to wait for before looking at it again.
  bool pipe_finished_ = false;
  bool segment_due_ = true;
  GstSegment sent_segment_;  // segment_, moved from stream time to timestamps.
  Span span_{};              // What is left to push, context included.
  guint32 seqnum_ = GST_SEQNUM_INVALID;

  mutable std::mutex shared_mutex_;  // Also held to write these three, which queries read.
  std::vector<std::string> files_;
  Timeline timeline_;
  GstSegment segment_;

  std::atomic<guint32> last_seek_ = GST_SEQNUM_INVALID;
};

}  // namespace scanline::gst
