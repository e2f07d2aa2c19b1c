// Recognises a composite capture, and works out its system, from the sync pulses in its samples.
#pragma once

#include <optional>

#include "common/signal/capture/layout.h"

namespace scanline {

inline constexpr unsigned kProbeBytes = 128 * 1024;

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
// kProbeBytes are enough; if they hold no sync, a few later fields are tried.
std::optional<Signal> detect_signal(ByteSource& source, const SignalHints& hints = {});

// Whether a 625-line second field sits two samples right of the first, as it does when rows are
// plain cuts of the signal. Nothing if the sync is too poor to tell.
std::optional<bool> measure_subcarrier_lock(ByteSource& source, const Signal& signal);

// Whether these are the samples of a separate colour file: a subcarrier alone, without sync.
bool is_separate_colour(ByteSource& source);

// A lesser test, for when only 4 KiB of a pipe have come: whether they are the level pulses, half
// a line apart, with which a .tbc field starts.
bool starts_with_field_sync(ByteSource& source);

}  // namespace scanline
