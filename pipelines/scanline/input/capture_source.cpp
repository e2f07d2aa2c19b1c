#include "pipelines/scanline/input/capture_source.h"

extern "C" {
#include <libavutil/timecode.h>
}

#include <algorithm>
#include <array>

#include "common/composite/burst.h"
#include "common/signal/capture/companions.h"
#include "pipelines/scanline/av/buffers.h"
#include "pipelines/scanline/media/files_read.h"
#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

constexpr int kCaptionProbes = 200;  // Places to look for line 21, if the sidecar lists none.
// A caption is sent before it is shown, and may stay up for as long as this.
constexpr int64_t kCaptionRunUp = 30 * 30;
constexpr int kTimecodeSearch = 30 * 30;  // Frames: a tape may start with blank leader.

std::string launch_of(const InputSettings& settings) {
  const CaptureSettings& own = settings.capture;
  const CaptureSettings usual;
  std::string line = uri_word(settings.path) + " ! tbcdemux";
  const auto set = [&](bool differs, const char* name, const std::string& value) {
    if (differs) line += std::string(" ") + name + "=" + value;
  };
  set(!own.metadata.empty(), "metadata", chain::launch_value(own.metadata));
  set(own.system.has_value(), "system",
      kSystemWords.begin()[1 + static_cast<int>(own.system.value_or(System::kNtsc))]);
  set(own.black_level >= 0, "black-level", std::to_string(own.black_level));
  set(own.reverse_fields, "reverse-fields", "true");
  set(!own.repair_dropouts, "repair-dropouts", "false");
  set(own.start_frame > 0, "start-frame", std::to_string(own.start_frame));
  set(own.frames > 0, "frames", std::to_string(own.frames));
  set(own.start_frame > 0 || own.frames > 0, "context-frames", "1");
  line += " ! combsep";
  set(own.mode != usual.mode, "mode", kModeWords.begin()[static_cast<int>(own.mode)]);
  set(own.chroma_gain != usual.chroma_gain, "chroma-gain", number_text(own.chroma_gain, 6));
  set(own.chroma_phase != usual.chroma_phase, "chroma-phase", number_text(own.chroma_phase, 6));
  set(own.full_raster, "crop", "none");
  return line + " ! video/x-raw,format=I422_10LE";
}

// The capture's errors name tbcdemux's properties, and here they are options.
Capture open_capture(File& samples, const CaptureSettings& settings, Warn warn) {
  try {
    return {samples, {samples.path(), settings, settings.system, std::move(warn)}};
  } catch (const SettingError& error) {
    throw DataError(as_option(error));
  }
}

}  // namespace

bool is_capture(const InputSettings& settings) {
  if (settings.path == "-" || !is_regular_file(settings.path)) return false;
  if (!settings.capture.metadata.empty() || Companions(luma_beside(settings.path)).container) {
    return true;
  }
  File samples(settings.path, File::Access::kRead);
  return detect_signal(samples).has_value();
}

CaptureSource::CaptureSource(const InputSettings& settings)
    : samples_(settings.path, File::Access::kRead),
      capture_(open_capture(samples_, settings.capture,
                            [this](const std::string& text) { warn(text); })),
      shape_(settings.shape),
      rate_{capture_.format().rate_numerator(), capture_.format().rate_denominator()},
      total_(capture_.count_frames(samples_.size())),
      first_(settings.capture.start_frame),
      end_(settings.capture.frames > 0 ? std::min(first_ + settings.capture.frames, total_)
                                       : total_),
      pictures_(capture_, total_, settings) {
  if (first_ >= total_) {
    throw DataError("the last frame of " + in_quotes(settings.path) + " is " +
                    std::to_string(total_ - 1));
  }
  start_gstreamer();  // Which readies the kernels.
  const CompositeFormat& format = capture_.format();
  contents_.container = "capture";
  contents_.codec = system_name(format.system) +
                    std::string(format.separate_chroma ? " with separate colour" : " composite");
  for (const std::string& file : capture_.files()) note_read(file);
  contents_.launch = launch_of(settings);
  contents_.duration = time_of(end_);
  contents_.origin = frames_time(first_, rate_);
  contents_.rates = {rate_};
  contents_.true_fields = true;
  contents_.tags["original_media_type"] = contents_.codec;
  if (!format.separate_chroma && settings.capture.mode != CombMode::kMono) look_for_colour();
  find_sound();
  find_captions();
  find_timecode();
  find_chapters();
}

void CaptureSource::warn(const std::string& text) {
  if (notices_ != nullptr) return notices_->say(text + ".");
  contents_.notes.push_back(text + ".");
}

// vhs-decode puts a tape's colour, burst and all, in a file of its own.
void CaptureSource::look_for_colour() {
  constexpr int kPlaces = 5;
  constexpr double kWeakestBurst = 0.15;  // Of the standard's. Noise alone gives a twentieth.
  const CompositeFormat& format = capture_.format();
  if (!format.on_grid()) return;
  const PictureBuffer frame(format.picture_format());
  const Plane<const uint16_t> rows = frame.view().plane<const uint16_t>(0);
  for (int place = 0; place < kPlaces; ++place) {
    capture_.read_frame(first_ + (end_ - first_) * place / kPlaces, frame.view());
    double sum = 0;
    for (int y = 0; y < rows.height; ++y) sum += std::abs(measure_burst(rows.row(y), format));
    if (sum > kWeakestBurst * format.nominal_burst() * rows.height) return;
  }
  const std::string chroma = Companions(samples_.path()).chroma;
  warn(
      "This capture has no colour in it, so the result is black and white. If it is of a colour "
      "tape, put its chroma file beside it" +
      (chroma.empty() ? "" : ", as " + in_quotes(chroma)));
}

void CaptureSource::find_sound() {
  constexpr std::array kCodecs = {AV_CODEC_ID_PCM_S16LE, AV_CODEC_ID_PCM_S24LE,
                                  AV_CODEC_ID_PCM_S32LE};
  for (size_t pair = 0; const Sound* sound = capture_.sound(pair); ++pair) {
    const SoundFile& file = sound->source();
    Track& track = contents_.tracks.emplace_back(Track{new_parameters()});
    track.disposition = pair == 0 ? AV_DISPOSITION_DEFAULT : 0;
    AVCodecParameters& coding = *track.parameters;
    coding.codec_type = AVMEDIA_TYPE_AUDIO;
    coding.codec_id = kCodecs[file.word_bytes - 2];
    coding.format = file.word_bytes == 2 ? AV_SAMPLE_FMT_S16 : AV_SAMPLE_FMT_S32;
    coding.bits_per_coded_sample = coding.bits_per_raw_sample = 8 * file.word_bytes;
    coding.block_align = file.sample_bytes();
    coding.sample_rate = sound->rate();
    av_channel_layout_default(&coding.ch_layout, file.channels);
  }
}

void CaptureSource::find_captions() {
  bool found = capture_.lists_captions();
  const int64_t step = std::max<int64_t>(total_ / kCaptionProbes, 1);
  for (int64_t frame = 0; frame < total_ && !found; frame += step) {
    found = capture_.frame_data(frame).captions[0].has_value();
  }
  if (!found) return;
  captions_ = static_cast<int>(contents_.tracks.size());
  contents_.tracks.push_back(caption_track());
}

// The nearest that can be read, counted on or back to the first picture.
void CaptureSource::find_timecode() {
  for (int step = 0; step < 2 * kTimecodeSearch; ++step) {
    const int64_t frame = first_ + (step % 2 == 0 ? -step / 2 : step / 2 + 1);
    if (frame < 0 || frame >= total_) continue;
    const std::optional<Timecode> time = capture_.frame_data(frame).timecode;
    if (!time || time->hours > 23 || time->minutes > 59 || time->seconds > 59 ||
        time->frames >= av_q2d(rate_)) {
      continue;
    }
    const bool drops = time->drop_frame && rate_.den != 1;
    AVTimecode code{};
    if (av_timecode_init_from_components(
            &code, rate_, AV_TIMECODE_FLAG_24HOURSMAX | (drops ? AV_TIMECODE_FLAG_DROPFRAME : 0),
            time->hours, time->minutes, time->seconds, time->frames, nullptr) < 0) {
      continue;
    }
    constexpr int kDroppedADay = 24 * 108;
    const int day = 24 * 3600 * static_cast<int>(code.fps) - (drops ? kDroppedADay : 0);
    std::array<char, AV_TIMECODE_STR_SIZE> text{};
    contents_.timecode = av_timecode_make_string(&code, text.data(), day - (frame - first_));
    return;
  }
}

void CaptureSource::find_chapters() {
  const std::vector<DiscChapter> chapters = capture_.chapters();
  for (size_t i = 0; i < chapters.size(); ++i) {
    const int64_t begin = std::max(chapters[i].first_frame, first_);
    const int64_t end =
        i + 1 < chapters.size() ? std::min(chapters[i + 1].first_frame, end_) : end_;
    if (begin >= end) continue;
    contents_.chapters.push_back({time_of(begin),
                                  time_of(end),
                                  {{"title", "Chapter " + std::to_string(chapters[i].number)}}});
  }
}

bool CaptureSource::sample(double fraction) {
  packets_.clear();
  next_ = first_ + static_cast<int64_t>(fraction * static_cast<double>(end_ - first_));
  return true;
}

void CaptureSource::start(Time from, Notices& notices) {
  notices_ = &notices;
  packets_.clear();
  const int64_t skipped = av_rescale_q_rnd(from, kTimeBase, av_inv_q(rate_), AV_ROUND_DOWN);
  next_ = std::clamp(first_ + skipped, first_, end_);
  for (int64_t frame = std::max<int64_t>(next_ - kCaptionRunUp, 0); frame < next_; ++frame) {
    read_captions(frame);
  }
}

void CaptureSource::queue_sound(int64_t frame) {
  for (int pair = 0; Sound* sound = capture_.sound(pair); ++pair) {
    const std::span<const std::byte> samples = sound->read(frame);
    PacketPtr packet = new_packet(static_cast<int>(samples.size()));
    std::ranges::copy(samples, reinterpret_cast<std::byte*>(packet->data));
    const auto start_of = [&](int64_t at) {
      return av_rescale(sound->first_sample(at) - sound->first_sample(first_), kSecond,
                        sound->rate());
    };
    packet->pts = packet->dts = start_of(frame);
    packet->duration = start_of(frame + 1) - packet->pts;
    packet->stream_index = pair;
    packets_.push_back(std::move(packet));
  }
}

std::vector<uint8_t> CaptureSource::read_captions(int64_t frame) {
  constexpr uint8_t kFirstField = 0xfc;
  std::vector<uint8_t> triplets;
  if (captions_ < 0) return triplets;
  const FrameCaptions captions = capture_.frame_data(frame).captions;
  for (const int parity : {0, 1}) {
    // The first field's padding keeps time for a decoder, and makes its channel the one shown.
    if (parity == 1 && !captions[1]) break;
    triplets.push_back(kFirstField + parity);
    for (const uint8_t character : captions[parity].value_or(Caption{})) {
      triplets.push_back(with_odd_parity(character));
    }
  }
  PacketPtr packet = packet_of(triplets);
  packet->pts = packet->dts = time_of(frame);
  packet->stream_index = captions_;
  packets_.push_back(std::move(packet));
  return triplets;
}

Item CaptureSource::read() {
  if (!packets_.empty()) {
    Item item{nullptr, std::move(packets_.front())};
    packets_.pop_front();
    return item;
  }
  if (next_ >= end_) return {};
  const int64_t frame = next_++;
  FramePtr picture = pictures_.decode(frame);
  picture->pts = time_of(frame);
  shape_.apply(*picture);
  set_captions(*picture, read_captions(frame));
  queue_sound(frame);
  return {std::move(picture)};
}

}  // namespace scanline::command
