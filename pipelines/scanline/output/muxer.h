// The output's container, through libavformat.
#pragma once

#include <mutex>
#include <optional>

#include "pipelines/scanline/media/sink.h"
#include "pipelines/scanline/output/output_file.h"

namespace scanline::command {

class Muxer final : public PacketSink {
 public:
  explicit Muxer(const Container& container);

  const Container& container() const override { return container_; }
  bool holds(const AVCodecParameters& coding) const override;
  AVStream& add_stream(const AVCodecParameters& coding, const Track& like) override;
  AVStream& add_encoder(AVCodecContext& encoder, const Track& like, const Tags& settings) override;
  void write(PacketPtr packet, const AVStream& stream, AVRational unit) override;
  void encode(AVCodecContext& encoder, const AVFrame* frame, const AVStream& stream) override;

  // Before open().
  void add_chapters(const std::vector<Chapter>& chapters, Range range);
  void add_tags(const Tags& tags) { set_tags(&format_->metadata, tags); }

  void open(const OutputSettings& settings);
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
