#include "pipelines/scanline/sound/audition.h"

#include <algorithm>

namespace scanline::command {
namespace {

// A damaged packet, or one cut by a seek, may pass for any layout. So many in a row do not.
constexpr int kSureFrames = 4;
// In power. An unplugged input hisses 30 dB or more below the programme, which is above -50 dBFS.
constexpr double kSilentSide = 1e-3;
constexpr double kAudible = 1e-5;
constexpr int kWeighEvery = 7;  // Samples.

double value_of(const uint8_t* sample, AVSampleFormat format) {
  switch (av_get_packed_sample_fmt(format)) {
    case AV_SAMPLE_FMT_U8:
      return (*sample - 128) / 128.0;
    case AV_SAMPLE_FMT_S16:
      return *reinterpret_cast<const int16_t*>(sample) / 0x1p15;
    case AV_SAMPLE_FMT_S32:
      return *reinterpret_cast<const int32_t*>(sample) / 0x1p31;
    case AV_SAMPLE_FMT_FLT:
      return *reinterpret_cast<const float*>(sample);
    case AV_SAMPLE_FMT_DBL:
      return *reinterpret_cast<const double*>(sample);
    default:
      return 0;
  }
}

}  // namespace

void Audition::note_format(Heard& heard, const AVFrame& frame) {
  const SoundFormat now = SoundFormat::of(frame);
  heard.run = now.same_layout(heard.last) ? heard.run + 1 : 1;
  heard.last = now;
  SoundFindings& found = heard.found;
  if (!heard.settled) {
    found.format = now;
    found.packet_samples = frame.nb_samples;
    heard.settled = heard.run >= kSureFrames;
  }
  if (heard.run < kSureFrames || now.same_layout(found.format)) return;
  found.changes = true;
  const int rate = std::max(found.format.rate, now.rate);
  if (now.channels > found.format.channels) found.format = now;
  found.format.rate = rate;
}

void Audition::weigh_sides(Heard& heard, const AVFrame& frame) {
  if (frame.ch_layout.nb_channels != 2) return;
  for (int n = 0; n < frame.nb_samples; n += kWeighEvery, ++heard.weighed) {
    for (const int side : {0, 1}) {
      const double value = value_of(sample_at(frame, side, n), heard.last.samples);
      heard.power[side] += value * value;
    }
  }
}

void Audition::read_clock(Heard& heard) {
  while (const auto placing = heard.clock->take()) heard.found.has_gaps |= placing->step != 0;
  heard.found.drifts = heard.clock->drifts();
}

void Audition::hear(const AVPacket& packet) {
  const AVCodecParameters& coding = *contents_.tracks[packet.stream_index].parameters;
  if (coding.codec_type != AVMEDIA_TYPE_AUDIO) return;
  Heard& heard = tracks_[packet.stream_index];
  if (!heard.decoder) heard.decoder.emplace(coding, true);
  if (!*heard.decoder) return;
  heard.decoder->decode(&packet, [&](const AVFrame& frame) {
    note_format(heard, frame);
    weigh_sides(heard, frame);
    if (!whole_) return;
    if (!heard.clock) heard.clock.emplace(heard.clock_rate = frame.sample_rate, false);
    const int rate = heard.clock_rate;
    heard.clock->add(
        frame.pts != kNoTime ? std::optional(av_rescale(frame.pts, rate, kSecond)) : std::nullopt,
        static_cast<int>(av_rescale(frame.nb_samples, rate, frame.sample_rate)));
    read_clock(heard);
  });
}

void Audition::new_place() {
  for (auto& [track, heard] : tracks_) {
    heard.decoder.reset();
    heard.run = 0;
  }
}

std::map<int, SoundFindings> Audition::finish() {
  std::map<int, SoundFindings> all;
  for (auto& [track, heard] : tracks_) {
    if (heard.clock) {
      heard.clock->finish();
      read_clock(heard);
    }
    heard.found.whole = whole_;
    const int louder = heard.power[1] > heard.power[0] ? 1 : 0;
    if (heard.power[louder] > kAudible * static_cast<double>(heard.weighed) &&
        heard.power[1 - louder] < kSilentSide * heard.power[louder]) {
      heard.found.lone_side = louder;
    }
    all[track] = heard.found;
  }
  return all;
}

}  // namespace scanline::command
