#pragma once

#include "gst/shared/stream.h"

namespace scanline::gst {

// Pooled buffers for one stream. Call reset() when its caps change.
class BufferSource {
 public:
  ~BufferSource() { reset(); }
  void reset();

  // From a pool of our own, in the default layout.
  BufferPtr acquire_own(const Stream& stream);
  // From the pool that the peer of `pad` offers, or else from our own.
  GstFlowReturn acquire(const Stream& stream, GstPad* pad, BufferPtr& buffer);
  // Whether the peer of `pad` can take this buffer's strides and offsets as they are.
  bool peer_reads(const Stream& stream, GstPad* pad, GstBuffer* buffer);

 private:
  GstQuery* ask(const Stream& stream, GstPad* pad);
  void start(const Stream& stream, GstQuery* answer);

  QueryPtr answer_;
  bool answered_ = false;
  uint64_t wanted_ = 0;  // How often the answer has been wanted since the last reset.
  ObjectPtr<GstBufferPool> pool_;
};

// Copies one buffer's samples into another, whatever their strides. Throws DataError.
void copy_samples(const Stream& stream, GstBuffer* from, GstBuffer* to);

}  // namespace scanline::gst
