// Captures that have a sidecar: pairing, damage, dropouts, sound and field data.
#include <algorithm>
#include <chrono>
#include <cstring>
#include <numbers>

#include "tests/common/signal/capture_fixture.h"

namespace scanline::test {
namespace {

using CaptureSidecar = CaptureTest;

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

constexpr const char* kTinyDatabase = R"(
  CREATE TABLE capture AS SELECT 7 capture_id, 'PAL_M' system, 256 field_width, 64 field_height,
    10 colour_burst_start, 40 colour_burst_end, 50 active_video_start, 250 active_video_end;
  CREATE TABLE field_record (pad, is_first_field, field_id, capture_id);
  INSERT INTO field_record VALUES (0, 1, 1, 7), (0, 0, 0, 7), (NULL, 0, 2, 7), (1, 1, 1, 8);)";

TEST_F(CaptureSidecar, NoFieldIsLostExceptAnUnpairedOneAtEitherEnd) {
  const std::vector<std::tuple<std::string, Pairs, std::string>> cases = {
      {"SFSFS", {{1, 2}, {3, 4}}, "starts with an unpaired"},
      {"FSFSF", {{0, 1}, {2, 3}}, "ends with an unpaired"},
      {"FSFFS", {{0, 1}, {2, 2}, {3, 4}}, "do not alternate, first at frame 1"},
      {"FSSFS", {{0, 1}, {2, 2}, {3, 4}}, "do not alternate"},
      {"FFFFF", {{0, 1}, {2, 3}}, "do not alternate"},
      {"FS", {{0, 1}, {2, 3}}, "lists 2 fields, but the capture has 5"},
      {"FSFSFSFS", {{0, 1}, {2, 3}}, "lists 8 fields"}};
  for (const auto& [parities, want, warning] : cases) {
    write_tiny(5, tiny_sidecar(field_list(parities)));
    EXPECT_EQ(pairs(), want) << parities;
    EXPECT_TRUE(mentions(warnings, warning));
  }
}

TEST_F(CaptureSidecar, ReverseFieldsPairsEachFirstFieldWithTheOneBefore) {
  write_tiny(6, tiny_sidecar(field_list("FSFSFS")));
  request.options.reverse_fields = true;
  EXPECT_EQ(pairs(), (Pairs{{2, 1}, {4, 3}}));
  EXPECT_TRUE(capture->format().second_field_first);
}

TEST_F(CaptureSidecar, ACutFileKeepsItsWholeFramesAndOneWithNoneIsRefused) {
  write_tiny(6, tiny_sidecar(field_list("FSFSFS")));
  std::filesystem::resize_file(folder.path("a.tbc"), 9 * kTinyField + 1);
  EXPECT_EQ(pairs(), (Pairs{{0, 1}, {2, 3}}));
  EXPECT_TRUE(mentions(warnings, "cut short"));
  std::filesystem::resize_file(folder.path("a.tbc"), 3 * kTinyField);
  EXPECT_TRUE(mentions(refusal(), "a.tbc': its 49152 bytes hold no pair"));
}

TEST_F(CaptureSidecar, ReadsPastFourGibibytes) {
  write_tiny(0, tiny_sidecar(""));
  constexpr int64_t kFrame = 70000;
  std::ofstream(folder.path("a.tbc")).seekp(kFrame * 4 * kTinyField)
      << Folder::bytes_of(numbered_fields(2));
  ASSERT_EQ(open(), kFrame + 1);
  EXPECT_EQ(frame(kFrame).row(1)[0], kFieldZero + 1);
}

TEST_F(CaptureSidecar, JsonIsReadHoweverItWasSaved) {
  const std::string plain = tiny_sidecar(field_list("SFS", R"(,"x":{"a":[NaN,-Infinity,null]})"));
  std::string little = "\xff\xfe";
  std::string big;
  for (const char letter : plain) {
    little += {letter, '\0'};
    big += {'\0', letter};
  }
  for (const std::string& text :
       {plain, "// Edited.\n" + plain, "\xef\xbb\xbf" + plain, little, big,
        replaced(plain, "18048.0", "NaN"), replaced(plain, "false", "0"),
        replaced(plain, "256", R"("256")"), replaced(plain, "250", "250,")}) {
    write_tiny(3, text);
    EXPECT_EQ(pairs(), (Pairs{{1, 2}})) << text;
    EXPECT_EQ(capture->format().black, 18048);
    EXPECT_EQ(capture->format().blanking, 15360);
    EXPECT_EQ(warnings.find(".json"), std::string::npos) << warnings;
  }
}

TEST_F(CaptureSidecar, AnEndlessExponentIsHarmlessWhereverItFalls) {
  const std::string sidecar = tiny_sidecar(field_list("SFS")).substr(1);
  for (const int indent : {0, 65527, 65528, 65529, 65530}) {  // Across the first block's end.
    write_tiny(3, std::string(indent, ' ') + R"({"x":1e-2147483650,)" + sidecar);
    EXPECT_EQ(pairs(), (Pairs{{1, 2}})) << indent;
  }
}

TEST_F(CaptureSidecar, ACutSidecarServesAsFarAsItGoes) {
  const std::string whole = tiny_sidecar(field_list("FFSFS"));
  write_tiny(5, whole.substr(0, whole.size() - 30));
  EXPECT_EQ(pairs(), (Pairs{{0, 0}, {1, 2}, {3, 4}}));
  EXPECT_TRUE(mentions(warnings, "a.tbc.json': it is cut short"));
}

TEST_F(CaptureSidecar, OldAndNewNamesOfSystemsAreKnown) {
  const auto system_of = [](const std::string& members) {
    const std::string text = R"({"videoParameters":{)" + members + "}}";
    MemorySource source(std::as_bytes(std::span(text)));
    return read_json_sidecar(source).video.format().system;
  };
  EXPECT_EQ(system_of(R"("isSourcePal":true,"fieldHeight":313)"), System::kPal);
  EXPECT_EQ(system_of(R"("isSourcePal":true,"fieldHeight":263)"), System::kPalM);
  EXPECT_EQ(system_of(R"("fieldHeight":263,"fieldWidth":909)"), System::kPalM);
  EXPECT_EQ(system_of(R"("isSourcePal":false)"), System::kNtsc);
  EXPECT_EQ(system_of(R"("system":"PAL_M")"), System::kPalM);
  EXPECT_EQ(system_of(R"("system":"NTSC","black16bIre":15360)"), System::kNtscJ);
  EXPECT_EQ(system_of(R"("system":"NTSC","black16bIre":16243.2)"), System::kNtsc);
  EXPECT_EQ(system_of(R"("system":"MESECAM")"), System::kSecam);
  EXPECT_EQ(system_of(R"("system":"PAL_N")"), System::kPalN);
  EXPECT_EQ(system_of(R"("system":"NTSC 4.43")"), System::kNtsc443);
}

TEST_F(CaptureSidecar, WhatCannotBePlayedIsRefusedWithTheFileAndTheCause) {
  const std::string good = tiny_sidecar(field_list("FS"));
  for (const auto& [from, to, cause] :
       {std::tuple("256", "2e30", "the field width"),
        {":64", ":-2147483648", "the field height"},
        {"NTSC", "405", "the system '405'"},
        {":250", ":900", "the end of active video"},
        {"{\"sys", "{\"sampleRate\":40e6,\"sys", "the sample rate is 40000000 Hz"}}) {
    write_tiny(2, replaced(good, from, to));
    EXPECT_TRUE(mentions(refusal(), std::string("a.tbc.json': ") + cause));
  }
  write_tiny(2, std::string(100000, '['));
  EXPECT_TRUE(mentions(refusal(), "not valid JSON"));
  EXPECT_EQ(warnings, "");
  request.options.metadata = folder.path("absent.json");
  EXPECT_TRUE(mentions(refusal(), "Property 'metadata'"));
}

TEST_F(CaptureSidecar, TheSystemSettingMovesBlackButNotTheLineCount) {
  write_tiny(2, tiny_sidecar(field_list("FS")));
  request.system = System::kNtscJ;
  open();
  EXPECT_EQ(capture->format().black, 15360);
  request.system = System::kPal;
  EXPECT_TRUE(mentions(refusal(), "Property 'system'"));
}

TEST_F(CaptureSidecar, TheSystemSettingKeepsATapesWidenedLevels) {
  const auto black_of = [&](const std::string& levels, System system) {
    write_tiny(2, replaced(replaced(tiny_sidecar(""), "18048.0", levels), "51200.0", "56320.0"));
    request.system = system;
    open();
    EXPECT_EQ(capture->format().blanking, 15360) << levels;
    return capture->format().black;
  };
  EXPECT_EQ(black_of("16243.2", System::kNtscJ), 13824);
  EXPECT_EQ(black_of(R"(16243.2,"blanking16bIre":15360)", System::kNtscJ), 13824);
  EXPECT_EQ(black_of("16243.2", System::kNtsc), 16243);
  EXPECT_EQ(black_of("13824", System::kNtsc), 16243);
}

TEST_F(CaptureSidecar, ADiscMarkedAsLockedStillHasSetUpToRemove) {
  write_tiny(2, replaced(tiny_sidecar(""), R"("system)", R"("isSubcarrierLocked":true,"system)"));
  request.system = System::kNtscJ;
  open();
  EXPECT_EQ(capture->format().black, 15360);
}

TEST_F(CaptureSidecar, TheBlackLevelSettingHasTheLastWord) {
  write_tiny(2, tiny_sidecar(""));
  request.system = System::kNtscJ;
  request.options.black_level = 17000;
  open();
  EXPECT_EQ(capture->format().black, 17000);
  request.options.black_level = 60000;
  EXPECT_TRUE(mentions(refusal(), "Property 'black-level'"));
}

TEST_F(CaptureSidecar, NewerJsonIsUsedAndSaysSo) {
  run_sql("a.tbc.db", kTinyDatabase);
  write_tiny(3, tiny_sidecar(field_list("FSF")));
  std::filesystem::last_write_time(
      folder.path("a.tbc.db"),
      std::filesystem::last_write_time(folder.path("a.tbc.json")) - std::chrono::seconds(1));
  EXPECT_EQ(pairs(), (Pairs{{0, 1}}));
  EXPECT_TRUE(mentions(warnings, "a.tbc.db' and is newer"));
}

TEST_F(CaptureSidecar, APairOpensByItsColourFile) {
  for (const auto& [luma, colour] : {std::pair("a.tbc", "a_chroma.tbc"), {"b.tbcy", "b.tbcc"}}) {
    folder.write(luma, numbered_fields(4));
    folder.write(colour, Samples(2L * kTinyField, 777));
    folder.write(std::string(luma, 5) + ".json", tiny_sidecar(field_list("FSFS")));
    ASSERT_EQ(open(colour), 2);
    EXPECT_EQ(frame(0, 1).row(0)[0], 777);
    EXPECT_EQ(frame(1).row(1)[0], kFieldZero + 3);
  }
}

TEST_F(CaptureSidecar, ChaptersComeFromTheDiscsCodesAndMisreadingsAreIgnored) {
  std::string fields;
  for (const int code : {0x88ffff, 0x881ddd, 0x881ddd, 0x889ddd, 0x881ddd, 0x892ddd, 0x812ddd}) {
    fields += R"({"vbi":{"vbiData":[9152512,15729156,15729156]}},{"vbi":{"vbiData":[0,0,)" +
              std::to_string(code) + "]}},";
  }
  write_tiny(14, tiny_sidecar(fields));
  open();
  Pairs got;
  for (const DiscChapter& one : capture->chapters()) got.emplace_back(one.number, one.first_frame);
  EXPECT_EQ(got, (Pairs{{1, 1}, {12, 5}}));

  run_sql("a.tbc.db", std::string(kTinyDatabase) +
                          "CREATE TABLE vbi AS SELECT 7 capture_id, "
                          "2 field_id, 0 vbi0, 0 vbi1, 0x8f9ddd vbi2");
  open();
  EXPECT_EQ(capture->chapters().at(0).number, 79);
}

TEST_F(CaptureSidecar, SqliteIsPreferredUnlessItIsDamaged) {
  write_tiny(3, tiny_sidecar(field_list("FSF")));
  run_sql("a.tbc.db", kTinyDatabase);
  EXPECT_EQ(pairs(), (Pairs{{1, 2}}));
  EXPECT_EQ(capture->format().system, System::kPalM);
  capture.reset();
  std::filesystem::resize_file(folder.path("a.tbc.db"), 5000);
  EXPECT_EQ(pairs(), (Pairs{{0, 1}}));
  EXPECT_TRUE(mentions(warnings, "a.tbc.db'"));
}

TEST_F(CaptureSidecar, PaddedFieldsAreBlackAndAShortColourFileGoesGrey) {
  write_tiny(6, tiny_sidecar(field_list("FS") + "," + field_list("FS", R"(,"pad":true)")));
  folder.write("a_chroma.tbc", Samples(kTinyField, 777));
  open();
  EXPECT_EQ(frame(0, 1).row(0)[0], 777);
  EXPECT_EQ(frame(1).row(0)[0], 18048);
  EXPECT_EQ(frame(2, 1).row(0)[0], 32767);
  EXPECT_TRUE(mentions(warnings, "a_chroma.tbc': it is shorter"));
}

TEST_F(CaptureSidecar, DropoutsAreMendedInPhaseAndWildOnesAreHarmless) {
  for (const auto& [system, degrees_a_row] : {std::pair("NTSC", 180), {"PAL-M", 90}}) {
    Samples clean(2L * kTinyField);
    for (int i = 0; i < 2 * kTinyField; ++i) {
      const int row = i / kTinyWidth % kTinyRows;
      const double angle =
          (30 + 90 * (i % kTinyWidth) + degrees_a_row * row) * std::numbers::pi / 180;
      clean[i] = std::lround(20000 + 100 * row + 9000 * std::sin(angle));
    }
    Samples damaged = clean;
    std::fill_n(&damaged[40L * kTinyWidth + 100], 156, 0);
    std::fill_n(&damaged[44L * kTinyWidth], 130, 65535);
    folder.write("a.tbc", damaged);
    folder.write("a.tbc.json",
                 tiny_sidecar(R"({"dropOuts":{"fieldLine":[41,45,0,999,30,-5,31],)"
                              R"("startx":[100,-7,0,0,90,1],"endx":[1e9,130,9,9,80,2,5]}})",
                              system));
    request.options.repair_dropouts = true;
    open();
    const Plane<const uint16_t> mended = frame(0).field(0);
    int worst = 0;
    for (int i = 0; i < kTinyField; ++i) {
      worst = std::max(worst, std::abs(mended.row(i / kTinyWidth)[i % kTinyWidth] - clean[i]));
    }
    EXPECT_LE(worst, 1) << system;
    request.options.repair_dropouts = false;
    open();
    EXPECT_EQ(frame(0).row(80)[100], 0);
  }
}

TEST_F(CaptureSidecar, SqliteDropoutsAreFoundFarIntoACapture) {
  Samples samples(603L * kTinyField, 30000);
  samples[601L * kTinyField + 40L * kTinyWidth + 100] = 0;
  folder.write("a.tbc", samples);
  run_sql("a.tbc.db", std::string(kTinyDatabase) +
                          "CREATE TABLE drop_outs AS SELECT 7 capture_id, "
                          "601 field_id, 41 field_line, 100 startx, 101 endx");
  open();
  frame(0);
  EXPECT_EQ(frame(300).row(80)[100], 30000);
}

class CaptureSound : public CaptureTest {
 protected:
  // The position in the file of the sample that leaves at the start of a frame.
  int position_at(int64_t frame) {
    std::array<uint16_t, 2> sample;
    std::memcpy(sample.data(), capture->sound()->read(frame).data(), 4);
    return sample[1] << 15 | sample[0];
  }
};

TEST_F(CaptureSound, PassesUnchangedWhileTheCountsOnlyJitter) {
  const std::string pair =
      field_list("F", R"(,"audioSamples":870)") + "," + field_list("S", R"(,"audioSamples":900)");
  write_tiny(6, tiny_sidecar(pair + "," + pair, "PAL"));
  folder.write("a.pcm", counting_sound(3 * 1764));
  ASSERT_EQ(open(), 3);
  std::string heard;
  for (int n = 0; n < 3; ++n) heard += Folder::bytes_of(capture->sound()->read(n));
  EXPECT_TRUE(heard == folder.read("a.pcm"));
}

TEST_F(CaptureSound, StaysInStepForAnHourThoughItsRateIsMisstated) {
  // 735 samples a field is 44055.9 Hz, which would be 3.6 seconds out after an hour at 44100.
  constexpr int kFrames = 107892;
  write_tiny(2, tiny_sidecar(field_list(alternating(kFrames), R"(,"audioSamples":735)")));
  constexpr int64_t kTail = 1470L * (kFrames - 2);
  std::ofstream(folder.path("a.pcm")).seekp(4 * (kTail - 1000))
      << Folder::bytes_of(counting_sound(5000));
  open();
  EXPECT_NEAR(position_at(kFrames - 2), 1000, 0.003 * 44100);
  EXPECT_EQ(position_at(kFrames - 1) - position_at(kFrames - 2), 1470);
  EXPECT_EQ(capture->sound()->first_sample(30000), 44100 * 1001);
}

TEST_F(CaptureSound, FollowsItsFieldsPastSkippedLoneAndPaddedOnes) {
  const std::string heard = R"(,"audioSamples":882)";
  write_tiny(
      10, tiny_sidecar(field_list("SFSFFS", heard) + "," +
                           field_list("FS", R"(,"audioSamples":0)") + "," + field_list("FS", heard),
                       "PAL"));
  folder.write("a.pcm", counting_sound(8 * 882));
  ASSERT_EQ(open(), 5);
  const std::vector got = {position_at(0), position_at(1), position_at(2), position_at(3),
                           position_at(4)};
  EXPECT_EQ(got, (std::vector{882, 3 * 882, 4 * 882, 0, 6 * 882}));
}

TEST_F(CaptureSound, ARateOfZeroMeansNone) {
  write_tiny(2, replaced(tiny_sidecar(""), "{", R"({"pcmAudioParameters":{"sampleRate":0},)"));
  folder.write("a.pcm", counting_sound(100));
  open();
  EXPECT_EQ(capture->sound(), nullptr);
}

}  // namespace
}  // namespace scanline::test
