// Chooses how a sound track is kept, and codes again those that cannot be copied.
extern "C" {
#include <libavutil/audio_fifo.h>
#include <libswresample/swresample.h>
}

#include <algorithm>

#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/sound/copier.h"
#include "pipelines/scanline/sound/writer.h"

namespace scanline::command {
namespace {

constexpr int kBitsAChannel = 96000;  // Transparent in AAC and in Opus.
constexpr int kMaxFlacChannels = 8;
constexpr int kMinBlock = 1024;

// The layouts that AAC and Opus both know, by their number of channels.
constexpr std::array<uint64_t, 9> kCommonLayouts = {0,
                                                    AV_CH_LAYOUT_MONO,
                                                    AV_CH_LAYOUT_STEREO,
                                                    AV_CH_LAYOUT_SURROUND,
                                                    AV_CH_LAYOUT_QUAD,
                                                    AV_CH_LAYOUT_5POINT0_BACK,
                                                    AV_CH_LAYOUT_5POINT1_BACK,
                                                    AV_CH_LAYOUT_6POINT1,
                                                    AV_CH_LAYOUT_7POINT1};

CodecPtr choose_encoder(const Container& container, const AVCodecParameters& sound) {
  const int channels = sound.ch_layout.nb_channels;
  std::string name = container.sound;
  if (name == "flac" && channels > kMaxFlacChannels) name = "pcm_s24le";
  const AVCodec* codec = avcodec_find_encoder_by_name(name.c_str());
  if (codec == nullptr)
    throw DataError("the sound needs the encoder " + name + ", which this FFmpeg lacks");
  CodecPtr encoder = new_encoder(codec);
  const bool lossy = name == "aac" || name == "libopus";
  const bool shallow =
      name == "flac" && av_get_bytes_per_sample(static_cast<AVSampleFormat>(sound.format)) <= 2;
  encoder->sample_fmt = name == "aac" ? AV_SAMPLE_FMT_FLTP
                        : lossy       ? AV_SAMPLE_FMT_FLT
                        : shallow     ? AV_SAMPLE_FMT_S16
                                      : AV_SAMPLE_FMT_S32;
  const bool aac_rate = name == "aac" && (sound.sample_rate == 44100 || sound.sample_rate == 32000);
  encoder->sample_rate = lossy && !aac_rate ? 48000 : sound.sample_rate;
  encoder->time_base = {1, encoder->sample_rate};
  if (lossy) encoder->bit_rate = int64_t{kBitsAChannel} * channels;
  if (!lossy) encoder->bits_per_raw_sample = shallow ? 16 : 24;
  if (lossy && channels < std::ssize(kCommonLayouts)) {
    av_channel_layout_from_mask(&encoder->ch_layout, name == "aac" && channels == 4
                                                         ? AV_CH_LAYOUT_4POINT0
                                                         : kCommonLayouts[channels]);
  } else if (sound.ch_layout.order == AV_CHANNEL_ORDER_NATIVE) {
    av_channel_layout_copy(&encoder->ch_layout, &sound.ch_layout);
  } else {
    av_channel_layout_default(&encoder->ch_layout, channels);
  }
  return encoder;
}

class SoundCoder final : public TrackWriter {
 public:
  SoundCoder(TrackJob job, CodecPtr decoder, const AVCodecParameters& sound)
      : job_(std::move(job)),
        decoder_(std::move(decoder)),
        encoder_(choose_encoder(job_.sink.container(), sound)),
        stream_(job_.sink.add_encoder(*encoder_, job_.track, {})),
        waiting_(
            av_audio_fifo_alloc(encoder_->sample_fmt, encoder_->ch_layout.nb_channels, kMinBlock),
            av_audio_fifo_free) {
    if (!waiting_) throw std::bad_alloc();
  }

  const char* codec() const { return avcodec_get_name(encoder_->codec_id); }

  // A packet that cannot be decoded leaves a gap, which the next one's time will show.
  void write(PacketPtr packet) override {
    if ((packet && packet->size == 0) || avcodec_send_packet(decoder_.get(), packet.get()) < 0)
      return;
    for (const FramePtr frame = new_frame();
         avcodec_receive_frame(decoder_.get(), frame.get()) >= 0;) {
      follow_format(*frame);
      place(*frame);
    }
  }

  void finish() override {
    write(nullptr);
    if (resampler_) resample(nullptr, 0);
    encode(1);
    job_.sink.encode(*encoder_, nullptr, stream_);
  }

 private:
  int64_t samples_to(Time time) const {
    return av_rescale(time - job_.range.from, encoder_->sample_rate, kSecond);
  }
  int64_t end() const { return sent_ + av_audio_fifo_size(waiting_.get()); }
  std::string now() const {
    return clock_text(av_rescale(end(), kSecond, encoder_->sample_rate) + job_.range.from);
  }

  void follow_format(const AVFrame& frame) {
    const int channels = frame.ch_layout.nb_channels;
    const std::array format = {channels, frame.sample_rate, frame.format};
    if (format == format_) return;
    if (resampler_) {
      resample(nullptr, 0);
      job_.notices.met("changes of the sound", "At " + now() + " the " + job_.name +
                                                   " changes to " +
                                                   count_text(channels, "channel") + " at " +
                                                   std::to_string(frame.sample_rate) + " Hz.");
    }
    format_ = format;
    // As many channels go across one for one; fewer go to their own speakers.
    AVChannelLayout from{};
    av_channel_layout_copy(&from, channels == encoder_->ch_layout.nb_channels ? &encoder_->ch_layout
                                                                              : &frame.ch_layout);
    SwrContext* made = nullptr;
    const int status = swr_alloc_set_opts2(
        &made, &encoder_->ch_layout, encoder_->sample_fmt, encoder_->sample_rate, &from,
        static_cast<AVSampleFormat>(frame.format), frame.sample_rate, 0, nullptr);
    av_channel_layout_uninit(&from);
    resampler_.reset(made);
    check(status < 0 ? status : swr_init(made), "cannot convert the " + job_.name);
  }

  // Puts a frame at its time, after silence or less its overlap.
  void place(const AVFrame& frame) {
    const int64_t start = frame.pts != kNoTime ? samples_to(frame.pts) : end();
    if (!started_) sent_ = std::max<int64_t>(start, 0);
    int64_t late = start - end() - swr_get_delay(resampler_.get(), encoder_->sample_rate);
    if (started_ && std::abs(late) <= samples_to(job_.range.from + kJitter)) late = 0;
    if (late > 0 && start < samples_to(job_.range.to) &&
        late < samples_to(job_.range.from + kLongestSilence)) {
      job_.notices.met("gaps in the sound",
                       "At " + now() + " there is a gap of " +
                           number_text(static_cast<double>(late) / encoder_->sample_rate, 3) +
                           " seconds in the " + job_.name + ".");
      const FramePtr silence = silent_frame(*encoder_, kMinBlock);
      for (; late > 0; late -= kMinBlock)
        add(*silence, static_cast<int>(std::min<int64_t>(late, kMinBlock)));
    }
    if (start >= samples_to(job_.range.to)) return;
    if (-late * frame.sample_rate >= int64_t{frame.nb_samples} * encoder_->sample_rate) return;
    started_ = true;
    resample(&frame, static_cast<int>(std::max<int64_t>(-late, 0)));
  }

  // Null gives up what the resampler holds.
  void resample(const AVFrame* frame, int overlap) {
    const int count = frame != nullptr ? frame->nb_samples : 0;
    const FramePtr out =
        silent_frame(*encoder_, std::max(swr_get_out_samples(resampler_.get(), count), 1));
    swr_drop_output(resampler_.get(), overlap);
    add(*out, check(swr_convert(resampler_.get(), out->extended_data, out->nb_samples,
                                frame != nullptr ? const_cast<const uint8_t**>(frame->extended_data)
                                                 : nullptr,
                                count),
                    "cannot convert the " + job_.name));
  }

  void add(const AVFrame& samples, int count) {
    count = static_cast<int>(std::clamp<int64_t>(samples_to(job_.range.to) - end(), 0, count));
    check(
        av_audio_fifo_write(waiting_.get(), reinterpret_cast<void**>(samples.extended_data), count),
        "cannot hold the sound");
    encode(block());
  }

  int block() const { return encoder_->frame_size > 0 ? encoder_->frame_size : kMinBlock; }

  void encode(int least) {
    while (av_audio_fifo_size(waiting_.get()) >= least) {
      const FramePtr frame =
          silent_frame(*encoder_, std::min(block(), av_audio_fifo_size(waiting_.get())));
      av_audio_fifo_read(waiting_.get(), reinterpret_cast<void**>(frame->extended_data),
                         frame->nb_samples);
      frame->pts = sent_;
      sent_ += frame->nb_samples;
      job_.sink.encode(*encoder_, frame.get(), stream_);
    }
  }

  TrackJob job_;
  CodecPtr decoder_;
  CodecPtr encoder_;
  AVStream& stream_;
  std::unique_ptr<AVAudioFifo, decltype(&av_audio_fifo_free)> waiting_;
  std::unique_ptr<SwrContext, FreeByAddress<swr_free>> resampler_;
  std::array<int, 3> format_{};
  bool started_ = false;
  int64_t sent_ = 0;  // In samples, on the output's clock.
};

}  // namespace

std::unique_ptr<TrackWriter> make_sound_writer(const TrackJob& job, const SoundFindings& found) {
  const std::string container = std::string("a .") + job.sink.container().ending + " file";
  const AVCodecParameters& listed = *job.track.parameters;
  const AVCodecParameters& sound = found.decoded ? *found.decoded : listed;
  const auto refuse = [&](const std::string& why) {
    job.notices.say("Not kept: the " + job.name + ", " + why + ".");
    return nullptr;
  };
  if (job.sink.container().sound == nullptr) return refuse("which " + container + " cannot hold");
  if (sound.sample_rate <= 0 || sound.ch_layout.nb_channels <= 0)
    return refuse("of which nothing was found");
  const AVCodecParameters& coding =
      listed.sample_rate > 0 && listed.ch_layout.nb_channels > 0 ? listed : sound;
  if (!found.changes && job.sink.holds(coding)) return std::make_unique<SoundCopier>(job, coding);
  CodecPtr decoder = open_decoder(listed);
  if (!decoder) return refuse("which " + container + " cannot hold and FFmpeg cannot decode");
  auto coder = std::make_unique<SoundCoder>(job, std::move(decoder), sound);
  job.notices.say("The " + job.name + " becomes " + coder->codec() +
                  (found.changes ? " in " + count_text(sound.ch_layout.nb_channels, "channel") +
                                       ", as its layout changes."
                                 : ", as " + container + " cannot hold it."));
  return coder;
}

}  // namespace scanline::command
