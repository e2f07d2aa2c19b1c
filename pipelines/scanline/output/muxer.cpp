#include "pipelines/scanline/output/muxer.h"

#include <algorithm>

namespace scanline::command {
namespace {

// How long packets wait for a sparse track. It covers an encoder's delay and that of the sound's
// clock, and bounds the memory.
constexpr int64_t kInterleaveMicroseconds = 6'000'000;
// The keys that FFmpeg has an atom for.
constexpr const char* kMp4Keys =
    "title,artist,album_artist,composer,album,date,comment,genre,copyright,grouping,lyrics,"
    "description,synopsis,show,episode_id,network,keywords,creation_time";
constexpr const char* kMovKeys =
    "title,artist,author,album,date,comment,genre,copyright,make,model,keywords,creation_time";

AVStream& new_stream(AVFormatContext& format, const AVCodecParameters& coding) {
  AVStream* stream = avformat_new_stream(&format, nullptr);
  if (stream == nullptr) throw std::bad_alloc();
  check(avcodec_parameters_copy(stream->codecpar, &coding), "cannot add a track");
  stream->codecpar->codec_tag = 0;
  stream->time_base = {1, coding.sample_rate > 0 ? coding.sample_rate : 1000};
  return *stream;
}

}  // namespace

Muxer::Muxer(const Container& container, Ledger* ledger)
    : container_(container), ledger_(ledger), format_(new_format()) {}

Muxer::FormatPtr Muxer::new_format() const {
  AVFormatContext* format = nullptr;
  check(avformat_alloc_output_context2(&format, nullptr, container_.muxer, nullptr),
        std::string("this FFmpeg cannot write ") + container_.muxer);
  format->max_interleave_delta = kInterleaveMicroseconds;
  // Y4M deeper than 8 bits is an extension that all its readers know.
  format->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL;
  return {format, avformat_free_context};
}

// The muxers' own lists are neither complete nor strict, so a header is written as a trial.
bool Muxer::holds(const AVCodecParameters& coding) const {
  const bool matroska = std::string_view(container_.muxer) == "matroska";
  if (coding.codec_type == AVMEDIA_TYPE_ATTACHMENT) return matroska;
  // FFmpeg would put Vorbis and PCM in MP4, where little else can play them.
  const bool pcm = std::string_view(avcodec_get_name(coding.codec_id)).starts_with("pcm_");
  if (coding.codec_id == AV_CODEC_ID_VORBIS && container_.quicktime()) return false;
  if (pcm && std::string_view(container_.muxer) == "mp4") return false;
  const FormatPtr trial = new_format();
  const int listed = avformat_query_codec(trial->oformat, coding.codec_id, FF_COMPLIANCE_NORMAL);
  if (container_.sound == nullptr || coding.codec_id == AV_CODEC_ID_AAC_LATM ||
      coding.codec_id == AV_CODEC_ID_EIA_608 ||
      (listed != 1 && !(matroska && coding.codec_type == AVMEDIA_TYPE_SUBTITLE))) {
    return false;
  }
  new_stream(*trial, coding);
  check(avio_open_dyn_buf(&trial->pb), "cannot try a track");
  const int level = av_log_get_level();
  av_log_set_level(AV_LOG_QUIET);
  const bool held = avformat_write_header(trial.get(), nullptr) >= 0;
  av_log_set_level(level);
  uint8_t* bytes = nullptr;
  avio_close_dyn_buf(trial->pb, &bytes);
  av_free(bytes);
  return held;
}

AVStream& Muxer::add_stream(const AVCodecParameters& coding, const Track& like) {
  AVStream& stream = new_track(coding, like);
  if (ledger_ != nullptr) ledger_->open_copy(stream);
  return stream;
}

AVStream& Muxer::new_track(const AVCodecParameters& coding, const Track& like) {
  AVStream& stream = new_stream(*format_, coding);
  set_tags(&stream.metadata, like.tags);
  // MP4 and QuickTime show a track's title only as the name of its handler.
  if (like.tags.contains("title") && container_.quicktime()) {
    av_dict_set(&stream.metadata, "handler_name", like.tags.at("title").c_str(), 0);
  }
  stream.disposition = like.disposition;
  return stream;
}

AVStream& Muxer::add_encoder(AVCodecContext& encoder, const Track& like, const Tags& settings) {
  if ((format_->oformat->flags & AVFMT_GLOBALHEADER) != 0)
    encoder.flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  AVDictionary* dictionary = nullptr;
  for (const auto& [key, value] : settings) av_dict_set(&dictionary, key.c_str(), value.c_str(), 0);
  const std::string name = encoder.codec->name;  // A failure clears it.
  const int status = avcodec_open2(&encoder, nullptr, &dictionary);
  av_dict_free(&dictionary);
  check(status, "the encoder " + name + " refuses this input (--verbose says why)");
  const ParametersPtr coding = new_parameters();
  check(avcodec_parameters_from_context(coding.get(), &encoder), "cannot add a track");
  AVStream& stream = new_track(*coding, like);
  if (ledger_ != nullptr) ledger_->open_coded(stream);
  stream.time_base = encoder.time_base;
  return stream;
}

void Muxer::add_chapters(const std::vector<Chapter>& chapters, Range range) {
  for (const Chapter& chapter : chapters) {
    if (chapter.start >= range.to || (chapter.end <= range.from && chapter.start < range.from))
      continue;
    auto* added = static_cast<AVChapter*>(av_mallocz(sizeof(AVChapter)));
    int count = static_cast<int>(format_->nb_chapters);
    check(added == nullptr ? AVERROR(ENOMEM)
                           : av_dynarray_add_nofree(&format_->chapters, &count, added),
          "cannot add a chapter");
    added->id = format_->nb_chapters = count;
    added->time_base = kTimeBase;
    added->start = std::max(chapter.start, range.from) - range.from;
    added->end = std::max(added->start, std::min(chapter.end, range.to) - range.from);
    set_tags(&added->metadata, chapter.tags);
  }
}

// Any other key takes QuickTime's list of named ones, which then holds them all. The title and the
// place go under Apple's names too, as its programs look for no other there.
void Muxer::add_tags(Tags tags) {
  tags = lasting(std::move(tags));
  const auto has_atom = [&](const auto& entry) {
    return av_match_name(entry.first.c_str(), container_.for_devices() ? kMp4Keys : kMovKeys) != 0;
  };
  if (container_.quicktime() && !std::ranges::all_of(tags, has_atom)) {
    av_opt_set(format_->priv_data, "movflags", "+use_metadata_tags", 0);
    for (const auto& [key, apple] :
         {std::pair{"title", "title"}, {"location", "location.ISO6709"}}) {
      if (tags.contains(key))
        tags.try_emplace(std::string("com.apple.quicktime.") + apple, tags.at(key));
    }
  }
  set_tags(&format_->metadata, tags);
}

void Muxer::open(const OutputSettings& settings) {
  format_->pb = file_.emplace(settings).io();
  if ((format_->pb->seekable & AVIO_SEEKABLE_NORMAL) == 0) {
    av_opt_set(format_->priv_data, "movflags", "+frag_keyframe+delay_moov", 0);
  } else if (container_.for_devices() && !file_->draft().empty()) {
    // The index goes at the front, for which the muxer reads the file again by its name.
    format_->url = av_strdup(("file:" + file_->draft()).c_str());
    av_opt_set(format_->priv_data, "movflags", "+faststart", 0);
  }
  // Unasked, MP4 and QuickTime get colour tags only if all three are known.
  const AVCodecParameters& video = *format_->streams[0]->codecpar;
  if (video.color_primaries != AVCOL_PRI_UNSPECIFIED ||
      video.color_space != AVCOL_SPC_UNSPECIFIED) {
    av_opt_set(format_->priv_data, "movflags", "+write_colr", 0);
  }
  av_opt_set(format_->priv_data, "default_mode", "infer_no_subs", 0);
  file_->checked(avformat_write_header(format_.get(), nullptr));
}

void Muxer::write(PacketPtr packet, const AVStream& stream, AVRational unit) {
  if (ledger_ != nullptr) ledger_->enter(stream, *packet);
  send(std::move(packet), stream, unit);
}

void Muxer::send(PacketPtr packet, const AVStream& stream, AVRational unit) {
  av_packet_rescale_ts(packet.get(), unit, stream.time_base);
  packet->stream_index = stream.index;
  packet->pos = -1;
  const std::lock_guard lock(mutex_);
  // A muxer gives up at a time that does not rise, as damage and rounding can make one.
  const auto [last, first] = last_dts_.try_emplace(stream.index);
  if (packet->dts == kNoTime) packet->dts = packet->pts;
  const bool may_repeat = (format_->oformat->flags & AVFMT_TS_NONSTRICT) != 0;
  if (!first) packet->dts = std::max(packet->dts, last->second + (may_repeat ? 0 : 1));
  packet->pts = std::max(packet->pts, last->second = packet->dts);
  file_->checked(av_interleaved_write_frame(format_.get(), packet.get()));
}

void Muxer::encode(AVCodecContext& encoder, const AVFrame* frame, const AVStream& stream) {
  const std::string failure = std::string("the encoder ") + encoder.codec->name + " failed";
  if (ledger_ != nullptr && frame != nullptr) ledger_->enter(stream, *frame);
  check(avcodec_send_frame(&encoder, frame), failure);
  for (;;) {
    PacketPtr packet = new_packet();
    const int status = avcodec_receive_packet(&encoder, packet.get());
    if (status == AVERROR(EAGAIN) || status == AVERROR_EOF) return;
    check(status, failure);
    if (encoder.codec_type == AVMEDIA_TYPE_VIDEO) {
      packet->duration = av_rescale_q(1, av_inv_q(encoder.framerate), encoder.time_base);
    }
    send(std::move(packet), stream, encoder.time_base);
  }
}

OutputFile& Muxer::finish() {
  file_->checked(av_write_trailer(format_.get()));
  format_->pb = nullptr;
  file_->close();
  return *file_;
}

}  // namespace scanline::command
