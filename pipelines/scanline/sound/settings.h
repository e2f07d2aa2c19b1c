// What the user asks of the sound.
#pragma once

#include "pipelines/scanline/av/av.h"

namespace scanline::command {

struct OutsideSound {
  std::string path;
  Time delay = 0;
};

enum class SoundChoice { kAuto, kCopy, kLeft, kRight };

struct SoundSettings {
  SoundChoice choice = SoundChoice::kAuto;
  bool master = false;
  Time delay = 0;  // Of the input's own tracks.
  std::vector<OutsideSound> outside;

  bool keeps_samples() const { return master || choice == SoundChoice::kCopy; }
  bool one_side() const { return choice == SoundChoice::kLeft || choice == SoundChoice::kRight; }
};

}  // namespace scanline::command
