// --verify must fail on a file that is not what went in.
#include "pipelines/scanline/output/ledger.h"

#include <fstream>

#include "pipelines/scanline/output/muxer.h"
#include "pipelines/scanline/output/profile.h"
#include "pipelines/scanline/pictures/picture_writer.h"
#include "pipelines/scanline/sound/encoder.h"
#include "tests/support/command.h"

namespace scanline::command {
namespace {

struct Content {
  int frames = 5;
  int mark = 0;  // In one sample of one picture.
  int samples = 9600;
  int click = 0;  // In one sample of the sound.
};

class Verify : public test::InFolder {
 protected:
  Verify() { start_av(false); }

  std::string write(const std::string& name, const Content& content, Ledger* ledger) {
    const OutputSettings settings{.path = path(name)};
    const Target target = choose_target(settings);
    const Shape shape{.width = 64, .height = 48, .format = AV_PIX_FMT_YUV420P};
    Muxer muxer(target.container, ledger);
    PictureWriter pictures(muxer,
                           {target.encoder,
                            encoder_settings(target.encoder, shape, {}, settings, true),
                            shape,
                            {25, 1}},
                           notices_);
    const SoundCoding coding(target.container.sound, {AV_SAMPLE_FMT_S16, 48000, 1});
    SoundEncoder sound(muxer, coding, {0}, {});
    muxer.open(settings);
    for (int n = 0; n < content.frames; ++n) {
      FramePtr frame = test::painted(shape, [&](int p, int x, int y) {
        return x * y + n + (n == 2 && p == 2 && x + y == 0 ? content.mark : 0);
      });
      frame->pts = frames_time(n, {25, 1});
      pictures.write(std::move(frame));
    }
    const FramePtr samples = silent_frame(coding.format, content.samples);
    *sample_at(*samples, 0, 100) = content.click;
    sound.write(*samples, 0, content.samples, 0);
    pictures.finish();
    sound.finish();
    return muxer.finish().commit();
  }

  // Of a file of the `other` content, against the ledger of the usual.
  std::string fault_of(const Content& other, const std::string& ending = ".mkv") {
    Ledger ledger;
    write(std::to_string(++files_) + ending, {}, &ledger);
    return ledger.prove(write(std::to_string(++files_) + ending, other, nullptr), notices_).fault;
  }

  Notices notices_{{.quiet = true}};
  int files_ = 0;
};

TEST_F(Verify, AMasterMustMatchToTheBit) {
  EXPECT_EQ(fault_of({}), "");
  EXPECT_EQ(fault_of({.mark = 1}), "the picture differs from what was written");
  EXPECT_EQ(fault_of({.click = 1}), "sound track 1 differs from what was written");
  EXPECT_EQ(fault_of({.samples = 9599}), "sound track 1 has 9599 samples, not 9600");
}

TEST_F(Verify, ALossyFileMustHaveTheRightCounts) {
  EXPECT_EQ(fault_of({.mark = 9}, ".mp4"), "");
  EXPECT_EQ(fault_of({.frames = 4}, ".mp4"), "the picture has 4 frames, not 5");
  EXPECT_NE(fault_of({.samples = 4800}, ".mp4"), "");
}

TEST_F(Verify, AByteThatTheDiskHasChangedIsFound) {
  Ledger ledger;
  const std::string name = write("a.mkv", {}, &ledger);
  std::fstream file(name, std::ios::in | std::ios::out | std::ios::binary);
  const auto middle = static_cast<std::streamoff>(std::filesystem::file_size(name) / 2);
  const auto changed = static_cast<char>(file.seekg(middle).get() ^ 0x10);
  file.seekp(middle).put(changed).flush();
  EXPECT_NE(ledger.prove(name, notices_).fault, "");
}

}  // namespace
}  // namespace scanline::command
