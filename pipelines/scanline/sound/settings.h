// What the user asks of the sound.
#pragma once

#include "pipelines/scanline/av/av.h"

namespace scanline::command {

struct OutsideSound {
  std::string path;
  Time delay = 0;
};

struct SoundSettings {
  std::vector<OutsideSound> outside;
};

}  // namespace scanline::command
