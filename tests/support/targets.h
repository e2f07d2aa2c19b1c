// A fixture whose tests run on each Highway target that this machine has.
#pragma once

#include "common/base/simd.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace scanline::test {

class OnEachTarget : public testing::TestWithParam<int64_t> {
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }
};

#define SCANLINE_ON_EACH_TARGET(Suite)                                                             \
  INSTANTIATE_TEST_SUITE_P(Targets, Suite, testing::ValuesIn(hwy::SupportedAndGeneratedTargets()), \
                           [](const auto& target) { return hwy::TargetName(target.param); })

}  // namespace scanline::test
