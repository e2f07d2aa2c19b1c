#include "pipelines/scanline/output/png.h"

#include <filesystem>

#include "pipelines/scanline/output/output_file.h"
#include "pipelines/scanline/pictures/converter.h"

namespace scanline::command {

bool asks_for_png(const OutputSettings& settings) {
  return settings.container == "png" ||
         av_strcasecmp(std::filesystem::path(settings.path).extension().c_str(), ".png") == 0;
}

FramePtr square_rgb(FramePtr picture) {
  const Shape given = Shape::of(*picture);
  const Shape shape = Shape::square_rgb(given.depth() > 8 ? AV_PIX_FMT_RGB48BE : AV_PIX_FMT_RGB24,
                                        given.aspect(), given.height);
  return Converter().convert(std::move(picture), shape, true);
}

void write_png(const OutputSettings& settings, const AVFrame& rgb) {
  const AVCodec* codec = avcodec_find_encoder(AV_CODEC_ID_PNG);
  if (codec == nullptr) throw DataError("this FFmpeg lacks the encoder png");
  const CodecPtr encoder = new_encoder(codec);
  encoder->width = rgb.width;
  encoder->height = rgb.height;
  encoder->sample_aspect_ratio = {1, 1};
  encoder->pix_fmt = format_of(rgb);
  encoder->time_base = kTimeBase;
  const PacketPtr png = new_packet();
  const std::string failure = "cannot encode the PNG";
  check(avcodec_open2(encoder.get(), codec, nullptr), failure);
  check(avcodec_send_frame(encoder.get(), &rgb), failure);
  check(avcodec_receive_packet(encoder.get(), png.get()), failure);
  write_whole(settings, {png->data, static_cast<size_t>(png->size)});
}

}  // namespace scanline::command
