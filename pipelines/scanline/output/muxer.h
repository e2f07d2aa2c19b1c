// The output's container, through libavformat.
#pragma once

#include <mutex>
#include <optional>

#include "pipelines/scanline/media/sink.h"
#include "pipelines/scanline/output/ledger.h"
#include "pipelines/scanline/output/output_file.h"

namespace scanline::command {

class Muxer final : public PacketSink {
 public:
  // A `ledger` is told of all that is written.
  explicit Muxer(const Container& container, Ledger* ledger = nullptr);

  const Container& container() const override { return container_; }
  bool holds(const AVCodecParameters& coding) const override;
  AVStream& add_stream(const AVCodecParameters& coding, const Track& like) override;
  AVStream& add_encoder(AVCodecContext& encoder, const Track& like, const Tags& settings) override;
  void write(PacketPtr packet, const AVStream& stream, AVRational unit) override;
  void encode(AVCodecContext& encoder, const AVFrame* frame, const AVStream& stream) override;

  // Before open().
  void add_chapters(const std::vector<Chapter>& chapters, Range range);
  void add_tags(Tags tags);

  void open(const OutputSettings& settings);
  // The file is then whole, but does not have its name until it is committed.
  OutputFile& finish();

 private:
  using FormatPtr = std::unique_ptr<AVFormatContext, decltype(&avformat_free_context)>;
  FormatPtr new_format() const;
  AVStream& new_track(const AVCodecParameters& coding, const Track& like);
  void send(PacketPtr packet, const AVStream& stream, AVRational unit);

  const Container& container_;
  Ledger* ledger_;
  std::optional<OutputFile> file_;
  FormatPtr format_;
  std::mutex mutex_;
  std::map<int, int64_t> last_dts_;
};

}  // namespace scanline::command
