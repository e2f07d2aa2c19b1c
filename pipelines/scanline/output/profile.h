// The kinds of file that can be written.
#pragma once

#include "pipelines/scanline/media/shape.h"
#include "pipelines/scanline/media/sink.h"
#include "pipelines/scanline/output/settings.h"

namespace scanline::command {

struct Profile {
  const char* name;
  const char* ending;
  std::vector<const char*> encoders;   // The first that FFmpeg has is used.
  std::vector<AVPixelFormat> formats;  // Empty for any that the encoder takes.
  bool holds_fields;
};

struct Target {
  const Container& container;
  const Profile& profile;
  const AVCodec& encoder;
};

// From --profile, --container and the output's ending. Throws UsageError, or DataError if this
// FFmpeg has no encoder for it.
Target choose_target(const OutputSettings& settings);

Tags encoder_settings(const AVCodec& encoder, const Shape& shape, bool fast);

// The nearest that the target holds to pictures of this shape.
Shape stored_shape(const Target& target, Shape shape, bool interlaced,
                   const OutputSettings& settings);

}  // namespace scanline::command
