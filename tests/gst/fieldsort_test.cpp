// fieldsort as an element. tests/pipelines/test_cadence.py has worn streams, through the command.
#include "tests/support/chains.h"

namespace scanline::test {
namespace {

const Scene kMoving = pan(2.3, 0.4);

std::string grey(const std::string& rate, const std::string& format = "GRAY8") {
  return video_caps(format, 64, 40, "", rate);
}

Image::Painter bobbed(int time, int parity, int gain = 1) {
  return [=](int c, int x, int y) { return gain * kMoving(c, x, (y & ~1) + parity, time); };
}

// Which picture each output is, exactly, or -1.
std::vector<int> pictures_in(const std::vector<BufferPtr>& out, const Harness& harness, int count) {
  std::vector<int> found(out.size(), -1);
  for (size_t index = 0; index < out.size(); ++index) {
    const Image image(harness.out_info(), out[index].get());
    for (int time = 0; time < count; ++time) {
      if (image.at(0, 9, 9) == kMoving(0, 9, 9, time) &&
          compare(image, instant(kMoving, time)).worst == 0) {
        found[index] = time;
      }
    }
  }
  return found;
}

std::vector<int> sorted_by(const std::vector<int>& times,
                           std::vector<GstClockTime>* stamps = nullptr) {
  Harness harness("fieldsort rate=25", grey("50/1"));
  for (const int time : times) harness.push(instant(kMoving, time));
  const auto out = harness.finish();
  EXPECT_EQ(harness.out_info().fps_n, 25);
  for (size_t i = 0; stamps != nullptr && i < out.size(); ++i) stamps->push_back(out[i]->pts);
  return pictures_in(out, harness, 20);
}

TEST(FieldSort, EachPictureLeavesOnceWhateverTheJitter) {
  std::vector<GstClockTime> stamps;
  EXPECT_EQ(sorted_by({0, 0, 1, 1, 1, 2, 3, 3, 4, 5, 5, 5, 6, 6}, &stamps),
            (std::vector{0, 1, 2, 3, 4, 5, 6}));
  for (size_t index = 0; index < stamps.size(); ++index) EXPECT_EQ(stamps[index], index * kFrame);
}

TEST(FieldSort, APauseKeepsItsLength) {
  EXPECT_EQ(sorted_by({0, 0, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 4, 4}),
            (std::vector{0, 1, 2, 2, 2, 2, 3, 4}));
}

TEST(FieldSort, PicturesAtTheFullRateAreAllKept) {
  std::vector<GstClockTime> stamps;
  EXPECT_EQ(sorted_by({0, 0, 1, 1, 2, 3, 4, 5, 6, 7, 8, 8, 9, 9}, &stamps),
            (std::vector{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}));
  EXPECT_EQ(std::ranges::adjacent_find(stamps, std::greater_equal()), stamps.end());
  EXPECT_NEAR(stamps.back(), 6 * kFrame, 1.1 * kFrame);
}

TEST(FieldSort, PlaysBackwardsAndAfterASeek) {
  Harness harness("fieldsort rate=25", grey("50/1"));
  for (const double rate : {1.0, -1.0}) {
    flush(harness);
    push_segment(harness, 0, rate, 6 * kFrame);
    for (int step = 0; step < 12; ++step) {
      const int index = rate > 0 ? step : 11 - step;
      BufferPtr buffer = harness.frame(instant(kMoving, index / 2));
      buffer->pts = index * kFrame / 2;
      harness.push(std::move(buffer));
    }
  }
  const auto out = harness.finish();
  ASSERT_EQ(pictures_in(out, harness, 6), (std::vector{5, 4, 3, 2, 1, 0}));
  for (int index = 0; index < 6; ++index) EXPECT_EQ(out[5 - index]->pts, index * kFrame);
}

TEST(FieldSort, WithNoLowerRateBuffersPass) {
  for (const char* launch : {"fieldsort", "fieldsort rate=50", "fieldsort rate=60"}) {
    Harness harness(launch, grey("50/1"));
    for (int index = 0; index < 3; ++index) harness.push(instant(kMoving, 0));
    EXPECT_EQ(harness.pull_all().size(), 3U) << launch;
    EXPECT_EQ(harness.out_info().fps_n, 50) << launch;
  }
}

TEST(FieldSort, ABadRateIsNamed) {
  for (const std::string rate : {"fast", "0", "25,30"}) {
    Harness harness("fieldsort rate=\"" + rate + "\"", grey("50/1"));
    EXPECT_NE(harness.push(instant(kMoving, 0)), GST_FLOW_OK);
    EXPECT_NE(harness.message().find("rate"), std::string::npos) << rate;
  }
}

TEST(FieldSort, BobbedFieldsAreWovenExactly) {
  for (const auto& [format, gain, first] : {std::tuple{"GRAY8", 1, 0}, {"GRAY16_LE", 256, 1}}) {
    Harness harness(first == 0 ? "fieldsort undo=bob" : "fieldsort undo=bob tff=false",
                    grey("50/1", format));
    for (int time = 0; time < 8; ++time) harness.push(bobbed(time, (time + first) % 2, gain));
    const auto out = harness.finish();
    ASSERT_EQ(out.size(), 4U);
    EXPECT_EQ(harness.out_info().fps_n, 25);
    for (int index = 0; index < 4; ++index) {
      const Image::Painter want = woven(kMoving, index, first);
      EXPECT_EQ(compare(Image(harness.out_info(), out[index].get()),
                        [&, scale = gain](int c, int x, int y) { return scale * want(c, x, y); })
                    .worst,
                0);
      EXPECT_EQ(std::pair(out[index]->pts, out[index]->duration),
                std::pair(index * kFrame, kFrame));
      EXPECT_EQ(GST_BUFFER_FLAG_IS_SET(out[index].get(), GST_VIDEO_BUFFER_FLAG_TFF), first == 0);
    }
  }
}

TEST(FieldSort, NoFieldIsLostWhenOneHasNoPartner) {
  Harness harness("fieldsort undo=bob ! linedouble method=bob", grey("50/1"));
  const auto parity = [](int time) { return (time + 1 + (time > 9)) % 2; };
  for (int time = 0; time < 20; ++time) harness.push(bobbed(time, parity(time)));
  const auto out = harness.finish();
  ASSERT_EQ(out.size(), 20U);
  for (int time = 0; time < 20; ++time) {
    EXPECT_EQ(out[time]->pts, time * kFrame / 2);
    const Image image(harness.out_info(), out[time].get());
    const int y = 20 + parity(time);
    for (int x = 0; x < 64; ++x) ASSERT_EQ(image.at(0, x, y), kMoving(0, x, y, time)) << time;
  }
}

}  // namespace
}  // namespace scanline::test
