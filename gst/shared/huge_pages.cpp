#include "gst/shared/huge_pages.h"

#include <cstdlib>
#include <cstring>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace scanline::gst {

#ifdef MADV_HUGEPAGE
namespace {

// One page fault in place of 512. Many systems give these only to memory that asks.
constexpr std::size_t kHugePage = 2 << 20;

constexpr std::size_t in_whole_pages(std::size_t size) {
  return (size + kHugePage - 1) / kHugePage * kHugePage;
}

// The memory is wrapped, so it belongs to the system's allocator, as do its copies.
GstMemory* allocate(GstAllocator* /*allocator*/, gsize size, GstAllocationParams* params) {
  const gsize whole = params->prefix + size + params->padding;
  const gsize taken = in_whole_pages(whole);
  void* data = params->align < kHugePage ? std::aligned_alloc(kHugePage, taken) : nullptr;
  if (data == nullptr) return gst_allocator_alloc(nullptr, size, params);
  madvise(data, taken, MADV_HUGEPAGE);  // A refusal costs only the gain.
  std::memset(data, 0, params->prefix);
  std::memset(static_cast<char*>(data) + params->prefix + size, 0, params->padding);
  GstMemory* memory =
      gst_memory_new_wrapped(params->flags, data, whole, params->prefix, size, data, std::free);
  memory->align |= params->align;  // For its copies.
  return memory;
}

GstAllocator* make_allocator() {
  const auto init_class = [](gpointer klass, gpointer /*data*/) {
    GST_ALLOCATOR_CLASS(klass)->alloc = allocate;
  };
  const GType type = g_type_register_static_simple(
      GST_TYPE_ALLOCATOR, "GstScanlineHugePageAllocator", sizeof(GstAllocatorClass), init_class,
      sizeof(GstAllocator), nullptr, GTypeFlags{});
  auto* allocator = GST_ALLOCATOR(gst_object_ref_sink(g_object_new(type, nullptr)));
  GST_OBJECT_FLAG_SET(allocator, GST_OBJECT_FLAG_MAY_BE_LEAKED);
  return allocator;
}

}  // namespace

GstAllocator* huge_page_allocator_for(std::size_t size) {
  if (3 * size < 2 * in_whole_pages(size)) return nullptr;
  static GstAllocator* const kAllocator = make_allocator();
  return kAllocator;
}
#else
GstAllocator* huge_page_allocator_for(std::size_t /*size*/) { return nullptr; }
#endif

}  // namespace scanline::gst
