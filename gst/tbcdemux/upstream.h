// The bytes behind the sink pad: pulled from a file, or pushed down a pipe and held until read.
#pragma once

#include <gst/base/gstadapter.h>

#include <optional>
#include <string>

#include "common/signal/capture/file.h"
#include "gst/shared/source_name.h"

namespace scanline::gst {

class Upstream final : public ByteSource {
 public:
  // Thrown when a pull fails, as on a flush. Upstream has posted any error itself.
  struct Interrupted {
    GstFlowReturn flow;
  };

  explicit Upstream(GstPad* sink) : sink_(sink), held_(gst_adapter_new(), g_object_unref) {}

  size_t read(uint64_t offset, std::span<std::byte> out) override;

  bool pulls() const { return GST_PAD_MODE(sink_) == GST_PAD_MODE_PULL; }
  std::string name() const { return source_name(sink_); }
  std::optional<uint64_t> length() const;

  void hold(BufferPtr buffer) { gst_adapter_push(held_.get(), buffer.release()); }
  uint64_t received() const { return released_ + gst_adapter_available(held_.get()); }
  void release_before(uint64_t offset);
  void restart();

 private:
  size_t pull(uint64_t offset, std::span<std::byte> out);

  GstPad* sink_;
  std::unique_ptr<GstAdapter, decltype(&g_object_unref)> held_;
  uint64_t released_ = 0;
};

}  // namespace scanline::gst
