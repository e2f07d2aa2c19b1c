// What linedouble finds in the pictures: field order, film, and video over film.
#include <set>

#include "tests/support/chains.h"

namespace scanline::test {
namespace {

constexpr const char* kNtsc = "30000/1001";
constexpr const char* kUnflagged = "interlace-mode=interleaved";
const Scene kMoving = pan(2.3, 0.4);

std::string grey(const std::string& scan = kTopFirst, const std::string& rate = kNtsc) {
  return video_caps("GRAY8", 192, 64, scan, rate);
}

// Field n shows the scene at times[n].
Scene sampled(const Scene& scene, const std::vector<int>& times) {
  return [=](int c, int x, int y, int field) { return scene(c, x, y, times.at(field)); };
}

std::vector<int> cadence(double fields_each, int phase, int count, int first = 0) {
  std::vector<int> times(count);
  for (int field = 0; field < count; ++field)
    times[field] = first + static_cast<int>((field + phase) / fields_each);
  return times;
}

std::string detected(const Harness& harness) {
  const gst::ObjectPtr<GstElement> element(gst_harness_find_element(harness.get(), "linedouble"));
  GValue value = G_VALUE_INIT;
  g_object_get_property(G_OBJECT(element.get()), "detected-scan", &value);
  const auto* names = static_cast<GEnumClass*>(g_type_class_peek(G_VALUE_TYPE(&value)));
  return names->values[g_value_get_enum(&value)].value_nick;
}

TEST(Scan, EachKindIsNamedWhateverTheFlagsAndTheNoise) {
  for (const auto& [name, fields_each, phase, first] : {std::tuple{"tff", 1.0, 0, 0},
                                                        {"bff", 1.0, 0, 1},
                                                        {"progressive", 2.0, 0, 0},
                                                        {"shifted", 2.0, 1, 0},
                                                        {"film", 2.5, 0, 0},
                                                        {"film", 2.5, 3, 1}}) {
    const Scene clean = sampled(kMoving, cadence(fields_each, phase, 20));
    const Scene noisy = [&](int c, int x, int y, int time) {
      return clean(c, x, y, time) + scatter(c, x / 2, y, time, 14) - 7;
    };
    Harness harness("linedouble tff=detect method=bob", grey());
    EXPECT_EQ(detected(harness), "unknown");
    for (int index = 0; index < 10; ++index) harness.push(woven(noisy, index, first));
    EXPECT_EQ(detected(harness), name);
    const gst::MessagePtr message(gst_bus_pop_filtered(harness.bus(), GST_MESSAGE_ELEMENT));
    ASSERT_TRUE(message);
    EXPECT_STREQ(
        gst_structure_get_string(gst_message_get_structure(message.get()), "detected-scan"), name);
  }
}

TEST(Scan, TheOrderComesFromThePicturesWhenAskedOrNeverStated) {
  const auto same_as = [&](const std::string& settings, const std::string& caps, int first,
                           const std::string& order) {
    return run_scene("linedouble " + settings, caps, kMoving, 4, first) ==
           run_scene("linedouble tff=" + order, caps, kMoving, 4, first);
  };
  EXPECT_TRUE(same_as("", grey(kUnflagged), 0, "tff"));
  EXPECT_TRUE(same_as("", grey(kUnflagged), 1, "bff"));
  EXPECT_TRUE(same_as("tff=detect", grey(), 1, "bff"));
  EXPECT_TRUE(same_as("", grey(), 1, "tff"));  // A stated order is obeyed.
}

TEST(Scan, DetectTreatsOnlyWhatIsInterlaced) {
  std::vector<int> times = cadence(2, 0, 12);
  for (int field = 0; field < 12; ++field) times.push_back(6 + field);
  const Scene scene = sampled(kMoving, times);
  const auto out = run_scene("linedouble mode=detect method=bob", grey(""), scene, 12);
  const auto bob = run_scene("linedouble method=bob", grey(), scene, 12);
  ASSERT_EQ(out.size(), 24U);
  for (int field = 0; field < 12; ++field) {
    EXPECT_EQ(compare(out[field], instant(scene, field)).worst, 0) << field;
    EXPECT_TRUE(out[12 + field] == bob[12 + field]) << field;
  }
}

TEST(Scan, SlowSharpPicturesComeBackExactly) {
  const Scene scene = sampled(pan(0.3, 0.1), cadence(2, 0, 12));
  for (const std::string settings : {"", "method=motion", "fields=top", "method=weave fields=top",
                                     "method=weave fields=bottom"}) {
    const auto out = run_scene("linedouble " + settings, grey(), scene, 6);
    for (size_t index = 0; index < out.size(); ++index) {
      EXPECT_EQ(compare(out[index], instant(scene, index * 12 / out.size())).worst, 0)
          << settings << index;
    }
  }
}

TEST(Scan, VideoThatOnlyLooksLikeFilmIsNotWoven) {
  for (const std::vector<int>& times : {std::vector{0, 1, 2, 3, 4, 5, 6, 5, 4, 3, 2, 1},
                                        {0, 1, 2, 3, 4, 5, 4, 3, 2, 1, 0, -1},
                                        {0, 1, 2, 3, 4, 5, 4, 5, 8, 9, 10, 11}}) {
    const Scene scene = sampled(kMoving, times);
    const double combed =
        compare(run_scene("linedouble method=weave", grey(), scene, 1)[1], instant(scene, 1), 8)
            .psnr();
    for (const std::string method : {"adaptive", "motion"}) {
      const auto out = run_scene("linedouble method=" + method, grey(), scene, 6);
      for (int field = 2; field < 10; ++field) {
        // Where a frame is sent twice, the motion holds.
        const bool stale = times[field] == times[field - 2] && times[field + 1] == times[field - 1];
        EXPECT_GT(compare(out[field], instant(scene, field + stale), 8).psnr(), combed + 6)
            << method << " " << times.back() << " " << field;
      }
    }
  }
}

// Each part jumps about on its own, so somewhere two fields are always alike by chance.
TEST(Scan, FlutteringLeavesAreNotTakenForFilm) {
  constexpr int kWidth = 320;
  constexpr int kHeight = 240;
  const Scene leaves = [](int, int x, int y, int time) {
    const auto jump = [&](int axis) { return scatter(x / 16, y / 16, time, axis, 100) / 50.0 - 1; };
    return static_cast<int>(texture(x + jump(0), y + jump(1)));
  };
  const auto out =
      run_scene("linedouble", video_caps("GRAY8", kWidth, kHeight, kTopFirst), leaves, 16);
  for (int field = 1; field + 1 < std::ssize(out); ++field) {
    for (const int other : {field - 1, field + 1}) {
      int same = 0;
      for (int y = other % 2; y < kHeight; y += 2) {
        for (int x = 0; x < kWidth; ++x) same += out[field].at(0, x, y) == out[other].at(0, x, y);
      }
      EXPECT_LT(same, kWidth * kHeight / 4) << "half of field " << other << " is in " << field;
    }
  }
}

TEST(Scan, UnevenStepsAreNotTakenForFilm) {
  const Scene post = [](int c, int x, int y, int time) {
    const int left = 20 + 2 * time;
    return x >= left && x < left + 40 ? 235 : pan(0, 0)(c, x, y, 0) / 2;
  };
  const Scene scene = sampled(post, {0, 2, 12, 14, 24, 26, 36, 38, 48, 50, 60, 62});
  const auto out = run_scene("linedouble", grey(), scene, 6);
  for (int field = 0; field < 12; ++field) {
    EXPECT_LT(compare(out[field], instant(scene, field)).mean_square, 100) << field;  // Woven, 600.
  }
}

TEST(Scan, FilmRoundATickerIsStillWovenExactly) {
  const Scene film = sampled(kMoving, cadence(2.5, 0, 20));
  const Scene scene = [&](int c, int x, int y, int time) {
    return y < 100 || y >= 120 ? film(c, x, y, time)
                               : 30 + 190 * scatter(0, (x + 3 * time) / 4, y / 10, 0, 1);
  };
  const auto out = run_scene("linedouble", video_caps("GRAY8", 256, 128, kTopFirst), scene, 10);
  for (int field = 2; field < 18; ++field) {
    for (int x = 8; x < 248; ++x) {
      for (int y = 0; y < 64; ++y)
        ASSERT_EQ(out[field].at(0, x, y), scene(0, x, y, field)) << field;
      // Woven, every other row would be a whole contrast out.
      for (const int y : {104, 105})
        ASSERT_NEAR(out[field].at(0, x, y), scene(0, x, y, field), 190 / 2.0) << field << " " << x;
    }
  }
}

TEST(Scan, ATickerOverAStillComesBackExactly) {
  for (const int speed : {-7, 4}) {
    const Scene scene = [&](int c, int x, int y, int time) {
      return y < 40 || y >= 58 ? static_cast<int>(texture(x, y))
                               : 30 + 190 * scatter(c, (x + 99 - speed * time) / 3, y / 3, 0, 1);
    };
    const auto out = run_scene("linedouble", grey(), scene, 4);
    for (int field = 2; field < 6; ++field) {
      for (int y = 42; y < 56; ++y) {
        for (int x = 16; x < 176; ++x)
          ASSERT_EQ(out[field].at(0, x, y), scene(0, x, y, field)) << speed << " " << x << " " << y;
      }
    }
  }
}

void expect_even(const std::vector<BufferPtr>& out, double rate) {
  for (size_t index = 0; index < out.size(); ++index) {
    ASSERT_NEAR(out[index]->pts, index * GST_SECOND / rate, 1000) << index;
    ASSERT_NEAR(out[index]->duration, GST_SECOND / rate, 1000) << index;
  }
}

// Runs the fields through output=film, and expects each picture that has two of them, exactly and
// in order, with every caption.
void expect_film(const std::string& settings, const std::vector<int>& times, int first,
                 int rate_n) {
  Harness harness("linedouble output=film " + settings, grey(first == 0 ? kTopFirst : kUnflagged));
  const auto frames = static_cast<uint8_t>(times.size() / 2);
  for (uint8_t index = 0; index < frames; ++index) {
    BufferPtr buffer = harness.frame(woven(sampled(kMoving, times), index, first));
    gst_buffer_add_video_caption_meta(buffer.get(), GST_VIDEO_CAPTION_TYPE_CEA708_RAW, &index, 1);
    gst_buffer_add_video_time_code_meta_full(buffer.get(), 30000, 1001, nullptr,
                                             GST_VIDEO_TIME_CODE_FLAGS_NONE, 1, 0, 0, index, 0);
    harness.push(std::move(buffer));
  }
  const auto out = harness.finish();
  const GstVideoInfo info = harness.out_info();
  EXPECT_EQ(std::pair(info.fps_n, info.fps_d), std::pair(rate_n, 1001));
  expect_even(out, rate_n / 1001.0);
  EXPECT_NEAR(out.size(), frames * rate_n / 30000.0, 1.5);  // The last may be forced.
  std::set<int> whole;
  for (size_t field = 1; field < times.size(); ++field) {
    if (times[field] == times[field - 1]) whole.insert(times[field]);
  }
  int captions = 0;
  guint label = 0;
  for (const BufferPtr& buffer : out) {
    if (!whole.empty() &&
        compare(Image(info, buffer.get()), instant(kMoving, *whole.begin())).worst == 0) {
      whole.erase(whole.begin());
    }
    gpointer state = nullptr;
    while (GstMeta* meta = gst_buffer_iterate_meta_filtered(buffer.get(), &state,
                                                            GST_VIDEO_CAPTION_META_API_TYPE)) {
      EXPECT_EQ(reinterpret_cast<GstVideoCaptionMeta*>(meta)->data[0], captions++);
    }
    EXPECT_EQ(gst_buffer_get_video_time_code_meta(buffer.get())->tc.frames, label++);
  }
  EXPECT_EQ(whole, std::set<int>());
  EXPECT_EQ(captions, frames);
}

TEST(Film, EveryPhaseAndOrderGivesEachPictureOnce) {
  for (int phase = 0; phase < 5; ++phase) {
    SCOPED_TRACE(phase);
    expect_film(phase == 4 ? "method=bob" : "", cadence(2.5, phase, 22), phase % 2, 24000);
  }
  expect_film("", cadence(2, 0, 16), 0, 30000);
  expect_film("", cadence(2, 1, 16), 0, 30000);
}

TEST(Film, AnEditLosesNoWholePicture) {
  for (int phase = 0; phase < 5; ++phase) {
    SCOPED_TRACE(phase);
    std::vector<int> times = cadence(2.5, 0, 16);
    for (const int time : cadence(2.5, phase, 16, 30)) times.push_back(time);
    expect_film("", times, 0, 24000);
  }
}

TEST(Film, SoftPulldownIsEvenedByItsFlagsOrItsDurations) {
  for (const bool flagged : {true, false}) {
    Harness harness("linedouble output=film", grey("interlace-mode=mixed"));
    uint64_t fields = 0;
    for (int index = 0; index < 8; ++index) {
      BufferPtr buffer = harness.frame(instant(kMoving, index));
      buffer->pts = fields * 1001 * GST_SECOND / 60000;
      buffer->duration = (2 + index % 2) * 1001 * GST_SECOND / 60000;
      fields += 2 + index % 2;
      if (flagged && index % 2 != 0) GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_RFF);
      harness.push(std::move(buffer));
    }
    const auto out = harness.finish();
    ASSERT_EQ(out.size(), 8U);
    EXPECT_EQ(harness.out_info().fps_n, 24000);
    expect_even(out, 24000 / 1001.0);
    for (int index = 0; index < 8; ++index) {
      EXPECT_EQ(compare(Image(harness.out_info(), out[index].get()), instant(kMoving, index)).worst,
                0);
    }
  }
}

// 2:2 after 3:2 has more pictures than places until the rate changes, so the grid runs ahead.
TEST(Film, TimesStillRiseWhenItIsSwitchedOff) {
  std::vector<int> times = cadence(2.5, 0, 20);
  for (const int time : cadence(2, 0, 24, 30)) times.push_back(time);
  for (int last = 12; last < 22; ++last) {
    Harness harness("linedouble output=film method=bob", grey(kTopFirst, "30/1"));
    for (int index = 0; index <= last; ++index) {
      if (index == last) harness.set("linedouble", "output", "progressive");
      harness.push(woven(sampled(kMoving, times), index));
    }
    const auto out = harness.finish();
    ASSERT_GT(std::ssize(out), last);
    for (size_t index = 1; index < out.size(); ++index)
      EXPECT_GT(out[index]->pts, out[index - 1]->pts) << last << " " << index;
  }
}

TEST(Film, PlaysBackwardsToo) {
  Harness harness("linedouble output=film", grey());
  const GstClockTime frame = 1001 * GST_SECOND / 30000;
  push_segment(harness, 0, -1, 10 * frame);
  for (int index = 9; index >= 0; --index) {
    BufferPtr buffer = harness.frame(woven(sampled(kMoving, cadence(2.5, 0, 20)), index));
    buffer->pts = index * frame;
    harness.push(std::move(buffer));
  }
  const auto out = harness.finish_images();
  ASSERT_EQ(out.size(), 8U);
  for (int index = 0; index < 8; ++index)
    EXPECT_EQ(compare(out[7 - index], instant(kMoving, index)).worst, 0) << index;
}

}  // namespace
}  // namespace scanline::test
