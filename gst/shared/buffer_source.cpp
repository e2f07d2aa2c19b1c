#include "gst/shared/buffer_source.h"

#include <algorithm>
#include <bit>

#include "common/base/errors.h"
#include "gst/shared/huge_pages.h"

namespace scanline::gst {
namespace {

bool offers_video_meta(GstQuery* answer) {
  return answer != nullptr &&
         gst_query_find_allocation_meta(answer, GST_VIDEO_META_API_TYPE, nullptr);
}

// The padding and stride that downstream asks for in the parameters of its video meta.
std::optional<GstVideoAlignment> alignment_of(GstQuery* answer) {
  guint index = 0;
  const GstStructure* asked = nullptr;
  if (answer != nullptr &&
      gst_query_find_allocation_meta(answer, GST_VIDEO_META_API_TYPE, &index)) {
    gst_query_parse_nth_allocation_meta(answer, index, &asked);
  }
  if (asked == nullptr) return std::nullopt;
  GstVideoAlignment alignment{};
  gst_structure_get_uint(asked, "padding-top", &alignment.padding_top);
  gst_structure_get_uint(asked, "padding-bottom", &alignment.padding_bottom);
  gst_structure_get_uint(asked, "padding-left", &alignment.padding_left);
  gst_structure_get_uint(asked, "padding-right", &alignment.padding_right);
  for (int plane = 0; plane < GST_VIDEO_MAX_PLANES; ++plane) {
    const std::string name = "stride-align" + std::to_string(plane);
    gst_structure_get_uint(asked, name.c_str(), &alignment.stride_align[plane]);
  }
  return alignment;
}

// `fallback` allocates if neither the pool nor the answer names an allocator.
bool activate(GstBufferPool* pool, const Stream& stream, guint size, guint least, guint most,
              GstQuery* answer, GstAllocator* fallback = nullptr) {
  const auto configure = [&] {
    GstStructure* config = gst_buffer_pool_get_config(pool);
    gst_buffer_pool_config_set_params(config, stream.caps.get(), size, least, most);
    GstAllocator* allocator = nullptr;
    GstAllocationParams params{};
    gst_buffer_pool_config_get_allocator(config, &allocator, &params);
    ObjectPtr<GstAllocator> kept(allocator ? GST_ALLOCATOR(gst_object_ref(allocator)) : nullptr);
    if (answer != nullptr && gst_query_get_n_allocation_params(answer) > 0) {
      const gsize align = params.align;
      gst_query_parse_nth_allocation_param(answer, 0, &allocator, &params);
      params.align |= align;
      ObjectPtr<GstAllocator> asked(allocator);
      // One that only its own pool can call on is of no use to another.
      if (asked && !GST_OBJECT_FLAG_IS_SET(allocator, GST_ALLOCATOR_FLAG_CUSTOM_ALLOC)) {
        kept = std::move(asked);
      }
    }
    params.align |= kCacheLine - 1;
    gst_buffer_pool_config_set_allocator(config, kept ? kept.get() : fallback, &params);
    if (offers_video_meta(answer) && !stream.composite) {
      gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
      if (const auto alignment = alignment_of(answer)) {
        gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
        gst_buffer_pool_config_set_video_alignment(config, &*alignment);
      }
    }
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
  answered_ = false;
  wanted_ = 0;
}

// A query fails while downstream flushes, and always if it has nothing to say. As each one empties
// the queues on its way, they are repeated ever more rarely: at the 1st, 2nd, 4th, 8th... frame.
GstQuery* BufferSource::ask(const Stream& stream, GstPad* pad) {
  if (!answered_ && std::has_single_bit(++wanted_)) {
    QueryPtr query(gst_query_new_allocation(stream.caps.get(), TRUE));
    const bool answered = gst_pad_peer_query(pad, query.get()) != FALSE;
    if (answered) reset();
    answered_ = answered;
    answer_ = std::move(query);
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
    if (pool_ && activate(offered, stream, std::max(size, offered_size), least, most, answer))
      return;
  }
  const bool padded = !stream.composite && alignment_of(answer);
  pool_.reset(padded ? gst_video_buffer_pool_new() : gst_buffer_pool_new());
  if (!activate(pool_.get(), stream, size, 0, 0, answer, huge_page_allocator_for(size))) {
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
  GstQuery* answer = ask(stream, pad);
  if (!pool_) start(stream, answer);
  GstBuffer* acquired = nullptr;
  const GstFlowReturn flow = gst_buffer_pool_acquire_buffer(pool_.get(), &acquired, nullptr);
  buffer.reset(acquired);
  return flow;
}

bool BufferSource::peer_reads(const Stream& stream, GstPad* pad, GstBuffer* buffer) {
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  if (meta == nullptr || stream.video.size == 0 || stream.composite) return true;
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
