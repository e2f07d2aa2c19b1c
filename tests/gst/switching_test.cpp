// Times when a filter is switched from one way of working to another, and back, while it plays.
#include "tests/support/chains.h"

namespace scanline::test {
namespace {

struct Switch {
  const char* factory;
  const char* settings;
  const char* property;
  const char* on;
  const char* off;

  // Pushes a frame for each bit of `pattern`, lowest first, with the property on or off by it.
  std::vector<BufferPtr> run(unsigned pattern, int frames) const {
    Harness harness(std::string(factory) + " " + settings, small_caps());
    for (int index = 0; index < frames; ++index) {
      harness.set(factory, property, (pattern >> index) % 2 != 0 ? on : off);
      EXPECT_EQ(harness.push([](int, int, int) { return 128; }), GST_FLOW_OK);
    }
    return harness.finish();
  }

  // Under every pattern each output must start where the last ended, up to the input's end.
  void expect_seamless() const {
    constexpr int kFrames = 7;  // Enough to leave and return twice, for two frames each time.
    for (unsigned pattern = 0; pattern < 1U << kFrames; ++pattern) {
      SCOPED_TRACE(testing::Message() << factory << " " << property << " " << pattern);
      GstClockTime end = 0;
      for (const BufferPtr& buffer : run(pattern, kFrames)) {
        ASSERT_EQ(buffer->pts, end);
        end += buffer->duration;
      }
      ASSERT_EQ(end, kFrames * kFrame);
    }
  }
};

TEST(Switching, FilmStartsAgainAtTheStreamsTime) {
  Switch{"linedouble", "lookahead=false", "output", "film", "progressive"}.expect_seamless();
  Switch{"linedouble", "lookahead=false output=film", "mode", "auto", "disabled"}.expect_seamless();
}

TEST(Switching, PassedFramesDoNotLengthenTheNextTreatedOne) {
  Switch{"linedouble", "method=bob", "mode", "auto", "disabled"}.expect_seamless();
  Switch{"adaptpeak", "control=manual", "gain", "1", "0"}.expect_seamless();
  Switch{"motionclean", "lookahead=false", "strength", "1", "0"}.expect_seamless();
}

}  // namespace
}  // namespace scanline::test
