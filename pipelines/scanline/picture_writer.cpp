#include "pipelines/scanline/picture_writer.h"

extern "C" {
#include <libavutil/timecode.h>
}

#include <algorithm>
#include <cmath>

#include "pipelines/scanline/values.h"

namespace scanline::command {
namespace {

// The clock ticks at least so often, so that uneven times are kept too.
constexpr int kLeastTicksASecond = 10000;
// In frames. A little over a half, so that times near the middle do not repeat and drop by turns.
constexpr double kOffTheGrid = 0.6;
// A longer gap is left open, not filled with repeats.
constexpr Time kLongestFill = 60 * kSecond;
constexpr size_t kMostCaptionBytes = 31 * 3;  // A/53 counts a frame's triplets in five bits.

Tags settings_for(const AVCodec& encoder, const Shape& shape, bool fast) {
  const std::string name = encoder.name;
  // RFC 9043: every frame stands alone, and every slice has a CRC. Each slice can have a core.
  if (name == "ffv1") {
    constexpr int kLeastSliced = 240;
    Tags settings = {{"level", "3"}, {"g", "1"}, {"slicecrc", "1"}, {"coder", "range_tab"}};
    if (std::min(shape.width, shape.height) >= kLeastSliced) settings["slices"] = "16";
    if (std::min(shape.width, shape.height) < 4) settings.erase("level");
    return settings;
  }
  // The qualities are those at which a second look finds no loss in standard definition.
  if (name == "libx264") return {{"crf", "17"}, {"preset", fast ? "veryfast" : "medium"}};
  if (name == "libx265") {
    return {
        {"crf", "19"}, {"preset", fast ? "veryfast" : "medium"}, {"x265-params", "log-level=none"}};
  }
  if (name == "libsvtav1") return {{"crf", "24"}, {"preset", fast ? "10" : "8"}};
  if (name == "libaom-av1") return {{"crf", "24"}, {"cpu-used", fast ? "8" : "6"}, {"row-mt", "1"}};
  if (name == "prores_ks") {
    return {{"profile", av_pix_fmt_desc_get(shape.format)->log2_chroma_w == 0 ? "4444" : "hq"}};
  }
  return {};
}

// The label of the output's first picture, `start` into the input, counted at the output's rate.
std::string renumbered(const std::string& first, AVRational from, Time start, AVRational to) {
  AVTimecode given{};
  if (av_timecode_init_from_string(&given, from, first.c_str(), nullptr) < 0) return "";
  const int64_t frames = av_rescale_q(start, kTimeBase, av_inv_q(from));
  const auto counted = static_cast<int>(std::lround(av_q2d(to)));
  const bool drops = (given.flags & AV_TIMECODE_FLAG_DROPFRAME) != 0;
  int64_t number = given.start + frames;
  // Where the new count drops no numbers, it goes by the label and not by the frames since 0.
  if (drops && counted % 30 != 0)
    number =
        av_timecode_adjust_ntsc_framenum2(static_cast<int>(number), static_cast<int>(given.fps));
  number = number * counted / given.fps +
           av_rescale_q(start - frames_time(frames, from), kTimeBase, av_inv_q(to));
  AVTimecode made{};
  const int flags =
      AV_TIMECODE_FLAG_24HOURSMAX | (drops && counted % 30 == 0 ? AV_TIMECODE_FLAG_DROPFRAME : 0);
  std::array<char, AV_TIMECODE_STR_SIZE> text{};
  if (av_timecode_init(&made, to, flags, 0, nullptr) < 0) return "";
  return av_timecode_make_string(&made, text.data(), static_cast<int>(number));
}

}  // namespace

PictureWriter::PictureWriter(Muxer& muxer, const Target& target, const Shape& shape,
                             const Treatment& treatment, const Contents& contents,
                             const Options& options, Range range, Report& report)
    : muxer_(muxer),
      options_(options),
      report_(report),
      shape_(shape),
      range_(range),
      even_(treatment.even || target.piped_format()),
      encoder_(new_encoder(&target.encoder)) {
  AVCodecContext& encoder = *encoder_;
  const AVRational rate = treatment.rate;
  const int finer = target.piped_format() ? 1 : divide_up(kLeastTicksASecond, rate.num);
  encoder.time_base = target.piped_format() ? av_inv_q(rate) : AVRational{1, rate.num * finer};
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
  if (treatment.interlaced) {
    // A capture has no other form, so it goes in any profile.
    if (!target.profile.holds_fields && contents.true_fields) {
      report.say(std::string("The fields are woven, but ") + target.profile.name +
                 " cannot say so: players may show them combed.");
    } else if (!target.profile.holds_fields) {
      throw UsageError(std::string("the profile ") + target.profile.name +
                       " cannot hold fields; use restore, or another profile");
    }
    // QuickTime names the order of woven fields by the crossed values.
    const bool crossed = std::string_view(target.container.ending) == "mov";
    const bool top = treatment.order == FieldOrder::kTopFirst;
    encoder.field_order =
        top ? (crossed ? AV_FIELD_TB : AV_FIELD_TT) : (crossed ? AV_FIELD_BT : AV_FIELD_BB);
    if (target.profile.holds_fields)
      encoder.flags |= AV_CODEC_FLAG_INTERLACED_DCT | AV_CODEC_FLAG_INTERLACED_ME;
  }
  Track like{.tags = contents.picture_tags, .disposition = AV_DISPOSITION_DEFAULT};
  if (!contents.timecode.empty()) {
    const std::string label =
        renumbered(contents.timecode, treatment.input_rate, std::max<Time>(range.from, 0), rate);
    if (!label.empty()) like.tags["timecode"] = label;
    if (!label.empty() && std::string_view(target.container.ending) == "mkv")
      muxer.add_tags({{"timecode", label}});
  }
  stream_ = &muxer.add_stream(encoder, like, settings_for(target.encoder, shape, options.fast));
  stream_->avg_frame_rate = rate;
  stream_->sample_aspect_ratio = shape.pixel_aspect;
  // Apple's players know HEVC only by this name.
  if (encoder.codec_id == AV_CODEC_ID_HEVC && target.container.quicktime()) {
    stream_->codecpar->codec_tag = MKTAG('h', 'v', 'c', '1');
  }
  set_display_data(*stream_, contents.display);
}

void PictureWriter::encode(AVFrame& picture, int64_t stamp) {
  const size_t bytes = std::min(captions_.size(), kMostCaptionBytes);
  set_captions(picture, std::span(captions_).first(bytes));
  captions_.erase(captions_.begin(), captions_.begin() + static_cast<ptrdiff_t>(bytes));
  picture.pts = last_ = stamp;
  picture.pict_type = AV_PICTURE_TYPE_NONE;
  picture.repeat_pict = 0;
  muxer_.encode(*encoder_, &picture, *stream_);
  next_ = stamp + ticks_a_frame_;
  reached_ = av_rescale_q(next_, encoder_->time_base, kTimeBase);
  ++count_;
}

void PictureWriter::write(FramePtr picture) {
  const Time time = picture->pts;
  if (time < range_.from - kRounding || time >= range_.to - kRounding) return;
  // Padding would not fit when film puts five frames' captions on four.
  const std::span captions = captions_of(*picture);
  constexpr uint8_t kValid = 4;
  for (size_t at = 0; at + 3 <= captions.size(); at += 3) {
    if ((captions[at] & kValid) != 0)
      captions_.insert(captions_.end(), &captions[at], &captions[at] + 3);
  }
  apply_crop(*picture, options_);
  picture = converter_.convert(std::move(picture), shape_);

  const double tick = av_q2d(encoder_->time_base) * kSecond;
  const double exact = static_cast<double>(std::max<Time>(time - range_.from, 0)) / tick;
  int64_t stamp = std::llround(exact);
  if (next_ != kNoTime) {
    const auto late = [&] { return exact - static_cast<double>(next_); };
    const double allowed =
        even_ ? kOffTheGrid * static_cast<double>(ticks_a_frame_) : kRounding / tick;
    if (even_ && late() < -allowed) {
      ++dropped_;
      return;
    }
    if (even_ && late() > allowed && late() * tick < kLongestFill) {
      const int64_t before = count_;
      const std::string when =
          clock_text(av_rescale_q(next_, encoder_->time_base, kTimeBase) + range_.from);
      while (late() > allowed) encode(*last_picture_, next_);
      report_.met("gaps in the pictures", "At " + when + " there is a gap of " +
                                              count_text(count_ - before, "frame") +
                                              "; the last picture is held.");
    }
    stamp = std::abs(late()) <= allowed ? next_ : std::max(stamp, last_ + 1);
  }
  encode(*picture, stamp);
  last_picture_ = std::move(picture);
}

void PictureWriter::finish() {
  muxer_.encode(*encoder_, nullptr, *stream_);
  if (dropped_ > 0) {
    report_.say("Not kept: " + count_text(dropped_, "frame") + " that came faster than " +
                rate_text(encoder_->framerate) + " a second.");
  }
}

}  // namespace scanline::command
