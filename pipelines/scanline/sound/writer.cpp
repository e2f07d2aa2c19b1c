#include "pipelines/scanline/sound/writer.h"

#include <numeric>

#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/sound/coder.h"
#include "pipelines/scanline/sound/copier.h"
#include "pipelines/scanline/sound/silence.h"

namespace scanline::command {
namespace {

constexpr int kMaxSpeakers = 8;  // In FLAC, AAC and Opus.

bool separate(const SoundFormat& sound) {
  return sound.channels > 2 && (sound.speakers == 0 || sound.channels > kMaxSpeakers);
}

// Why it cannot be copied, or nothing.
std::string reason_to_code(const PacketSink& sink, const AVCodecParameters& coding,
                           const SoundFindings& found, const SoundSettings& settings) {
  const Container& container = sink.container();
  if (found.changes) return "as its layout changes";
  if (!sink.holds(coding)) return std::string("as a .") + container.ending + " file cannot hold it";
  if (settings.choice == SoundChoice::kCopy) return "";
  if (!settings.master && container.for_devices() && coding.codec_id != AV_CODEC_ID_AAC) {
    return "which every phone, television and browser plays";
  }
  if (!settings.master && found.drifts) return "to keep it in step with the picture";
  if (found.has_gaps && !coded_silence(coding, found.packet_samples)) return "to mend its gaps";
  return "";
}

// A player would take separate channels for 5.1 or 7.1, and drop the fourth as mere bass.
std::vector<std::vector<int>> output_tracks(const SoundCoding& coding, SoundChoice choice) {
  const int count = coding.format.channels;
  std::vector<std::vector<int>> tracks;
  const int each = coding.lossy && separate(coding.format) ? 2 : count;
  for (int first = 0; first < count; first += each) {
    std::vector<int>& channels = tracks.emplace_back(std::min(each, count - first));
    std::iota(channels.begin(), channels.end(), first);
    if (channels.size() == 2 && choice == SoundChoice::kLeft) channels[1] = channels[0];
    if (channels.size() == 2 && choice == SoundChoice::kRight) channels[0] = channels[1];
  }
  return tracks;
}

std::string encoder_for(const PacketSink& sink, const AVCodecParameters& coding,
                        const SoundFormat& sound) {
  if (is_plain_pcm(coding.codec_id) && sink.holds(coding)) return avcodec_get_name(coding.codec_id);
  std::string usual = sink.container().sound;
  // FLAC would give separate channels speakers.
  if (usual != "flac" || !separate(sound)) return usual;
  return sound.sample_bytes() <= 2 ? "pcm_s16le" : "pcm_s24le";
}

}  // namespace

std::unique_ptr<TrackWriter> make_sound_writer(const TrackJob& job, const SoundFindings& found,
                                               const SoundSettings& settings) {
  const std::string container = std::string("a .") + job.sink.container().ending + " file";
  const auto refuse = [&](const std::string& why) {
    job.notices.say("Not kept: the " + job.name + ", " + why + ".");
    return nullptr;
  };
  if (job.sink.container().pictures_only()) return refuse("which " + container + " cannot hold");
  const ParametersPtr coding = new_parameters(job.track.parameters.get());
  const SoundFormat sound = found.format.rate > 0 ? found.format : SoundFormat::of(*coding);
  if (sound.rate <= 0 || sound.channels <= 0) return refuse("of which nothing was found");
  if (!sound.same_layout(SoundFormat::of(*coding))) {
    coding->sample_rate = sound.rate;
    av_channel_layout_uninit(&coding->ch_layout);
    coding->ch_layout = sound.layout();
  }

  SoundDecoder decoder(*job.track.parameters, false);
  if (!decoder && !job.sink.holds(*coding)) {
    return refuse("which " + container + " cannot hold and FFmpeg cannot decode");
  }
  std::string reason = reason_to_code(job.sink, *coding, found, settings);
  const bool one_side = settings.one_side() && sound.channels == 2;
  if (!decoder || (reason.empty() && !one_side && !is_plain_pcm(coding->codec_id))) {
    return std::make_unique<SoundCopier>(job, *coding, found.whole && found.format.rate > 0);
  }
  const SoundCoding made(encoder_for(job.sink, *coding, sound), sound);
  const SoundCoder::Settings how{
      .coding = made,
      .tracks = output_tracks(made, settings.choice),
      .follows_drift = !settings.keeps_samples() && (found.drifts || !found.whole),
      .starts_with_picture = settings.delay > 0};
  if (one_side) {
    reason = std::string("with its ") + (settings.choice == SoundChoice::kLeft ? "left" : "right") +
             " side in both ears";
  }
  if (!reason.empty()) {
    const bool same = made.codec->id == coding->codec_id;
    job.notices.say("The " + job.name + (same ? " stays " : " becomes ") +
                    avcodec_get_name(made.codec->id) +
                    (how.tracks.size() > 1
                         ? " in " + count_text(std::ssize(how.tracks), "track") + " of two channels"
                     : found.changes ? " in " + count_text(sound.channels, "channel")
                                     : "") +
                    ", " + reason + ".");
  }
  return std::make_unique<SoundCoder>(job, std::move(decoder), how);
}

}  // namespace scanline::command
