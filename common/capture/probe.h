// Recognises a composite capture, and works out its system, from the sync pulses in its samples.
#pragma once

#include <optional>

#include "common/capture/layout.h"

namespace scanline {

// What is already known.
struct SignalHints {
  std::optional<System> system;
  std::optional<Container> container;
  std::optional<Encoding> encoding;
};

struct Signal {
  CompositeFormat format;  // With nominal levels. Set-up cannot be told, so NTSC-J needs a hint.
  SampleLayout layout;
  bool starts_on_first_field = true;
};

// Wants line sync of the right period, width and depth, after a run of broad pulses. The first
// 128 KiB are enough; if they hold no sync, a few later fields are tried.
std::optional<Signal> detect_signal(ByteSource& source, const SignalHints& hints = {});

}  // namespace scanline
