#include "pipelines/scanline/pictures/picture_writer.h"

#include <algorithm>
#include <cmath>

#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

// The clock ticks at least so often, so that uneven times are kept too.
constexpr int kMinTicksASecond = 10000;
// In frames. A little over a half, so that times near the middle do not repeat and drop by turns.
constexpr double kOffTheGrid = 0.6;
// A longer gap is left open, not filled with repeats.
constexpr Time kLongestFill = 60 * kSecond;
constexpr size_t kMaxCaptionBytes = 31 * 3;  // A/53 counts a frame's triplets in five bits.

}  // namespace

PictureWriter::PictureWriter(PacketSink& sink, const PictureJob& job, Notices& notices)
    : sink_(sink),
      notices_(notices),
      shape_(job.shape),
      range_(job.range),
      earliest_(job.earliest),
      timing_(job.timing),
      encoder_(new_encoder(&job.encoder)),
      converter_(job.converts_primaries) {
  const Shape& shape = job.shape;
  const Container& container = sink.container();
  AVCodecContext& encoder = *encoder_;
  const AVRational rate = job.rate;
  const int finer = container.pictures_only() ? 1 : divide_up(kMinTicksASecond, rate.num);
  encoder.time_base = container.pictures_only() ? av_inv_q(rate) : AVRational{1, rate.num * finer};
  ticks_a_frame_ = av_rescale_q(1, av_inv_q(rate), encoder.time_base);
  encoder.framerate = rate;
  encoder.width = shape.width;
  encoder.height = shape.height;
  encoder.sample_aspect_ratio = shape.pixel_aspect;
  encoder.pix_fmt = shape.format;
  encoder.color_range = shape.range;
  encoder.colorspace = shape.matrix;
  encoder.color_primaries = shape.primaries;
  encoder.color_trc = shape.transfer;
  encoder.chroma_sample_location = shape.chroma_site;
  encoder.thread_count = 0;
  encoder.field_order = AV_FIELD_PROGRESSIVE;
  if (job.scan != Scan::kProgressive) {
    // QuickTime names the order of woven fields by the crossed values.
    const bool crossed = std::string_view(container.ending) == "mov";
    const bool top = job.scan == Scan::kTopFirst;
    encoder.field_order =
        top ? (crossed ? AV_FIELD_TB : AV_FIELD_TT) : (crossed ? AV_FIELD_BT : AV_FIELD_BB);
    if (job.codes_fields)
      encoder.flags |= AV_CODEC_FLAG_INTERLACED_DCT | AV_CODEC_FLAG_INTERLACED_ME;
  }
  stream_ = &sink.add_encoder(encoder, {.tags = job.tags, .disposition = AV_DISPOSITION_DEFAULT},
                              job.settings);
  stream_->avg_frame_rate = rate;
  stream_->sample_aspect_ratio = shape.pixel_aspect;
  // Apple's players know HEVC only by this name.
  if (encoder.codec_id == AV_CODEC_ID_HEVC && container.quicktime()) {
    stream_->codecpar->codec_tag = MKTAG('h', 'v', 'c', '1');
  }
  set_display_data(*stream_, job.display);
}

void PictureWriter::encode(AVFrame& picture, int64_t stamp) {
  const size_t bytes = std::min(captions_.size(), kMaxCaptionBytes);
  set_captions(picture, std::span(captions_).first(bytes));
  captions_.erase(captions_.begin(), captions_.begin() + static_cast<ptrdiff_t>(bytes));
  picture.pts = last_ = stamp;
  picture.pict_type = AV_PICTURE_TYPE_NONE;
  picture.repeat_pict = 0;
  sink_.encode(*encoder_, &picture, *stream_);
  next_ = stamp + ticks_a_frame_;
  reached_ = av_rescale_q(next_, encoder_->time_base, kTimeBase);
  ++count_;
}

void PictureWriter::write(FramePtr picture) {
  const Time time = picture->pts;
  if (time < earliest_ - kRounding || time >= range_.to - kRounding) return;
  // Padding would not fit when film puts five frames' captions on four.
  const std::span captions = captions_of(*picture);
  constexpr uint8_t kValid = 4;
  for (size_t at = 0; at + 3 <= captions.size(); at += 3) {
    if ((captions[at] & kValid) != 0)
      captions_.insert(captions_.end(), &captions[at], &captions[at] + 3);
  }
  const int64_t stamp = stamp_for(time);
  if (stamp == kNoTime) {
    ++dropped_;
    return;
  }
  last_picture_ = converter_.convert(std::move(picture), shape_);
  encode(*last_picture_, stamp);
}

// Fills any gap before it. kNoTime if the picture has no place.
int64_t PictureWriter::stamp_for(Time time) {
  const double tick = av_q2d(encoder_->time_base) * kSecond;
  const double exact = static_cast<double>(std::max<Time>(time - range_.from, 0)) / tick;
  if (next_ == kNoTime) return std::llround(exact);
  const auto late = [&] { return exact - static_cast<double>(next_); };
  const double off_the_grid = kOffTheGrid * static_cast<double>(ticks_a_frame_);
  if (timing_ == Timing::kEven && late() < -off_the_grid) return kNoTime;
  if (late() > off_the_grid) {
    const Time from = av_rescale_q(next_, encoder_->time_base, kTimeBase) + range_.from;
    const auto missing =
        std::llround(std::ceil((late() - off_the_grid) / static_cast<double>(ticks_a_frame_)));
    notices_.met({"dropped-frames", from, time,
                  "At " + clock_text(from) + " there is a gap of " + count_text(missing, "frame") +
                      "; the last picture is held."},
                 "gaps in the pictures");
    const bool fills = timing_ != Timing::kOwn && late() * tick < kLongestFill;
    while (fills && late() > off_the_grid) encode(*last_picture_, next_);
  }
  const double allowed = timing_ == Timing::kOwn ? kRounding / tick : off_the_grid;
  return std::abs(late()) <= allowed ? next_ : std::max<int64_t>(std::llround(exact), last_ + 1);
}

void PictureWriter::finish() {
  sink_.encode(*encoder_, nullptr, *stream_);
  if (dropped_ > 0) {
    notices_.say("Not kept: " + count_text(dropped_, "frame") + " that came faster than " +
                 rate_text(encoder_->framerate) + " a second.");
  }
}

}  // namespace scanline::command
