// Include before any Highway header. The kernels keep vectors in arrays, which targets with
// sizeless vectors forbid. SSSE3 alone is too rare to be worth its build time, and the targets
// above plain AVX-512, which are the bits below its own, add nothing that the kernels use.
#pragma once

#define HWY_DISABLED_TARGETS \
  ((HWY_AVX3 - 1) | HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
