#include "pipelines/scanline/output/subtitle_writer.h"

extern "C" {
#include <libavcodec/bsf.h>
}

#include <algorithm>
#include <utility>

#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/output/plain_text.h"

namespace scanline::command {
namespace {

// For a text whose end is not given.
constexpr Time kUsualShowing = 4 * kSecond;
constexpr int kMaxTextBytes = 1 << 16;

// Cuts a showing down to the range, on the output's clock. False if nothing is left.
bool clip(AVPacket& packet, Range range) {
  if (packet.pts == kNoTime || packet.pts >= range.to) return false;
  if (packet.pts < range.from && packet.pts + packet.duration <= range.from) return false;
  const Time start = std::max(packet.pts, range.from);
  packet.duration = std::max<Time>(std::min(packet.pts + packet.duration, range.to) - start, 0);
  packet.pts = packet.dts = start - range.from;
  return true;
}

class SubtitleCopier final : public TrackWriter {
 public:
  SubtitleCopier(TrackJob job, const AVCodecParameters& coding)
      : job_(std::move(job)), stream_(job_.sink.add_stream(coding, job_.track)) {
    if (coding.codec_id == AV_CODEC_ID_DVD_SUBTITLE) timer_ = open_decoder(coding);
    if (coding.codec_id != AV_CODEC_ID_HDMV_PGS_SUBTITLE) return;
    // The segments of one showing are stamped apart, and some before its time.
    AVBSFContext* made = nullptr;
    check(av_bsf_list_parse_str("pgs_frame_merge", &made), "cannot read the " + job_.name);
    joiner_.reset(made);
    made->time_base_in = kTimeBase;
    avcodec_parameters_copy(made->par_in, &coding);
    check(av_bsf_init(made), "cannot read the " + job_.name);
  }

  void write(PacketPtr packet) override {
    if (!joiner_) return place(std::move(packet));
    if (av_bsf_send_packet(joiner_.get(), packet.get()) < 0) return;
    while (av_bsf_receive_packet(joiner_.get(), packet.get()) >= 0)
      place(std::exchange(packet, new_packet()));
  }

  void reach(Time time) override {
    if (time > job_.range.from + kSecond) send_showing();
  }
  void finish() override { send_showing(); }

 private:
  void place(PacketPtr packet) {
    if (timer_ && packet->duration <= 0) packet->duration = showing_time(*packet);
    // One with no stated end is up until the next.
    if (packet->pts != kNoTime && packet->pts <= job_.range.from && packet->duration <= 0) {
      showing_ = std::move(packet);
      return;
    }
    send_showing();
    if (clip(*packet, job_.range)) job_.sink.write(std::move(packet), stream_, kTimeBase);
  }

  // A DVD's subtitle has its end among its own commands.
  Time showing_time(AVPacket& packet) {
    AVSubtitle picture{};
    int got = 0;
    avcodec_decode_subtitle2(timer_.get(), &picture, &got, &packet);
    const uint32_t end = got != 0 ? picture.end_display_time : 0;
    avsubtitle_free(&picture);
    return end == UINT32_MAX ? 0 : end * kMillisecond;
  }

  void send_showing() {
    if (!showing_) return;
    showing_->pts = showing_->dts = 0;
    job_.sink.write(std::move(showing_), stream_, kTimeBase);
  }

  TrackJob job_;
  AVStream& stream_;
  CodecPtr timer_;
  std::unique_ptr<AVBSFContext, FreeByAddress<av_bsf_free>> joiner_;
  PacketPtr showing_;
};

class TextCoder final : public TrackWriter {
 public:
  TextCoder(TrackJob job, CodecPtr decoder, const AVCodec& codec)
      : job_(std::move(job)), decoder_(std::move(decoder)), encoder_(new_encoder(&codec)) {
    encoder_->time_base = {1, 1000};
    encoder_->subtitle_header =
        static_cast<uint8_t*>(av_mallocz(decoder_->subtitle_header_size + 1));
    if (encoder_->subtitle_header == nullptr) throw std::bad_alloc();
    encoder_->subtitle_header_size = decoder_->subtitle_header_size;
    std::copy_n(decoder_->subtitle_header, decoder_->subtitle_header_size,
                encoder_->subtitle_header);
    stream_ = &job_.sink.add_encoder(*encoder_, job_.track, {});
  }

  void write(PacketPtr packet) override {
    last_ = std::max(last_, packet->pts);
    hide_markup(*packet, decoder_->codec_id);
    AVSubtitle text{};
    int got = 0;
    const int status = avcodec_decode_subtitle2(decoder_.get(), &text, &got, packet.get());
    const std::unique_ptr<AVSubtitle, decltype(&avsubtitle_free)> owned(&text, avsubtitle_free);
    if (status < 0)
      job_.notices.met(
          {"damaged-subtitle", last_, last_,
           "At " + clock_text(last_) + " a line of the " + job_.name + " cannot be read."},
          "unreadable subtitles");
    if (status < 0 || got == 0 || text.pts == kNoTime) return;
    const Time start = av_rescale_q(text.pts, {1, AV_TIME_BASE}, kTimeBase) +
                       text.start_display_time * kMillisecond;
    const bool open =
        text.end_display_time <= text.start_display_time || text.end_display_time == UINT32_MAX;
    const Time duration =
        open ? kUsualShowing : (text.end_display_time - text.start_display_time) * kMillisecond;
    for (AVSubtitleRect*& part : std::span(text.rects, text.num_rects)) {
      const AVSubtitle one{.end_display_time = static_cast<uint32_t>(duration / kMillisecond),
                           .num_rects = 1,
                           .rects = &part};
      PacketPtr out = new_packet(kMaxTextBytes);
      const int size = avcodec_encode_subtitle(encoder_.get(), out->data, out->size, &one);
      if (size <= 0) continue;
      av_shrink_packet(out.get(), size);
      out = with_markup_shown(*out, encoder_->codec_id);
      out->pts = start;
      out->duration = duration;
      if (clip(*out, job_.range)) job_.sink.write(std::move(out), *stream_, kTimeBase);
    }
  }

  // A caption is given out when it leaves the screen, so the last must be erased.
  void finish() override {
    if (decoder_->codec_id != AV_CODEC_ID_EIA_608 || last_ == kNoTime) return;
    constexpr std::array<uint8_t, 3> kErase = {0xfc, 0x94, 0x2c};
    PacketPtr packet = packet_of(kErase);
    packet->pts = last_;
    write(std::move(packet));
  }

 private:
  TrackJob job_;
  CodecPtr decoder_;
  CodecPtr encoder_;
  AVStream* stream_ = nullptr;
  Time last_ = kNoTime;
};

}  // namespace

std::unique_ptr<TrackWriter> make_subtitle_writer(const TrackJob& job, const Shape& picture) {
  const ParametersPtr coding = new_parameters(job.track.parameters.get());
  if (coding->codec_id == AV_CODEC_ID_DVD_SUBTITLE && coding->width == 0) {
    coding->width = picture.width;
    coding->height = picture.height;
  }
  if (job.sink.holds(*coding)) return std::make_unique<SubtitleCopier>(job, *coding);
  const Container& container = job.sink.container();
  const AVCodecDescriptor* kind = avcodec_descriptor_get(coding->codec_id);
  if (container.subtitles != nullptr && kind != nullptr &&
      (kind->props & AV_CODEC_PROP_TEXT_SUB) != 0) {
    CodecPtr decoder = open_decoder(*coding);
    const AVCodec* codec = avcodec_find_encoder_by_name(container.subtitles);
    if (decoder && codec != nullptr)
      return std::make_unique<TextCoder>(job, std::move(decoder), *codec);
  }
  job.notices.say("Not kept: the " + job.name + ", which a ." + container.ending +
                  " file cannot hold.");
  return nullptr;
}

}  // namespace scanline::command
