#include "gst/tbcdemux/upstream.h"

#include <algorithm>

namespace scanline::gst {

size_t Upstream::read(uint64_t offset, std::span<std::byte> out) {
  if (pulls()) return pull(offset, out);
  if (offset < released_ || offset >= received()) return 0;
  const size_t count = std::min<uint64_t>(out.size(), received() - offset);
  gst_adapter_copy(held_.get(), out.data(), offset - released_, count);
  return count;
}

// The source writes straight into `out`.
size_t Upstream::pull(uint64_t offset, std::span<std::byte> out) {
  size_t done = 0;
  while (done < out.size()) {
    const size_t wanted = out.size() - done;
    const BufferPtr wrapper(gst_buffer_new_wrapped_full(GstMemoryFlags{}, out.data() + done, wanted,
                                                        0, wanted, nullptr, nullptr));
    GstBuffer* filled = wrapper.get();
    const GstFlowReturn flow = gst_pad_pull_range(sink_, offset + done, wanted, &filled);
    if (flow == GST_FLOW_EOS) break;
    if (flow != GST_FLOW_OK) throw Interrupted{flow};
    const size_t count = std::min(wanted, gst_buffer_get_size(filled));
    if (filled != wrapper.get()) {
      const BufferPtr substitute(filled);
      gst_buffer_extract(filled, 0, out.data() + done, count);
    }
    if (count == 0) break;
    done += count;
  }
  return done;
}

std::optional<uint64_t> Upstream::length() const {
  gint64 bytes = -1;
  if (!gst_pad_peer_query_duration(sink_, GST_FORMAT_BYTES, &bytes) || bytes < 0)
    return std::nullopt;
  return bytes;
}

void Upstream::release_before(uint64_t offset) {
  const uint64_t kept_from = std::clamp(offset, released_, received());
  gst_adapter_flush(held_.get(), kept_from - released_);
  released_ = kept_from;
}

void Upstream::restart() {
  gst_adapter_clear(held_.get());
  released_ = 0;
}

}  // namespace scanline::gst
