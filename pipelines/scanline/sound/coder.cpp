#include "pipelines/scanline/sound/coder.h"

#include <algorithm>

#include "pipelines/scanline/media/words.h"

namespace scanline::command {

SoundCoder::SoundCoder(const TrackJob& job, SoundDecoder decoder, const Settings& settings)
    : name_(job.name),
      notices_(job.notices),
      format_(settings.coding.format),
      starts_with_picture_(settings.starts_with_picture),
      decoder_(std::move(decoder)),
      pace_(job, format_.rate, settings.follows_drift) {
  Track like = job.track;
  for (const std::vector<int>& channels : settings.tracks) {
    if (settings.tracks.size() > 1) {
      const std::string title = tag(job.track.tags, "title");
      like.tags["title"] =
          (title.empty() ? "Channel " : title + ", channel ") +
          std::to_string(channels.front() + 1) +
          (channels.back() != channels.front() ? " and " + std::to_string(channels.back() + 1)
                                               : "");
    }
    encoders_.emplace_back(job.sink, settings.coding, channels, like);
    like.disposition &= ~AV_DISPOSITION_DEFAULT;
  }
}

// A packet that cannot be decoded leaves a gap, which the later stamps will show.
void SoundCoder::write(PacketPtr packet) {
  if (packet->size == 0) return;
  if (!decoder_.decode(packet.get(), [this](const AVFrame& frame) { hear(frame); })) {
    pace_.damaged(packet->pts);
  }
}

void SoundCoder::finish() {
  decoder_.decode(nullptr, [this](const AVFrame& frame) { hear(frame); });
  if (converter_) hold(converter_->convert(nullptr), kNoTime);
  pace_.finish();
  send_placed();
  if (stretcher_) send(*stretcher_->convert(nullptr));
  for (SoundEncoder& encoder : encoders_) encoder.finish();
  pace_.tell_drift();
}

void SoundCoder::hear(const AVFrame& frame) {
  const SoundFormat now = SoundFormat::of(frame);
  if (now != heard_) {
    if (converter_) hold(converter_->convert(nullptr), kNoTime);
    if (converter_ && !now.same_layout(heard_) && frame.pts != kNoTime) {
      notices_.met(
          {"sound-change", frame.pts, frame.pts,
           "At " + clock_text(frame.pts) + " the " + name_ + " changes to " +
               count_text(now.channels, "channel") + " at " + std::to_string(now.rate) + " Hz."},
          "changes of the sound");
    }
    converter_.emplace(heard_ = now, format_);
  }
  const Time held = av_rescale(converter_->held(), kSecond, format_.rate);
  hold(converter_->convert(&frame), frame.pts != kNoTime ? frame.pts - held : kNoTime);
}

void SoundCoder::hold(FramePtr block, Time stamp) {
  if (block->nb_samples == 0) return;
  pace_.add(stamp, block->nb_samples);
  waiting_.push_back(std::move(block));
  send_placed();
}

void SoundCoder::send_placed() {
  while (const auto placing = pace_.take()) {
    if (!next_) {
      next_ = starts_with_picture_ ? std::min<int64_t>(pace_.origin(), 0) : pace_.origin();
      send_silence(pace_.origin() - *next_);
    }
    if (placing->step != 0 && stretcher_) {
      send(*stretcher_->convert(nullptr));
      stretcher_.reset();
      unstretched_ = 0;
    }
    if (placing->step > 0) send_silence(placing->step);
    if (placing->step < 0) overlap_ -= placing->step;
    const AVFrame& block = *waiting_.front();
    if (placing->stretch != 0 || stretcher_) {
      send(*stretched(block, placing->stretch));
    } else {
      send(block);
    }
    waiting_.pop_front();
  }
}

void SoundCoder::send_silence(int64_t samples) {
  if (av_rescale(samples, kSecond, format_.rate) > kLongestSilence) {
    *next_ += samples;
    return;
  }
  for (; samples > 0; samples -= format_.rate) {
    send(*silent_frame(format_, static_cast<int>(std::min<int64_t>(samples, format_.rate))));
  }
}

// The resampler rounds its ratio, so what it has really given is counted, and made up over seconds.
FramePtr SoundCoder::stretched(const AVFrame& block, double share) {
  constexpr double kCatchUpSeconds = 10;
  if (!stretcher_) stretcher_.emplace(format_, format_, true);
  const double behind = unstretched_ - static_cast<double>(stretcher_->held());
  stretcher_->stretch(share + behind / (kCatchUpSeconds * format_.rate));
  FramePtr made = stretcher_->convert(&block);
  unstretched_ += block.nb_samples * (1 + share) - made->nb_samples;
  return made;
}

void SoundCoder::send(const AVFrame& block) {
  const int64_t repeated = std::min<int64_t>(overlap_, block.nb_samples);
  overlap_ -= repeated;
  const int64_t start = *next_ - repeated;  // Where its first sample would be.
  *next_ = start + block.nb_samples;
  const int64_t first = std::max(repeated, -start);
  const int64_t last = std::min<int64_t>(block.nb_samples, pace_.end() - start);
  if (first >= last) return;
  for (SoundEncoder& encoder : encoders_) {
    encoder.write(block, static_cast<int>(first), static_cast<int>(last - first), start + first);
  }
}

}  // namespace scanline::command
