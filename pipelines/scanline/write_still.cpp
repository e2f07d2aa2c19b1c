#include <cmath>
#include <cstdio>
#include <filesystem>
#include <utility>

#include "pipelines/scanline/account.h"
#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/output/output_file.h"
#include "pipelines/scanline/pictures/picture_chain.h"
#include "pipelines/scanline/verbs.h"

namespace scanline::command {
namespace {

// The picture that is on show at `at`, or null if the input has ended by then.
FramePtr picture_at(Time at, Source& source, const chain::Plan& plan) {
  FramePtr shown;
  bool passed = false;
  PictureChain chain(plan);
  chain.connect([&](FramePtr picture) {
    passed |= picture->pts > at + kRounding;
    if (!passed || !shown) shown = std::move(picture);
  });
  Notices silent(true);
  source.start(at - kContext, silent);
  FramePtr before;  // The last that is too early to matter, unless a gap follows it.
  while (!passed && !interrupted()) {
    Item item = source.read();
    if (!item) break;
    if (!item.picture) continue;
    if (item.picture->pts < at - kContext) {
      before = std::move(item.picture);
      continue;
    }
    if (before) chain.push(std::exchange(before, nullptr));
    chain.push(std::move(item.picture));
  }
  if (interrupted()) throw DataError("stopped before the picture was reached");
  chain.finish();
  const bool ended =
      !passed && shown && at + kRounding >= shown->pts + frames_time(1, rational(plan.makes.rate));
  return ended ? nullptr : std::move(shown);
}

// Square pixels, at the picture's own height and depth.
PacketPtr encode_png(FramePtr picture) {
  const Shape given = Shape::of(*picture);
  const Shape shape{
      .width = std::max(1, static_cast<int>(std::lround(given.height * av_q2d(given.aspect())))),
      .height = given.height,
      .pixel_aspect = {1, 1},
      .format = given.depth() > 8 ? AV_PIX_FMT_RGB48BE : AV_PIX_FMT_RGB24,
      .range = AVCOL_RANGE_JPEG,
      .matrix = AVCOL_SPC_RGB};
  picture = Converter().convert(std::move(picture), shape, true);
  const AVCodec* codec = avcodec_find_encoder(AV_CODEC_ID_PNG);
  if (codec == nullptr) throw DataError("this FFmpeg lacks the encoder png");
  const CodecPtr encoder = new_encoder(codec);
  encoder->width = shape.width;
  encoder->height = shape.height;
  encoder->sample_aspect_ratio = shape.pixel_aspect;
  encoder->pix_fmt = shape.format;
  encoder->time_base = kTimeBase;
  PacketPtr png = new_packet();
  const std::string failure = "cannot encode the PNG";
  check(avcodec_open2(encoder.get(), codec, nullptr), failure);
  check(avcodec_send_frame(encoder.get(), picture.get()), failure);
  check(avcodec_receive_packet(encoder.get(), png.get()), failure);
  return png;
}

}  // namespace

void write_still(const Options& options) {
  const std::string ending = std::filesystem::path(options.output.path).extension();
  if (options.output.path != "-" && options.output.container != "png" &&
      g_ascii_strcasecmp(ending.c_str(), ".png") != 0) {
    throw UsageError("a still is a PNG, so " + in_quotes(options.output.path) +
                     " should end in .png");
  }
  const std::unique_ptr<Source> source = open_source(options.input);
  check_output(options.output, source->contents().files, !options.dry_run);
  const Findings findings = survey(*source, options.wishes);
  const chain::Plan plan = plan_for(findings, options.wishes);
  if (options.dry_run) {
    std::printf("Found %s\n%s\n", found_text(findings).c_str(),
                launch_line(source->contents(), plan).c_str());
    return;
  }
  const Time at = options.from.value_or(0);
  FramePtr picture = picture_at(at, *source, plan);
  if (!picture) {
    throw DataError(in_quotes(options.input.path) + " has no frame at " +
                    number_text(static_cast<double>(at) / kSecond, 3) + " seconds");
  }
  Notices(options.quiet).say("Found " + found_text(findings));
  if (options.wishes.crop) apply_crop(*picture, *options.wishes.crop);
  const PacketPtr png = encode_png(std::move(picture));
  OutputFile file(options.output);
  avio_write(file.io(), png->data, png->size);
  file.commit();
}

}  // namespace scanline::command
