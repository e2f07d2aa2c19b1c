// Parsed once for each test program.

#include <gtest/gtest.h>

#include <random>

#include "common/base/precompiled.h"
