// Decides what a capture is, from the best of its sidecars or else from its signal.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "common/base/errors.h"
#include "common/signal/capture/companions.h"
#include "common/signal/capture/probe.h"
#include "common/signal/capture/sidecar.h"

namespace scanline {

using Warn = std::function<void(const std::string&)>;

struct CaptureOptions {
  std::string metadata;  // Empty to look beside the samples.
  std::string chroma_file;
  int black_level = -1;  // In 16-bit codes; negative for the sidecar's.
  bool repair_dropouts = true;
  bool reverse_fields = false;
};

struct CaptureRequest {
  std::string name;  // Of the samples: their path if they have one.
  CaptureOptions options;
  std::optional<System> system;
  Warn warn;
};

// There is no usable sidecar and no sync in the samples so far. More of a stream may yet help.
class NoSignal : public DataError {
 public:
  using DataError::DataError;
};

struct Description {
  Signal signal;
  Sidecar sidecar;
  std::string sidecar_path;  // Empty if there is none.
};

// Throws DataError or SettingError.
Description describe_capture(ByteSource& samples, const CaptureRequest& request,
                             const Companions& companions);

}  // namespace scanline
