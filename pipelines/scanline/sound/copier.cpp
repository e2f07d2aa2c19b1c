#include "pipelines/scanline/sound/copier.h"

#include <utility>

#include "pipelines/scanline/sound/silence.h"

namespace scanline::command {
namespace {

// A codec's first packets come before time 0, and only set the decoder going.
constexpr Time kPriming = 100 * kMillisecond;

}  // namespace

SoundCopier::SoundCopier(const TrackJob& job, const AVCodecParameters& coding, bool steady)
    : sink_(job.sink),
      stream_(sink_.add_stream(coding, job.track)),
      coding_(new_parameters(&coding)),
      steady_(steady),
      earliest_(job.range.from <= 0 ? -av_rescale(kPriming, coding.sample_rate, kSecond) : 0),
      decoder_(*job.track.parameters, true),
      pace_(job, coding.sample_rate, false) {}

// A packet's own duration is only the step to the next stamp, so it is decoded to be counted.
std::optional<int> SoundCopier::count_samples(const AVPacket& packet) {
  if (coding_->codec_id == AV_CODEC_ID_AAC) {
    adts_ |= is_adts(packet);
    if (adts_ && !is_adts(packet)) return std::nullopt;
  }
  int samples = 0;
  bool foreign = false;
  const bool decoded = decoder_ && decoder_.decode(&packet, [&](const AVFrame& frame) {
    samples += av_rescale(frame.nb_samples, coding_->sample_rate, frame.sample_rate);
    foreign |= steady_ && !SoundFormat::of(frame).same_layout(SoundFormat::of(*coding_));
  });
  if (decoded) return foreign ? std::nullopt : std::optional(samples);
  // Unless silence can take its place it stays, as another decoder may know more than FFmpeg's.
  if (steady_ && has_coded_silence(coding_->codec_id)) return std::nullopt;
  const int coded = av_get_audio_frame_duration2(coding_.get(), packet.size);
  return coded > 0 ? coded : av_rescale(packet.duration, coding_->sample_rate, kSecond);
}

void SoundCopier::write(PacketPtr packet) {
  if (packet->size == 0) return;
  const Time stamp = packet->pts != kNoTime ? packet->pts : packet->dts;
  const std::optional<int> samples = count_samples(*packet);
  if (!samples) return pace_.damaged(stamp);
  pace_.add(stamp, *samples);
  packet->duration = *samples;
  waiting_.push_back(std::move(packet));
  send_placed();
}

void SoundCopier::finish() {
  pace_.finish();
  send_placed();
  pace_.tell_drift();
}

void SoundCopier::send_placed() {
  while (const auto placing = pace_.take()) {
    PacketPtr packet = std::move(waiting_.front());
    waiting_.pop_front();
    if (!next_) next_ = pace_.origin();
    owed_ += placing->step;
    if (placing->step > 0) fill(*packet);
    if (-2 * owed_ > packet->duration && packet->duration > 0) {
      owed_ += packet->duration;
    } else {
      send(std::move(packet));
    }
  }
}

// Where no silence can be made, only the times show the gap.
void SoundCopier::fill(const AVPacket& next) {
  const auto samples = static_cast<int>(next.duration);
  if (!silence_ || silence_->duration != samples) silence_ = coded_silence(*coding_, samples);
  if (!silence_ || av_rescale(owed_, kSecond, coding_->sample_rate) > kLongestSilence) {
    *next_ += std::exchange(owed_, 0);
    return;
  }
  for (silence_->duration = samples; 2 * owed_ > samples; owed_ -= samples) {
    PacketPtr packet = framed_like(*silence_, next);
    packet->duration = samples;
    send(std::move(packet));
  }
}

void SoundCopier::send(PacketPtr packet) {
  const int64_t start = *next_;
  *next_ += packet->duration;
  if (start < earliest_ || start >= pace_.end()) return;
  packet->pts = packet->dts = start;
  packet->flags = AV_PKT_FLAG_KEY;
  sink_.write(std::move(packet), stream_, {1, coding_->sample_rate});
}

}  // namespace scanline::command
