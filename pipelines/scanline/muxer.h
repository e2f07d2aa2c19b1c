// The output's container, through libavformat.
#pragma once

#include <mutex>

#include "pipelines/scanline/output_file.h"
#include "pipelines/scanline/profile.h"
#include "pipelines/scanline/source.h"

namespace scanline::command {

// The part of the input that is kept, on its own clock. The output's clock starts at `from`.
struct Range {
  Time from = 0;
  Time to = kForever;
};

class Muxer {
 public:
  explicit Muxer(const Container& container);

  const Container& container() const { return container_; }
  // Whether a track coded so can be copied in.
  bool holds(const AVCodecParameters& coding) const;

  // Before open().
  AVStream& add_stream(const AVCodecParameters& coding, const Track& like);
  // Opens an encoder as the container needs it, and adds its stream.
  AVStream& add_stream(AVCodecContext& encoder, const Track& like, const Tags& settings = {});
  void add_chapters(const std::vector<Chapter>& chapters, Range range);
  void add_tags(const Tags& tags) { set_tags(&format_->metadata, tags); }

  void open(const Options& options);
  // May be called from any thread. The packet's times are in `unit`.
  void write(PacketPtr packet, const AVStream& stream, AVRational unit);
  // Sends an encoder a frame, or null at the end, and writes what comes of it.
  void encode(AVCodecContext& encoder, const AVFrame* frame, const AVStream& stream);
  void finish();

 private:
  using FormatPtr = std::unique_ptr<AVFormatContext, decltype(&avformat_free_context)>;
  FormatPtr new_format() const;

  const Container& container_;
  std::optional<OutputFile> file_;
  FormatPtr format_;
  std::mutex mutex_;
  std::map<int, int64_t> last_dts_;
};

}  // namespace scanline::command
