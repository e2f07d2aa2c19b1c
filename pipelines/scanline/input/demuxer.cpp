#include "pipelines/scanline/input/demuxer.h"

#include <filesystem>
#include <utility>

#include "pipelines/scanline/input/playlist.h"
#include "pipelines/scanline/media/files_read.h"
#include "pipelines/scanline/media/notices.h"
#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

// Ten seconds of raw standard definition.
constexpr int64_t kMaxKeptBytes = 160 << 20;
// A demuxer usually finds its place again after damage. One that does not, fails at every call.
constexpr int kMaxFaultsInARow = 100;
// FFmpeg takes any text file with one of these endings for a film of its characters.
constexpr const char* kTextFormats = "tty,bin,xbin,adf,idf";

// A demuxer may open more files than the one that it was given.
void note_what_is_opened(AVFormatContext& format) {
  static const auto kOpen = format.io_open;
  format.io_open = [](AVFormatContext* self, AVIOContext** io, const char* url, int flags,
                      AVDictionary** settings) noexcept {
    const char* path = url;
    av_strstart(url, "file:", &path);
    note_read(path);
    return kOpen(self, io, url, flags, settings);
  };
}

}  // namespace

Demuxer::Demuxer(std::string path, std::unique_ptr<TitleStream> title)
    : path_(std::move(path)), title_(std::move(title)) {
  note_read(path_ == "-" ? "/dev/stdin" : path_);
  note_playlist(path_);
  open();
}

Demuxer::Demuxer(std::string path, Own /*own*/) : path_(std::move(path)), input_(false) { open(); }

void Demuxer::open() {
  const std::string failure = "cannot read " + (path_ == "-" ? "standard input" : in_quotes(path_));
  std::error_code ignored;
  if (!title_ && std::filesystem::is_directory(path_, ignored)) {
    throw DataError(in_quotes(path_) +
                    " is a folder, and not a DVD's; name a file in it, or give "
                    "restore or export a folder to write to");
  }
  format_.reset();
  AVDictionary* settings = nullptr;
  av_dict_set(&settings, "protocol_whitelist", "file,pipe", 0);  // A playlist fetches nothing.
  av_dict_set(&settings, "pattern_type", "none", 0);             // A % in a name is only that.
  av_dict_set(&settings, "scan_all_pmts", "1", 0);
  av_dict_set(&settings, "merge_pmt_versions", "1", 0);  // A track may move to another PID.
  AVFormatContext* opened = avformat_alloc_context();
  if (opened == nullptr) check(AVERROR(ENOMEM), failure);
  opened->interrupt_callback.callback = [](void*) { return interrupted() ? 1 : 0; };
  if (input_) note_what_is_opened(*opened);
  if (title_) avio_seek(opened->pb = title_->io(), 0, SEEK_SET);
  const std::string url = path_ == "-" ? "pipe:0" : "file:" + path_;
  const int status = avformat_open_input(
      &opened, url.c_str(), title_ ? av_find_input_format("mpeg") : nullptr, &settings);
  av_dict_free(&settings);
  format_.reset(opened);
  if (title_) title_->raise_faults();
  if (status == AVERROR_INVALIDDATA || status == AVERROR_EOF ||
      (status >= 0 && av_match_name(opened->iformat->name, kTextFormats) != 0)) {
    throw DataError(
        failure +
        ": it is empty, damaged at its start, or no kind of video or sound that is known here; "
        "see whether it plays in a player, or copy it again");
  }
  check(status, failure);
  // What it cannot find out about one track need not stop the others.
  avformat_find_stream_info(opened, nullptr);
  seekable_ = opened->pb == nullptr || (opened->pb->seekable & AVIO_SEEKABLE_NORMAL) != 0;
  keeping_ = !seekable_;
}

PacketPtr Demuxer::read() {
  if (replayed_ < kept_.size()) {
    if (keeping_) return share(*kept_[replayed_++]);
    PacketPtr packet = std::move(kept_.front());
    kept_.pop_front();
    return packet;
  }
  if (keeping_ && kept_bytes_ > kMaxKeptBytes) return nullptr;
  PacketPtr packet = new_packet();
  int status = AVERROR_INVALIDDATA;
  for (int tries = 0; tries < kMaxFaultsInARow; ++tries) {
    status = av_read_frame(format_.get(), packet.get());
    if (status != AVERROR_INVALIDDATA && status != AVERROR(EAGAIN)) break;
  }
  if (status < 0) {
    if (title_) title_->raise_faults();
    // The system's own failure is not the end of a file.
    if (format_->pb != nullptr && !interrupted() && format_->pb->error != AVERROR_EOF) {
      check(format_->pb->error, "cannot read " + in_quotes(path_));
    }
    fault_ = status == AVERROR_EOF || interrupted() ? "" : "it cannot be understood from there on";
    return nullptr;
  }
  av_packet_rescale_ts(packet.get(), streams()[packet->stream_index]->time_base, kTimeBase);
  if (keeping_) {
    kept_bytes_ += packet->size;
    kept_.push_back(share(*packet));
    ++replayed_;
  }
  return packet;
}

// Where the tracks are found only by reading, those found so far must not be forgotten.
void Demuxer::rewind() {
  replayed_ = 0;
  if (seekable_ && !(clock_may_jump() && seek_bytes(0))) open();
}

bool Demuxer::seek_bytes(double fraction) {
  if (!seekable_ || format_->pb == nullptr) return false;
  const auto position =
      static_cast<int64_t>(fraction * static_cast<double>(avio_size(format_->pb)));
  return av_seek_frame(format_.get(), -1, position, AVSEEK_FLAG_BYTE) >= 0;
}

bool Demuxer::seek_time(int stream, Time time) {
  const int64_t stamp = av_rescale_q(time, kTimeBase, streams()[stream]->time_base);
  return seekable_ && av_seek_frame(format_.get(), stream, stamp, AVSEEK_FLAG_BACKWARD) >= 0;
}

}  // namespace scanline::command
