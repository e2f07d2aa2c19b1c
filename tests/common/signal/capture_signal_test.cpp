// Captures with real sync: detection without a sidecar, .cvbs files, and what the writer leaves.
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <random>

#include "common/signal/capture/capture_writer.h"
#include "tests/common/signal/capture_fixture.h"

namespace scanline::test {
namespace {

using CaptureSignal = CaptureTest;
constexpr SyncSignal kNtsc{910};
constexpr SyncSignal kTruePal{1135, 709379.0 / 625, -0.5};

bool claimed(const Samples& samples) {
  MemorySource source(std::as_bytes(std::span(samples)));
  return detect_signal(source).has_value();
}

TEST_F(CaptureSignal, SystemAndParityAreFoundWithoutASidecar) {
  for (const auto& [signal, system] : {std::pair(kNtsc, System::kNtsc),
                                       {{909}, System::kPalM},
                                       {{1135, 1135, -0.5}, System::kPal}}) {
    const Samples samples = signal.tbc(2);
    for (const int skipped : {0, 1}) {
      folder.write("a.tbc", std::span(samples).subspan(skipped * samples.size() / 4));
      ASSERT_EQ(open(), 2 - skipped);
      EXPECT_EQ(capture->format(), CompositeFormat::standard(system));
      EXPECT_EQ(frame(0).row(100)[500], 30016 + 64 * skipped);
      EXPECT_TRUE(mentions(warnings, "no sidecar"));
    }
  }
}

TEST_F(CaptureSignal, SubcarrierLockedPalIsFoundAfterPaddedFields) {
  Samples samples = SyncSignal{1135, 709379.0 / 625, 9.5}.tbc(1);
  samples.insert(samples.begin(), 4L * 1135 * 313, 0);
  folder.write("a.tbc", samples);
  ASSERT_EQ(open(), 3);
  EXPECT_TRUE(capture->format().subcarrier_locked);
  EXPECT_EQ(capture->format().burst_start, 109);
  EXPECT_EQ(capture->format().active_end, 1122);
}

TEST_F(CaptureSignal, TheLockIsMeasuredWhateverTheSidecarSays) {
  for (const bool locked : {false, true}) {
    folder.write("a.tbc", SyncSignal{1135, locked ? 709379.0 / 625 : 1135, 0}.tbc(1));
    for (const std::string claim : {"true", "false"}) {
      folder.write("a.tbc.json",
                   R"({"videoParameters":{"system":"PAL","isSubcarrierLocked":)" + claim + "}}");
      open();
      EXPECT_EQ(capture->format().subcarrier_locked, locked);
      EXPECT_EQ(warnings.empty(), locked == (claim == "true"));
    }
  }
}

TEST_F(CaptureSignal, NoisySyncIsClaimedButLookalikesAreNot) {
  std::mt19937 random(1);
  Samples samples = kNtsc.unbroken(1);
  samples.resize(65536);
  Samples line_sync_only(samples.size());
  Samples noise(samples.size());
  for (size_t i = 0; i < samples.size(); ++i) {
    line_sync_only[i] = samples[50L * 910 + i % 910];
    noise[i] = random();
  }
  for (uint16_t& sample : samples) sample += random() % 6000;
  EXPECT_TRUE(claimed(samples));
  EXPECT_FALSE(claimed(line_sync_only));
  EXPECT_FALSE(claimed(noise));
  EXPECT_FALSE(claimed(Samples(200000, 15360)));
  EXPECT_FALSE(claimed(SyncSignal{910, 912}.unbroken(1)));
  EXPECT_FALSE(claimed({}));
}

TEST_F(CaptureSignal, FourKibibytesOfAPipeShowFieldSync) {
  const auto starts = [](const Samples& samples, int row) {
    MemorySource source(std::as_bytes(std::span(samples).subspan(row, 2048)));
    return starts_with_field_sync(source);
  };
  for (const SyncSignal& signal : {kNtsc, SyncSignal{909, 909, 16.4}, kTruePal}) {
    const Samples samples = signal.unbroken(1);
    EXPECT_TRUE(starts(samples, 0));
    EXPECT_TRUE(starts(samples, signal.rows() * signal.width));
    EXPECT_FALSE(starts(samples, 50 * signal.width));
  }
  EXPECT_FALSE(starts(Samples(2048, 15360), 0));
}

TEST_F(CaptureSignal, EveryCvbsEncodingGivesTheSameFramesWithOrWithoutItsSidecar) {
  const Samples plain = SyncSignal{910, 910, -0.633}.unbroken(2);
  const Samples want = SyncSignal{910, 910, 1.367}.unbroken(2);
  for (const auto& [preset, zero, step] :
       {std::tuple("U16", 0, 1), {"U10", 0, 64}, {"TPG21", 508 * 64, 1}, {"S16", 240 * 64, 2}}) {
    SCOPED_TRACE(preset);
    Samples words = plain;
    for (uint16_t& word : words) word = (word - zero) / step;
    folder.write("a.cvbs", words);
    folder.write("nameless", words);
    run_sql("a.meta",
            std::string("DROP TABLE IF EXISTS cvbs_file; CREATE TABLE cvbs_file AS SELECT "
                        "'NTSC' preset, 'STANDARD_TBC_LOCKED' signal_state_preset, 'CVBS_") +
                preset + "_4FSC' sample_encoding_preset");
    for (const char* name : {"nameless", "a.cvbs"}) {
      ASSERT_EQ(open(name), 2);
      EXPECT_TRUE(std::equal(&want[(525L + 263 + 50) * 910], &want[(525L + 263 + 51) * 910],
                             frame(1).row(101)));
    }
    EXPECT_EQ(warnings, "");
    run_sql("a.meta", "ALTER TABLE cvbs_file ADD black_level");
    for (const int level : {290, (290 * 64 - zero) / step}) {  // As a 10-bit code, and as a word.
      run_sql("a.meta", "UPDATE cvbs_file SET black_level = " + std::to_string(level));
      open("a.cvbs");
      EXPECT_EQ(capture->format().black, 290 * 64);
    }
  }
  run_sql("a.meta", "UPDATE cvbs_file SET black_level = 0");
  open("a.cvbs");
  EXPECT_EQ(capture->format().system, System::kNtscJ);
  run_sql("a.meta", "UPDATE cvbs_file SET preset = 'MAC'");
  EXPECT_TRUE(mentions(refusal("a.cvbs"), "a.meta': the system 'MAC'"));
}

TEST_F(CaptureSignal, CvbsThatStartsOnASecondFieldIsRealigned) {
  for (const SyncSignal& signal : {kNtsc, kTruePal}) {
    const Samples samples = signal.unbroken(2);
    const auto skipped = static_cast<size_t>(signal.rows() * signal.line_samples);
    folder.write("a.cvbs", std::span(samples).subspan(skipped));
    ASSERT_EQ(open("a.cvbs"), 1);
    const uint16_t* line_51 = &samples[samples.size() / 2 + 50L * signal.width];
    EXPECT_TRUE(std::equal(line_51, line_51 + signal.width, frame(0).row(100)));
    EXPECT_TRUE(mentions(warnings, "starts with an unpaired"));
  }
}

TEST_F(CaptureSignal, CvbsPairHasColourDropoutsAndSound) {
  Samples luma = kTruePal.unbroken(2);
  const int lost = (313 + 100) * 1135 + 500;
  std::fill_n(&luma[709379 + lost], 1135, 0);
  folder.write("a.cvbsy", luma);
  folder.write("a.cvbsc", Samples(luma.size(), 512 * 64));
  run_sql("a.dropouts.meta", "CREATE TABLE dropout_run AS SELECT 1 frame_id, 1135 sample_count, " +
                                 std::to_string(lost) + " sample_start");
  using namespace std::string_literals;
  const std::string header =
      "RF64\xff\xff\xff\xffWAVEodd \1\0\0\0x\0fmt \x10\0\0\0\1\0\2\0\x80\xbb\0\0"
      "\0\x65\4\0\6\0\x18\0data\xff\xff\xff\xff"s;
  const std::string second_frame(1920L * 6, 'b');
  folder.write("a_audio_0.wav", header + std::string(1920L * 6, 'a') + second_frame);
  folder.write("a_audio_3.wav", header + second_frame);
  ASSERT_EQ(open("a.cvbsy"), 2);
  ASSERT_NE(capture->sound(1), nullptr);
  EXPECT_TRUE(Folder::bytes_of(capture->sound(1)->read(0)) == second_frame);
  EXPECT_TRUE(capture->format().subcarrier_locked);
  EXPECT_EQ(frame(1, 1).row(201)[600], 512 * 64);
  EXPECT_EQ(frame(1).row(201)[600], 30080);
  EXPECT_EQ(frame(1).row(203)[400], 30080);
  ASSERT_NE(capture->sound(), nullptr);
  EXPECT_EQ(capture->sound()->rate(), 48000);
  EXPECT_TRUE(Folder::bytes_of(capture->sound()->read(1)) == second_frame);
}

class CaptureWriting : public CaptureTest {
 protected:
  CompositeFormat tiny = {System::kNtsc, kTinyWidth, kTinyRows, 15360, 18048, 51200, 10, 40, 50,
                          250,           40,         128};

  // Reads with each sidecar in turn.
  template <class Check>
  void with_both_sidecars(const Check& check) {
    for (const char* sidecar : {"a.tbc.json", "a.tbc.db"}) {
      SCOPED_TRACE(sidecar);
      request.options.metadata = folder.path(sidecar);
      check(open());
      EXPECT_EQ(warnings, "");
    }
  }
};

TEST_F(CaptureWriting, BothSidecarsAreWholeBeforeTheWriterCloses) {
  tiny.separate_chroma = tiny.widescreen = true;
  const PictureBuffer source(tiny.picture_format());
  source.view().plane<uint16_t>(1).row(77)[5] = 4242;
  CaptureWriter writer(folder.path("a.tbc"), tiny);
  writer.write(source.view(), {});
  writer.write(source.view(),
               {{std::nullopt, Caption{0x14, 0x2c}}, Timecode{23, 59, 48, 27, true}});
  with_both_sidecars([&](int64_t frames) {
    ASSERT_EQ(frames, 2);
    EXPECT_EQ(capture->format(), tiny);
    EXPECT_EQ(frame(1, 1).row(77)[5], 4242);
    const FrameData data = capture->frame_data(1);
    EXPECT_FALSE(data.captions[0]);
    EXPECT_EQ(data.captions[1], (Caption{0x14, 0x2c}));
    EXPECT_EQ(data.timecode.value_or(Timecode{}).seconds, 48U);
  });
  EXPECT_TRUE(mentions(folder.read("a.tbc.json"), R"("vitcData":[7,6,8,4,9,5,3,2])"));
}

TEST_F(CaptureWriting, LeavesNothingOfAnOlderCapture) {
  for (const char* name :
       {"a.tbc", "a.tbc.json", "a.tbc.db", "a.tbc.db-wal", "a_chroma.tbc", "a.pcm"}) {
    folder.write(name, std::string(200000, 'x'));
  }
  CaptureWriter(folder.path("a.tbc"), tiny).write(PictureBuffer(tiny.picture_format()).view(), {});
  EXPECT_FALSE(folder.has("a_chroma.tbc") || folder.has("a.tbc.db-wal"));
  with_both_sidecars([&](int64_t frames) {
    EXPECT_EQ(frames, 1);
    EXPECT_EQ(capture->sound(), nullptr);
  });
}

TEST_F(CaptureWriting, AFullDiskIsAnErrorAndWhatWasWrittenStaysReadable) {
  const PictureBuffer source(tiny.picture_format());
  CaptureWriter writer(folder.path("a.tbc"), tiny);
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit limit = {11L * kTinyField, before.rlim_max};  // Two frames and three quarters.
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &limit);
  std::string error;
  try {
    for (int n = 0; n < 4; ++n) writer.write(source.view(), {});
  } catch (const DataError& thrown) {
    error = thrown.what();
  }
  setrlimit(RLIMIT_FSIZE, &before);
  std::signal(SIGXFSZ, handler);
  EXPECT_TRUE(mentions(error, "a.tbc': cannot write to it"));
  with_both_sidecars([](int64_t frames) { EXPECT_EQ(frames, 2); });
}

TEST_F(CaptureWriting, AFrameThatTheDatabaseRefusesIsTakenOutOfTheOtherFiles) {
  const PictureBuffer source(tiny.picture_format());
  CaptureWriter writer(folder.path("a.tbc"), tiny);
  writer.write(source.view(), {});
  run_sql("a.tbc.db",
          "CREATE TRIGGER refuse BEFORE UPDATE ON capture BEGIN SELECT RAISE(FAIL, 'no'); END");
  EXPECT_THROW(writer.write(source.view(), {}), DataError);
  with_both_sidecars([](int64_t frames) { EXPECT_EQ(frames, 1); });
}

}  // namespace
}  // namespace scanline::test
