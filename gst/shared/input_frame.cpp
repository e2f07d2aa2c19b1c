#include "gst/shared/input_frame.h"

#include "gst/shared/metas.h"

namespace scanline::gst {
namespace {

// A pool with a limit, or memory on loan from a device or from another buffer.
bool is_scarce(GstBuffer* buffer) {
  if (gst_buffer_get_parent_buffer_meta(buffer) != nullptr) return true;
  if (gst_buffer_n_memory(buffer) > 0 &&
      !gst_memory_is_type(gst_buffer_peek_memory(buffer, 0), GST_ALLOCATOR_SYSMEM)) {
    return true;
  }
  if (buffer->pool == nullptr) return false;
  GstStructure* config = gst_buffer_pool_get_config(buffer->pool);
  guint most = 0;
  gst_buffer_pool_config_get_params(config, nullptr, nullptr, nullptr, &most);
  gst_structure_free(config);
  return most != 0;
}

}  // namespace

void InputFrame::add(BufferPtr buffer) { buffers_[buffer_count()] = std::move(buffer); }

void InputFrame::clear() {
  picture_.reset();
  mapping_.reset();
  buffers_ = {};
  later_events.clear();
  checked_ = false;
}

const Picture& InputFrame::picture(const Stream& stream, const Workers& workers) {
  if (picture_) return *picture_;
  if (!stream.alternate()) {
    const Picture planes = mapping_.emplace(stream, buffer(0), GST_MAP_READ).planes(spare_);
    unpack(mapping_->packed(), planes, workers);
    return picture_.emplace(planes);
  }
  spare_.resize(stream.format);
  for (int index : {1, 0}) {  // A lone field stands in for its lost partner.
    const MappedBuffer field(stream, buffer(std::min(index, buffer_count() - 1)), GST_MAP_READ,
                             field_parity(buffer(0)) ^ index);
    unpack(field.packed(), spare_.view(), workers);
  }
  return picture_.emplace(spare_.view());
}

void InputFrame::release_scarce_buffers(const Stream& stream, BufferSource& copies) {
  if (checked_) return;
  for (int index = 0; index < buffer_count(); ++index) {
    if (!is_scarce(buffer(index))) continue;
    BufferPtr copy = copies.acquire_own(stream);
    copy_samples(stream, buffer(index), copy.get());
    copy_everything_but_samples(buffer(index), copy.get());
    picture_.reset();
    mapping_.reset();
    buffers_[index] = std::move(copy);
  }
  checked_ = !stream.alternate();
}

}  // namespace scanline::gst
