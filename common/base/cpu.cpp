#include "common/base/cpu.h"

#include <cstdint>
#include <cstdlib>

#include "common/base/errors.h"
#include "common/base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/base/cpu.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

namespace scanline::HWY_NAMESPACE {

int64_t target() { return HWY_TARGET; }

}  // namespace scanline::HWY_NAMESPACE

#if HWY_ONCE
namespace scanline {

HWY_EXPORT(target);

namespace {

struct Level {
  const char* name;
  int64_t target;  // A better target has a lower bit.
};
constexpr Level kLevels[] = {{"avx512", HWY_AVX3},   {"avx2", HWY_AVX2},    {"sse4", HWY_SSE4},
#ifdef HWY_SSE2  // From Highway 1.1 there is nothing lower on x86-64, so "scalar" gives this.
                             {"sse2", HWY_SSE2},
#endif
                             {"scalar", HWY_EMU128}, {"scalar", HWY_SCALAR}};

int64_t target_named(const std::string& name) {
  for (const Level& level : kLevels) {
    if (name == level.name) return level.target;
  }
  throw DataError("SCANLINE_CPU is '" + name + "', but must be avx512, avx2, sse4 or scalar");
}

}  // namespace

std::string choose_cpu() {
  const char* limit = std::getenv("SCANLINE_CPU");
  if (limit != nullptr && *limit != '\0') hwy::DisableTargets(target_named(limit) - 1);
  const int64_t chosen = HWY_DYNAMIC_DISPATCH(target)();
  for (const Level& level : kLevels) {
    if (chosen == level.target) return level.name;
  }
  return hwy::TargetName(chosen);
}

}  // namespace scanline
#endif
