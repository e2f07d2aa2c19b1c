#pragma once

#include <gst/gst.h>

#include <cstddef>

namespace scanline::gst {

// An allocator of system memory in huge pages, if a buffer of `size` bytes would fill two thirds of
// those that it takes; otherwise null, for the default one. It lasts as long as the process.
GstAllocator* huge_page_allocator_for(std::size_t size);

}  // namespace scanline::gst
