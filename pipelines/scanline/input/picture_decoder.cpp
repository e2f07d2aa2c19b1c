#include "pipelines/scanline/input/picture_decoder.h"

namespace scanline::command {
namespace {

// Times that stay behind for so many pictures are an overlap at a splice, and not a stray one. Up
// to this long it is crowded together, as counting on would leave the picture behind its sound.
constexpr int kOverlapPictures = 3;
constexpr Time kLongestOverlap = kSecond / 2;

// FFmpeg names full range twice: as a tag, and as formats of their own.
void name_full_range_by_tag(AVFrame& frame) {
  for (const auto& [full, plain] : {std::pair{AV_PIX_FMT_YUVJ420P, AV_PIX_FMT_YUV420P},
                                    {AV_PIX_FMT_YUVJ422P, AV_PIX_FMT_YUV422P},
                                    {AV_PIX_FMT_YUVJ444P, AV_PIX_FMT_YUV444P},
                                    {AV_PIX_FMT_YUVJ440P, AV_PIX_FMT_YUV440P},
                                    {AV_PIX_FMT_YUVJ411P, AV_PIX_FMT_YUV411P}}) {
    if (frame.format != full) continue;
    frame.format = plain;
    frame.color_range = AVCOL_RANGE_JPEG;
  }
}

}  // namespace

void PictureDecoder::restart(Time next) {
  if (decoder_) avcodec_flush_buffers(decoder_.get());
  ready_.clear();
  weaver_.restart();
  began_ = drained_ = false;
  last_ = kNoTime;
  next_ = next;
  damaged_ = 0;
}

void PictureDecoder::send(const AVPacket* packet, const AVStream& stream) {
  if (packet != nullptr && decoder_ && decoder_->codec_id != stream.codecpar->codec_id) {
    send(nullptr, stream);
    decoder_.reset();
  }
  drained_ = packet == nullptr;
  if (!decoder_) decoder_ = open_decoder(*stream.codecpar, 0);
  // An empty packet is a frame that the capture dropped. To a decoder it would mean the end.
  if (!decoder_ || (packet != nullptr && packet->size == 0)) return;
  const int status = avcodec_send_packet(decoder_.get(), packet);
  damaged_ += began_ && status < 0 && status != AVERROR_EOF;
  receive(stream);
  if (drained_) weaver_.finish(ready_);
}

void PictureDecoder::receive(const AVStream& stream) {
  // More faults than a decoder has threads and held frames mean that it is stuck.
  constexpr int kMaxFaults = 64;
  for (int faults = 0; faults < kMaxFaults;) {
    FramePtr frame = new_frame();
    const int status = avcodec_receive_frame(decoder_.get(), frame.get());
    if (status == AVERROR(EAGAIN) || status == AVERROR_EOF) return;
    damaged_ += began_ && (status < 0 || frame->decode_error_flags != 0);
    if (status < 0) {
      ++faults;
      continue;
    }
    began_ = true;
    fields_ = FieldWeaver::is_field(*frame, decoder_->codec_id);
    label(*frame, stream);
    if (fields_) {
      weaver_.add(std::move(frame), ready_);
    } else {
      weaver_.finish(ready_);
      ready_.push_back(std::move(frame));
    }
  }
}

void PictureDecoder::label(AVFrame& frame, const AVStream& stream) {
  name_full_range_by_tag(frame);
  // A container's shape overrules the codec's, as in players.
  if (stream.sample_aspect_ratio.num > 0) frame.sample_aspect_ratio = stream.sample_aspect_ratio;
  // Codecs made for capture have no field flags of their own. FFmpeg writes TB for top first.
  const AVCodecDescriptor* codec = avcodec_descriptor_get(decoder_->codec_id);
  const bool has_flags = codec != nullptr && (codec->props & AV_CODEC_PROP_REORDER) != 0;
  const AVFieldOrder stated = stream.codecpar->field_order;
  if (!has_flags && order_of(frame) == Scan::kProgressive && stated > AV_FIELD_PROGRESSIVE) {
    set_order(frame, stated == AV_FIELD_TT || stated == AV_FIELD_TB ? Scan::kTopFirst
                                                                    : Scan::kBottomFirst);
  }
  for (const AVRational claim :
       {of_frames(stream.r_frame_rate), of_frames(stream.avg_frame_rate), coded_rate()}) {
    if (claim.num > 0 && claim.den > 0) rate_ = claim;
  }
}

void PictureDecoder::set_time(AVFrame& frame, Time following) {
  const Time stamp = frame.best_effort_timestamp;
  const bool stray = last_ != kNoTime && following > last_ && following < stamp;
  behind_ = stamp != kNoTime && stamp <= last_ ? behind_ + 1 : 0;
  if (behind_ >= kOverlapPictures && last_ - stamp < kLongestOverlap) {
    frame.pts = last_ + 1;
  } else {
    frame.pts = stamp > last_ && !stray ? stamp : next_;
  }
  last_ = frame.pts;
  next_ = frame.pts + frames_time(fields_of(frame), rate_) / 2;
}

// Each picture waits for the next, whose time shows whether its own is damaged.
FramePtr PictureDecoder::take() {
  if (ready_.size() < (drained_ ? 1U : 2U)) return nullptr;
  set_time(*ready_[0], ready_.size() > 1 ? ready_[1]->best_effort_timestamp : kNoTime);
  FramePtr frame = std::move(ready_.front());
  ready_.pop_front();
  return frame;
}

}  // namespace scanline::command
