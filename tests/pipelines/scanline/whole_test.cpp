// Whole runs of the command in this process, so that the sanitizers see all of it.
#include <cmath>
#include <fstream>
#include <random>

#include "pipelines/scanline/input/source.h"
#include "pipelines/scanline/verbs.h"
#include "tests/support/command.h"

namespace scanline::command {
namespace {

constexpr int kFrames = 12;
constexpr int kBlue = 3;  // Of those, at the start.

class Whole : public test::InFolder {
 protected:
  // A noisy, interlaced pan between side bars, with a tone, as a master.
  std::string tape(const std::string& name) {
    std::minstd_rand random;
    std::ofstream pictures(path("in.y4m"));
    pictures << "YUV4MPEG2 W128 H96 F25:1 It C422\n";
    for (int n = 0; n < kFrames; ++n) {
      pictures << "FRAME\n";
      for (int at = 0; at < 128 * 96; ++at) {
        const int x = at % 128;
        const int y = at / 128;
        const double wave =
            128 + 60 * std::sin(0.2 * (x - 3 * (2 * n + y % 2))) * std::cos(0.1 * y);
        pictures.put(
            static_cast<char>(n < kBlue ? 41 : static_cast<int>(x < 4 ? 16 : wave) + random() % 7));
      }
      for (const int blue : {240, 110})
        pictures << std::string(64 * 96, static_cast<char>(n < kBlue ? blue : 128));
    }
    pictures.close();
    std::ofstream sound(path("in.au"));
    // Sun's header: its own length, no length of data, 8-bit samples, 8 kHz, two channels.
    sound << std::string(".snd\0\0\0\x18\xff\xff\xff\xff\0\0\0\2\0\0\x1f\x40\0\0\0\2", 24);
    for (int n = 0; n < 2 * 320 * kFrames; ++n)
      sound.put(static_cast<char>(50 * std::sin(0.3 * n)));
    sound.close();
    EXPECT_EQ(run({"export", "--quiet", "--verify", "--audio", path("in.au"), path("in.y4m"),
                   path(name)}),
              0);
    return path(name);
  }

  static int pictures_in(const std::string& file) {
    Notices silent({.quiet = true});
    const std::unique_ptr<Source> source = open_source({.path = file});
    source->start(0, silent);
    int count = 0;
    while (const Item item = source->read()) count += item.picture != nullptr;
    return count;
  }
};

TEST_F(Whole, ATapeIsRestoredWithEveryRepair) {
  const std::string master = tape("tape.mkv");
  EXPECT_EQ(run({"restore", "--quiet", "--repair", "jitter,edges,spots,flicker,colour,detail",
                 "--crop", "auto", "--trim", "auto", "--size", "144", "--sound", "left", "--verify",
                 "--report", path("report.json"), master, path("out.mp4")}),
            0);
  EXPECT_EQ(pictures_in(path("out.mp4")), 2 * (kFrames - kBlue));
  // Its AAC is copied.
  EXPECT_EQ(
      run({"export", "--quiet", "--verify", "--from", "0.1", path("out.mp4"), path("again.mov")}),
      0);
  EXPECT_EQ(pictures_in(path("again.mov")), 2 * (kFrames - kBlue) - 5);
}

TEST_F(Whole, ABoxGoesOnPastABadFile) {
  std::filesystem::create_directory(path("box"));
  tape("box/b.mkv");
  std::ofstream(path("box/a.avi")) << "not a video";
  EXPECT_EQ(run({"restore", "--quiet", "--quality", "fast", "--split", path("box"), path("done")}),
            1);
  EXPECT_EQ(pictures_in(path("done/b-01.mp4")), 2 * kFrames);
}

TEST_F(Whole, PreviewsAndAStillAreMade) {
  const std::string master = tape("tape.mkv");
  for (const auto& [verb, name, count] : {std::tuple{"preview", "sheet.png", 1},
                                          {"preview", "clip.y4m", 4},
                                          {"still", "still.png", 1}}) {
    EXPECT_EQ(run({verb, "--quiet", "--quality", "fast", "--at", "0.4", master, path(name)}), 0);
    EXPECT_EQ(pictures_in(path(name)), count);
  }
}

}  // namespace
}  // namespace scanline::command
