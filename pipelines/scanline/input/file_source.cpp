#include "pipelines/scanline/input/file_source.h"

extern "C" {
#include <libavutil/imgutils.h>
}

#include <algorithm>
#include <utility>

#include "pipelines/scanline/av/samples.h"
#include "pipelines/scanline/input/aperture.h"
#include "pipelines/scanline/input/camcorder.h"
#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

// Covers an open group of pictures, and sound that is stored ahead of its picture.
constexpr Time kRunUp = 2 * kSecond;
// After so many pictures with no key frame, a decoder has found its own way in.
constexpr int kKeyPatience = 600;

}  // namespace

FileSource::FileSource(const InputSettings& settings, std::unique_ptr<TitleStream> title)
    : shape_(settings.shape), reader_(settings, std::move(title)) {
  describe();
}

// Reads as far as the first picture.
void FileSource::describe() {
  std::optional<DvData> dv;
  Tags date;
  FramePtr first;
  for (bool ended = false; !(first = decoder_.take());) {
    if (ended) {
      const AVCodecID codec = reader_.video().codecpar->codec_id;
      const AVCodecParameters& coding = *reader_.video().codecpar;
      if (coding.width > 0 && av_image_check_size(coding.width, coding.height, 0, nullptr) < 0) {
        throw DataError("the pictures are " + std::to_string(coding.width) + "x" +
                        std::to_string(coding.height) +
                        ", and FFmpeg reads at most about 16000x16000");
      }
      decoder_ = {};
      ended = !reader_.try_other_video();
      if (!ended) continue;
      throw DataError(
          in_quotes(reader_.demuxer().path()) + " has no picture that can be decoded" +
          (avcodec_find_decoder(codec) == nullptr
               ? std::string(": this FFmpeg has no decoder for ") + avcodec_get_name(codec)
               : "; see whether it plays in a player, or copy it again"));
    }
    const PacketPtr packet = reader_.next();
    ended = !packet;
    if (packet && packet->stream_index != reader_.selection().video) continue;
    if (packet && reader_.is_dv() && !dv) dv.emplace(*packet);
    if (packet && date.empty()) date = avchd_date_tags(*packet);
    decoder_.send(packet.get(), reader_.video());
  }
  zero_ = first->pts;
  Contents described = describe_file(reader_.demuxer(), reader_.selection(), zero_);
  described.titles = contents_.titles;
  contents_ = std::move(described);
  // An exact rate in the bitstream is better than one guessed from rounded times.
  contents_.rates.insert(contents_.may_change ? contents_.rates.begin() : contents_.rates.end(),
                         decoder_.coded_rate());
  add_display_data(contents_.display, *first);
  set_date(dv && dv->date ? date_tags(*dv->date) : date);
  if (dv && contents_.timecode.empty()) contents_.timecode = dv->timecode;
  if (contents_.aperture && contents_.aperture == d10_aperture(reader_.video()) && !shape_.aspect) {
    const AVRational stated = Shape::of(*first).aspect();
    if (av_cmp_q(stated, {4, 3}) == 0 || av_cmp_q(stated, {16, 9}) == 0) shape_.aspect = stated;
  }
  if (shape_.apply(*first, contents_.aperture)) {
    contents_.assumed.emplace_back(
        "The file does not say its shape, so it is taken for 4:3; if it "
        "looks squeezed, add --aspect 16:9.");
  }
  tracks_.emplace(reader_, contents_, zero_);
}

// The camera's date is the recording's. The file's own is only that of its transfer.
void FileSource::set_date(const Tags& date) {
  if (date.empty()) return;
  const Tags stated = tags_of(reader_.demuxer().format().metadata);
  for (const auto& [key, value] : date) {
    if (stated.contains(key) && stated.at(key) != value)
      contents_.tags["file_" + key] = stated.at(key);
    contents_.tags[key] = value;
  }
  contents_.picture_tags.erase("creation_time");
}

void FileSource::restart() {
  decoder_.restart(zero_);
  decoding_ = nullptr;
  next_picture_ = kNoTime;
  caption_.reset();
  damage_.reset();
  ended_ = false;
  key_patience_ = 0;
  damaged_pictures_ = last_time_ = 0;
}

bool FileSource::sample(double fraction) {
  if (contents_.piped && fraction > 0) return false;
  restart();
  if (fraction == 0) return reader_.rewind(), true;
  key_patience_ = kKeyPatience;
  const auto time = static_cast<Time>(fraction * static_cast<double>(contents_.duration));
  return reader_.jump(fraction, time > 0 ? zero_ + time : kNoTime);
}

void FileSource::go_to(Time from) {
  restart();
  reader_.rewind();
  reader_.settle();
  if (from > kRunUp) reader_.go_to(zero_ + from - kRunUp);
}

void FileSource::start(Time from, Notices& notices) {
  // A caption is sent in the pictures before it is shown, and may stay up for as long as this.
  constexpr Time kCaptionRunUp = 20 * kSecond;
  const bool captioned = std::ranges::any_of(contents_.tracks, [](const Track& track) {
    return track.parameters->codec_id == AV_CODEC_ID_EIA_608;
  });
  go_to(captioned ? from - kCaptionRunUp : from);
  reader_.take_join();
  tracks_->close(*(notices_ = &notices));
}

Source::Skim FileSource::skim(Range range, FunctionRef<void(const AVPacket&)> hear) {
  // PCM can be mended as it goes by, and a lossless capture is long to read.
  const bool coded_sound = std::ranges::any_of(contents_.tracks, [](const Track& track) {
    return track.parameters->codec_type == AVMEDIA_TYPE_AUDIO &&
           !is_plain_pcm(track.parameters->codec_id);
  });
  if (contents_.piped || !(contents_.may_change || reader_.is_dv() || coded_sound))
    return Skim::kNotDone;
  go_to(range.from);
  const DiscTitle* title = reader_.demuxer().title();
  Recordings recordings;
  size_t chapter = range.from > kRunUp ? SIZE_MAX : 1;  // The next whose true time is sought.
  Time end = 0;
  while (const PacketPtr packet = reader_.next()) {
    if (packet->stream_index != reader_.selection().video) {
      if (adopt(*packet)) hear(*packet);
      continue;
    }
    const Time stamp = packet->pts != kNoTime ? packet->pts : packet->dts;
    if (stamp == kNoTime) continue;
    const Time time = stamp - zero_;
    if (time > range.to + kRunUp) break;
    end = std::max(end, time + packet->duration);
    if (range.from > 0 && time <= range.from) set_date(avchd_date_tags(*packet));
    if (reader_.is_dv()) {
      const DvData data(*packet);
      recordings.add(time, data.date);
      if (!data.captions.empty()) tracks_->captions(time);
    }
    if (title != nullptr && chapter < title->chapters.size() &&
        packet->pos >= title->chapters[chapter].byte) {
      contents_.chapters[chapter - 1].end = contents_.chapters[chapter].start = time;
      ++chapter;
    }
  }
  if (reader_.link_streams()) {
    go_to(0);
    decoder_ = {};
    describe();
    return Skim::kAgain;
  }
  if (contents_.chapters.empty()) contents_.chapters = recordings.chapters(end);
  if (const auto date = recordings.date_at(range.from)) set_date(date_tags(*date));
  if (contents_.may_change && range.to == kForever && end > 0) contents_.duration = end;
  return Skim::kDone;
}

bool FileSource::adopt(AVPacket& packet) {
  const std::optional<int> track = tracks_->track_of(packet.stream_index, last_picture_);
  shift(packet, -zero_);
  packet.stream_index = track.value_or(-1);
  return track.has_value();
}

// A programme stream stamps only some pictures, and FFmpeg may give a stamp to the picture before
// its own. All up to the next stamp are then a frame late, so a step of one frame has to stay.
void FileSource::steady_time(AVFrame& picture) {
  constexpr int kMaxUnstamped = 60;
  const AVRational rate = decoder_.coded_rate();
  if (!reader_.demuxer().is("mpeg") || rate.num <= 0) return;
  const Time frame = frames_time(1, rate);
  const bool one_late =
      next_picture_ != kNoTime && std::abs(picture.pts - next_picture_ - frame) < kRounding;
  doubted_ = one_late && doubted_ < kMaxUnstamped ? doubted_ + 1 : 0;
  if (doubted_ > 0) picture.pts = next_picture_;
  next_picture_ = picture.pts + frame * fields_of(picture) / 2;
}

Item FileSource::picture_item(FramePtr picture) {
  steady_time(*picture);
  last_picture_ = picture->pts -= zero_;
  shape_.apply(*picture, contents_.aperture);
  if (std::exchange(damaged_pictures_, decoder_.damaged()) < decoder_.damaged())
    note_damage(last_picture_);
  const std::span captions = captions_of(*picture);
  if (const auto track = captions.empty() ? std::nullopt : tracks_->captions(last_picture_)) {
    caption_ = packet_of(captions);
    caption_->pts = caption_->dts = picture->pts;
    caption_->stream_index = *track;
  }
  return {std::move(picture)};
}

// Null drains the decoder.
void FileSource::decode(AVPacket* packet) {
  if (packet == nullptr || (packet->flags & AV_PKT_FLAG_KEY) != 0) key_patience_ = 0;
  if (key_patience_ > 0) {
    --key_patience_;
    return;
  }
  if (packet != nullptr && reader_.is_dv()) {
    const std::vector<uint8_t> captions = DvData(*packet).captions;
    uint8_t* side = captions.empty()
                        ? nullptr
                        : av_packet_new_side_data(packet, AV_PKT_DATA_A53_CC, captions.size());
    if (side != nullptr) std::ranges::copy(captions, side);
  }
  if (packet != nullptr) decoding_ = &PacketReader::stream_of(*packet);
  decoder_.send(packet, decoding_ != nullptr ? *decoding_ : reader_.video());
}

Item FileSource::read() {
  for (;;) {
    if (caption_) return {nullptr, std::move(caption_)};
    if (FramePtr picture = decoder_.take()) return picture_item(std::move(picture));
    if (ended_) return report_ending(), Item{};
    PacketPtr packet = reader_.next();
    if (const auto join = reader_.take_join(); join && notices_ != nullptr) {
      const Time time = *join - zero_;
      notices_->met({"clock-jump", time, time,
                     "At " + clock_text(time) + " the clock jumps; the parts are joined."},
                    "jumps of the clock");
    }
    ended_ = !packet;
    if (packet) {
      // The last packet of a file that is cut short is no damage.
      if (!std::exchange(last_packet_whole_, (packet->flags & AV_PKT_FLAG_CORRUPT) == 0))
        note_damage(last_picture_);
      if (packet->pts != kNoTime)
        last_time_ = std::max(last_time_, packet->pts + packet->duration - zero_);
    }
    if (ended_ || packet->stream_index == reader_.selection().video) {
      decode(packet.get());
    } else if (adopt(*packet)) {
      return {nullptr, std::move(packet)};
    }
  }
}

void FileSource::note_damage(Time time) {
  if (damage_ && time > damage_->to + kSecond) tell_damage();
  damage_ = {damage_ ? damage_->from : time, time};
}

void FileSource::tell_damage() {
  const std::optional<Range> damage = std::exchange(damage_, std::nullopt);
  if (!damage || notices_ == nullptr) return;
  notices_->met(
      {"damaged-packets", damage->from, damage->to,
       "At " + clock_text(damage->from) + " the file is damaged; what could be decoded is kept."},
      "damaged places");
}

void FileSource::report_ending() {
  if (notices_ == nullptr || interrupted()) return;
  tell_damage();
  const Demuxer& demuxer = reader_.demuxer();
  // A header's length may be a little out, and a guess from the bit rate far out.
  const bool trusted = !demuxer.clock_may_jump() &&
                       demuxer.format().duration_estimation_method != AVFMT_DURATION_FROM_BITRATE;
  // FFmpeg shortens an AVI's length to suit its size. Elsewhere an edit list may hide frames.
  const AVRational rate = reader_.video().avg_frame_rate;
  const bool counts = demuxer.is("avi") && rate.num > 0 && rate.den > 0;
  const Time counted = counts ? frames_time(reader_.video().nb_frames, rate) : 0;
  const Time stated = trusted ? std::max(contents_.duration, counted) : 0;
  const bool short_of_header =
      std::max(last_time_, last_picture_) + std::max<Time>(zero_, 0) < stated - kSecond / 2;
  if (demuxer.fault().empty() && !short_of_header && last_packet_whole_) return;
  notices_->met({"cut-short", last_picture_, std::max(stated, last_picture_),
                 "The file is cut short at " + clock_text(last_picture_) +
                     (short_of_header ? " of " + clock_text(stated) : "") +
                     (demuxer.fault().empty() ? "" : ": " + demuxer.fault()) + "."},
                "endings");
}

}  // namespace scanline::command
