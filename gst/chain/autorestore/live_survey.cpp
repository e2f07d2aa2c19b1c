#include "gst/chain/autorestore/live_survey.h"

namespace scanline::chain {
namespace {

constexpr size_t kRunFrames = 10;  // As the command takes at each place.
// The first few runs come close together, and then one in about five seconds.
constexpr int kEarlyRuns = 4;
constexpr int kEarlyRest = 15;
constexpr int kRest = 125;
// After so many the survey begins again, since the programme may have changed. What it knew stands
// until it has seen as much as at the start.
constexpr int kRunsRemembered = 16;

}  // namespace

Findings stated_findings(const gst::Stream& stream) {
  const GstVideoInfo& video = stream.video;
  Findings known;
  known.shape.format = stream.format;
  if (video.par_n > 0) known.shape.pixel_aspect = {video.par_n, video.par_d};
  if (video.fps_n > 0) known.shape.rate = {video.fps_n, video.fps_d};
  const bool bottom =
      GST_VIDEO_INFO_FIELD_ORDER(&video) == GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
  known.flagged = !stream.interlaced() ? Scan::kProgressive
                  : bottom             ? Scan::kBottomFirst
                                       : Scan::kTopFirst;
  return known;
}

void LiveSurvey::restart(const Wishes& wishes) {
  measuring_ = {};
  wishes_ = wishes;
  survey_.reset();
  run_.clear();
  input_.clear();
  findings_ = {};
  runs_ = until_run_ = 0;
}

void LiveSurvey::take(GstBuffer* buffer, const gst::Stream& stream) {
  input_.add(gst::BufferPtr(gst_buffer_ref(buffer)));
  if (stream.alternate() && input_.buffer_count() < 2) return;
  const Workers alone;
  const auto samples = std::make_shared<PictureBuffer>(stream.format);
  copy_picture(input_.picture(stream, alone), samples->view(), alone);
  const bool top =
      GST_BUFFER_FLAG_IS_SET(input_.buffer(0), GST_VIDEO_BUFFER_FLAG_TFF) ||
      GST_VIDEO_INFO_FIELD_ORDER(&stream.video) == GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST;
  input_.clear();
  run_.push_back({{.picture = samples->view(),
                   .scan = top || !stream.interlaced() ? Scan::kTopFirst : Scan::kBottomFirst,
                   .fields = GST_BUFFER_FLAG_IS_SET(buffer, GST_VIDEO_BUFFER_FLAG_RFF) ? 3 : 2},
                  samples});
}

void LiveSurvey::measure(const gst::Stream& stream) {
  if (runs_ % kRunsRemembered == 0) survey_ = std::make_unique<Survey>(wishes_);
  measuring_ = std::async(std::launch::async, [survey = survey_.get(), run = std::move(run_),
                                               known = stated_findings(stream)] {
    for (const Sample& sample : run) survey->see(sample.frame, sample.samples);
    survey->end_run();
    return survey->findings(known);
  });
  run_.clear();
  until_run_ = runs_ % kRunsRemembered < kEarlyRuns - 1 ? kEarlyRest : kRest;
  // The first is heard at once: no frame has left yet.
  until_heard_ = runs_++ == 0 ? 0 : until_run_;
}

bool LiveSurvey::see(GstBuffer* buffer, const gst::Stream& stream) {
  if (until_run_ > 0) {
    --until_run_;
  } else {
    take(buffer, stream);
    if (run_.size() == kRunFrames) measure(stream);
  }
  if (!measuring_.valid() || until_heard_-- > 0) return false;
  Findings fresh = measuring_.get();
  if (runs_ > kRunsRemembered && (runs_ - 1) % kRunsRemembered < kEarlyRuns - 1) return false;
  findings_ = std::move(fresh);
  return true;
}

}  // namespace scanline::chain
