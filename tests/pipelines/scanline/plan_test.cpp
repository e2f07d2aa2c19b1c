// From the command line and the findings to the plan.
#include <gtest/gtest.h>

#include "pipelines/scanline/options.h"
#include "pipelines/scanline/survey/survey.h"

namespace scanline::command {
namespace {

// Interlaced video in 4:2:0, with these faults.
Findings tape(std::initializer_list<const char*> faults = {}) {
  Findings findings;
  findings.shape = {
      .format = {.width = 720, .height = 480, .chroma_shift_x = 1, .chroma_shift_y = 1},
      .pixel_aspect = {8, 9},
      .rate = {30000, 1001}};
  findings.tally.top_first = findings.tally.order_balance = 40;
  for (const char* stage : faults)
    findings.readings[stage] = {.found = true, .figures = {{"left", 8}}};
  return findings;
}

chain::Plan plan(const Findings& findings, std::vector<std::string> words) {
  words.insert(words.end(), {"in.avi", "out.mkv"});
  return plan_for(findings, parse_options(words)->wishes);
}

std::string stages(const Findings& findings, const std::vector<std::string>& words) {
  std::string names;
  for (const chain::Plan::Entry& entry : plan(findings, words).entries)
    names += std::string(entry.stage->name) + " ";
  return names;
}

TEST(Plan, MakesOnlyTheRepairsWhoseFaultsAreFoundAndWished) {
  const Findings worn = tape({"jitter", "edges"});
  EXPECT_EQ(stages(tape(), {"restore"}), "fields noise ");
  EXPECT_EQ(stages(worn, {"restore"}), "jitter edges fields noise ");
  EXPECT_EQ(stages(worn, {"restore", "--repair", "auto,-jitter"}), "edges fields noise ");
  EXPECT_EQ(stages(worn, {"restore", "--repair", "off"}), "fields noise ");
  EXPECT_EQ(stages(worn, {"restore", "--denoise", "off"}), "fields ");
  EXPECT_EQ(stages(worn, {"restore", "--full-raster"}), "fields noise ");
  EXPECT_EQ(stages(worn, {"export"}), "");
  EXPECT_THROW(stages(worn, {"restore", "--repair", "wobble"}), UsageError);
}

TEST(Plan, FollowsTheOptionsThatBearOnARepair) {
  Findings worn = tape({"dropouts", "detail"});
  worn.medium = chain::Medium::kTape;
  EXPECT_EQ(stages(worn, {"restore"}), "jitter dropouts fields noise colour detail ");
  EXPECT_EQ(stages(worn, {"restore", "--keep-dropouts"}), "jitter fields noise colour detail ");
  EXPECT_EQ(stages(worn, {"restore", "--sharpen", "off"}), "jitter dropouts fields noise colour ");
  EXPECT_EQ(stages(tape(), {"restore", "--repair", "off", "--sharpen", "auto"}),
            "fields noise detail ");
}

TEST(Plan, KeepsEveryFieldWhereTheScanIsInDoubtButThereAreTeethOrATape) {
  const auto rate = [](int combed, chain::Medium medium) {
    Findings findings = tape();
    findings.tally = {.combed = combed};
    findings.medium = medium;
    return plan(findings, {"restore"}).makes.rate.num;
  };
  EXPECT_EQ(rate(2, chain::Medium::kUnknown), 30000);
  EXPECT_EQ(rate(10, chain::Medium::kUnknown), 60000);
  EXPECT_EQ(rate(0, chain::Medium::kTape), 60000);
}

TEST(Plan, CropsAheadOfTheDeinterlacerAsFarAsTheFieldsAllow) {
  EXPECT_EQ(stages(tape(), {"restore", "--crop", "704:472:8:4"}), "crop fields noise ");
  const chain::Plan odd = plan(tape(), {"restore", "--crop", "704:470:8:6"});
  ASSERT_EQ(odd.entries.size(), 4);
  EXPECT_EQ(odd.entries[0].step.makes.top, 4);
  EXPECT_EQ(odd.entries[0].step.makes.format.height, 472);
  EXPECT_EQ(odd.makes.top, 6);
  EXPECT_EQ(odd.makes.format.height, 470);
  EXPECT_THROW(plan(tape(), {"export", "--crop", "704:470:8:6"}), DataError);
  EXPECT_THROW(plan(tape(), {"restore", "--crop", "720:480:2:0"}), DataError);
}

TEST(Plan, CropsToWholeColourInsideThePictureAndTheAperture) {
  Findings findings = tape();
  findings.picture = Area{701, 471, 9, 1};
  findings.aperture = Area{704, 480, 4, 0};
  const auto kept = [&](const std::vector<std::string>& words) {
    const chain::Shape makes = plan(findings, words).makes;
    return Area{makes.format.width, makes.format.height, makes.left, makes.top};
  };
  EXPECT_EQ(kept({"restore"}), (Area{704, 480, 4, 0}));
  EXPECT_EQ(kept({"export"}), (Area{720, 480, 0, 0}));
  EXPECT_EQ(kept({"restore", "--crop", "auto"}), (Area{698, 470, 10, 2}));
  EXPECT_EQ(kept({"export", "--crop", "auto"}), (Area{698, 468, 10, 4}));
}

}  // namespace
}  // namespace scanline::command
