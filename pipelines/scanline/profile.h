// The kinds of file that can be written.
#pragma once

#include "pipelines/scanline/options.h"
#include "pipelines/scanline/shape.h"

namespace scanline::command {

struct Container {
  const char* ending;
  const char* muxer;
  const char* profile;    // The one that this ending means.
  const char* profiles;   // All that it holds, between commas.
  const char* sound;      // The encoder for sound that cannot be copied; null if it holds none.
  const char* subtitles;  // Likewise for text.

  // MP4 is a kind of QuickTime.
  bool quicktime() const {
    return std::string_view(muxer) == "mp4" || std::string_view(muxer) == "mov";
  }
};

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

  bool piped_format() const { return container.sound == nullptr; }
};

// From --profile, --container and the output's ending. Throws UsageError, or DataError if this
// FFmpeg has no encoder for it.
Target choose_target(const Options& options);

// The nearest that the target holds to pictures of this shape.
Shape stored_shape(const Target& target, Shape shape, bool interlaced, const Options& options);

}  // namespace scanline::command
