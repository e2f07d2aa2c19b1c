#include "gst/shared/buffer_source.h"

#include <algorithm>

#include "common/base/errors.h"

namespace scanline::gst {
namespace {

bool offers_video_meta(GstQuery* answer) {
  return answer != nullptr &&
         gst_query_find_allocation_meta(answer, GST_VIDEO_META_API_TYPE, nullptr);
}

bool activate(GstBufferPool* pool, const Stream& stream, guint size, guint least, guint most,
              bool video_meta) {
  const auto configure = [&] {
    GstStructure* config = gst_buffer_pool_get_config(pool);
    gst_buffer_pool_config_set_params(config, stream.caps.get(), size, least, most);
    GstAllocator* allocator = nullptr;
    GstAllocationParams params{};
    gst_buffer_pool_config_get_allocator(config, &allocator, &params);
    params.align |= kCacheLine - 1;
    const ObjectPtr<GstAllocator> kept(allocator ? GST_ALLOCATOR(gst_object_ref(allocator))
                                                 : nullptr);
    gst_buffer_pool_config_set_allocator(config, allocator, &params);
    if (video_meta) gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
    return gst_buffer_pool_set_config(pool, config);
  };
  // A pool that refuses a configuration leaves its own proposal in its place.
  return !gst_buffer_pool_is_active(pool) &&
         (configure() || gst_buffer_pool_set_config(pool, gst_buffer_pool_get_config(pool))) &&
         gst_buffer_pool_set_active(pool, TRUE);
}

}  // namespace

void BufferSource::reset() {
  if (pool_) gst_buffer_pool_set_active(pool_.get(), FALSE);
  pool_.reset();
  answer_.reset();
}

GstQuery* BufferSource::ask(const Stream& stream, GstPad* pad) {
  if (!answer_) {
    answer_.reset(gst_query_new_allocation(stream.caps.get(), TRUE));
    gst_pad_peer_query(pad, answer_.get());
  }
  return answer_.get();
}

void BufferSource::start(const Stream& stream, GstQuery* answer) {
  const auto size = static_cast<guint>(stream.video.size);
  if (answer != nullptr && !stream.composite && gst_query_get_n_allocation_pools(answer) > 0) {
    GstBufferPool* offered = nullptr;
    guint offered_size = 0;
    guint least = 0;
    guint most = 0;
    gst_query_parse_nth_allocation_pool(answer, 0, &offered, &offered_size, &least, &most);
    pool_.reset(offered);
    if (pool_ && activate(offered, stream, std::max(size, offered_size), least, most,
                          offers_video_meta(answer))) {
      return;
    }
  }
  pool_.reset(gst_buffer_pool_new());
  if (!activate(pool_.get(), stream, size, 0, 0, false)) {
    throw std::runtime_error("Cannot start a buffer pool");
  }
}

BufferPtr BufferSource::acquire_own(const Stream& stream) {
  if (!pool_) start(stream, nullptr);
  GstBuffer* buffer = nullptr;
  if (gst_buffer_pool_acquire_buffer(pool_.get(), &buffer, nullptr) != GST_FLOW_OK) {
    throw std::runtime_error("Cannot allocate a buffer");
  }
  return BufferPtr(buffer);
}

GstFlowReturn BufferSource::acquire(const Stream& stream, GstPad* pad, BufferPtr& buffer) {
  if (!pool_) start(stream, ask(stream, pad));
  GstBuffer* acquired = nullptr;
  const GstFlowReturn flow = gst_buffer_pool_acquire_buffer(pool_.get(), &acquired, nullptr);
  buffer.reset(acquired);
  return flow;
}

bool BufferSource::peer_reads(const Stream& stream, GstPad* pad, GstBuffer* buffer) {
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  if (meta == nullptr || stream.on_gpu || stream.composite) return true;
  const bool usual = std::equal(meta->stride, meta->stride + meta->n_planes, stream.video.stride) &&
                     std::equal(meta->offset, meta->offset + meta->n_planes, stream.video.offset);
  return usual || offers_video_meta(ask(stream, pad));
}

void copy_samples(const Stream& stream, GstBuffer* from, GstBuffer* to) {
  bool copied = false;
  if (stream.composite) {
    GstMapInfo bytes;
    if (gst_buffer_map(to, &bytes, GST_MAP_WRITE)) {
      copied = gst_buffer_extract(from, 0, bytes.data, stream.video.size) == stream.video.size;
      gst_buffer_unmap(to, &bytes);
    }
  } else if (GstVideoFrame source;
             gst_video_frame_map(&source, &stream.video, from, GST_MAP_READ)) {
    if (GstVideoFrame target; gst_video_frame_map(&target, &stream.video, to, GST_MAP_WRITE)) {
      target.info.width = source.info.width = stream.video.width;  // A meta may give more.
      target.info.height = source.info.height = stream.video.height;
      copied = gst_video_frame_copy(&target, &source) != FALSE;
      gst_video_frame_unmap(&target);
    }
    gst_video_frame_unmap(&source);
  }
  if (!copied) throw DataError("A buffer does not hold the frame that its caps describe");
}

}  // namespace scanline::gst
