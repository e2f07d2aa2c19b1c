// The kinds of file that can be written.
#pragma once

#include "pipelines/scanline/media/shape.h"
#include "pipelines/scanline/media/sink.h"
#include "pipelines/scanline/output/settings.h"

namespace scanline::command {

struct Profile {
  const char* name;
  const char* ending;
  const char* words;                   // They follow "write".
  std::vector<const char*> encoders;   // The first that FFmpeg has is used.
  std::vector<AVPixelFormat> formats;  // Empty for any that the encoder takes.
  bool holds_fields;
  bool for_viewing = false;
  int min_size = 1;  // In either direction.
  int max_size = 16384;
};

struct Target {
  const Container& container;
  const Profile& profile;
  const AVCodec& encoder;
};

// From --profile, --container and the output's ending. Throws UsageError, or DataError if this
// FFmpeg has no encoder for it.
Target choose_target(const OutputSettings& settings);

// What a folder's files end in.
std::string usual_ending(const OutputSettings& settings, bool master);
bool is_output_ending(const std::string& path);

Tags encoder_settings(const AVCodec& encoder, const Shape& shape, const DisplayData& display,
                      const OutputSettings& output, bool fast);

// The nearest that the target holds to pictures of this shape. Throws DataError for a size that it
// cannot hold.
Shape stored_shape(const Target& target, Shape shape, bool interlaced,
                   const OutputSettings& settings);

}  // namespace scanline::command
