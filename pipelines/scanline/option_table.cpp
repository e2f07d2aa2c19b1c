#include "pipelines/scanline/option_table.h"

#include <array>
#include <cmath>

#include "pipelines/scanline/values.h"

namespace scanline::command {
namespace {

constexpr unsigned kInspect = bit_of(Verb::kInspect);
constexpr unsigned kExport = bit_of(Verb::kExport);
constexpr unsigned kPreview = bit_of(Verb::kPreview);
constexpr unsigned kStill = bit_of(Verb::kStill);
constexpr unsigned kRestore = bit_of(Verb::kRestore) | kPreview;  // A preview takes all of these.
constexpr unsigned kWriters = kRestore | kExport;
constexpr unsigned kTreaters = kRestore | kStill | kInspect;
constexpr unsigned kAll = kEveryVerb;

constexpr double kMaxStrength = 4;  // As motionclean's.
constexpr double kMaxCrf = 51;      // As x264's and x265's.
constexpr double kMaxDelay = 60;    // Seconds.
constexpr int kMaxTitles = 99;

using Text = const std::string&;

OptionGroup common_options() {
  return {"Common options",
          {
              {"crop", "AREA", kWriters | kStill | kInspect,
               "auto takes off black bars and the torn edge; or W:H:LEFT:TOP",
               "The numbers are the part to keep, in pixels. The picture keeps its true shape.",
               [](Options& o, Text v) {
                 o.wishes.auto_crop = v == "auto";
                 o.wishes.crop = v == "auto" ? std::nullopt : std::optional(read_crop(v));
               }},
              {"trim", "HOW", kWriters, "off; auto takes blue screen and snow off either end",
               "Blank tape between two recordings stays, and --report says where it is.",
               [](Options& o, Text v) {
                 o.trim = read_choice(v, {"off", "auto"}) == 1;
               }},
              {"crf", "NUMBER", kWriters,
               "higher makes a smaller file: 6 more, about half (17 for .mp4)",
               "For hevc it is 19, and for av1 24.",
               [](Options& o, Text v) { o.output.crf = read_number(v, 0, kMaxCrf); }},
              {"size", "SIZE", kTreaters, "a height such as 1080, with square pixels; or WxH",
               "From 720 lines up the colours are converted to BT.709, which sites and televisions "
               "assume.",
               [](Options& o, Text v) { o.wishes.size = read_size(v); }},
              {"from", "TIME", kWriters, "begin here: seconds or hh:mm:ss.s from the first picture",
               "", [](Options& o, Text v) { o.from = read_time(v); }},
              {"to", "TIME", kWriters, "end just before this time", "",
               [](Options& o, Text v) { o.to = read_time(v); }},
              {"at", "TIME", kStill | kPreview, "the moment to show", "",
               [](Options& o, Text v) { o.at = read_time(v); }},
              {"quality", "QUALITY", kAll, "best, or fast",
               "fast does not follow motion when it deinterlaces, takes fewer frames for the "
               "noise, and hurries the encoder.",
               [](Options& o, Text v) {
                 o.wishes.fast = read_choice(v, {"best", "fast"}) == 1;
               }},
              {"force", "", kWriters | kStill, "replace OUTPUT if it exists",
               "A link is written through, and the permissions stay. No file that was read is ever "
               "replaced.",
               [](Options& o, Text) { o.output.force = true; }},
          }};
}

OptionGroup picture_options() {
  return {
      "The picture",
      {
          {"repair", "LIST", kTreaters, "auto, off, or of jitter,edges,spots,flicker,colour,detail",
           "auto makes each repair whose fault is found, and auto,-spots leaves one out. A repair "
           "that is named is always made. "
           "The default is off for still, and with --denoise off.",
           [](Options& o, Text v) { o.repair = v; }},
          {"denoise", "HOW", kTreaters,
           "auto, off, or a strength, where auto is 1 (for still, off)", "",
           [](Options& o, Text v) {
             o.denoise = v == "auto" ? 1 : v == "off" ? 0 : read_number(v, 0, kMaxStrength);
           }},
          {"sharpen", "HOW", kTreaters, "auto sharpens whatever --repair says; off never does", "",
           [](Options& o, Text v) {
             o.sharpen = read_choice(v, {"off", "auto"}) == 1;
           }},
          {"aspect", "SHAPE", kAll, "the whole picture's true shape, such as 4:3",
           "No sample changes.", [](Options& o, Text v) { o.input.shape.aspect = read_aspect(v); }},
          {"scan", "SCAN", kAll, "auto, progressive, tff, bff, film, or interlaced in either order",
           "This overrules what the pictures show.",
           [](Options& o, Text v) {
             o.wishes.scan = chain::ScanChoice(
                 read_choice(v, {"auto", "progressive", "tff", "bff", "film", "interlaced"}));
           }},
          {"rate", "RATE", kInspect | kRestore,
           "auto; field, a frame for each field of film too; or keep",
           "With keep, no repeated picture is dropped.",
           [](Options& o, Text v) {
             o.wishes.rate = chain::RateChoice(read_choice(v, {"auto", "field", "keep"}));
           }},
          {"method", "NAME", kRestore | kStill, "linedouble's method; for still, stillgroup's", "",
           [](Options& o, Text v) { o.wishes.method = v; }},
          {"taps", "LIST", kRestore,
           "the filter of --method custom, from top to bottom (-1,5,5,-1)", "",
           [](Options& o, Text v) { o.wishes.taps = v; }},
      }};
}

OptionGroup sound_options() {
  return {"The sound",
          {
              {"sound", "HOW", kWriters, "auto; left or right puts that side in both ears; or copy",
               "auto makes an .mp4's sound AAC, and keeps sound that drifts in step. copy does "
               "neither, "
               "and codes again only what the file cannot hold.",
               [](Options& o, Text v) {
                 o.sound.choice = SoundChoice(read_choice(v, {"auto", "copy", "left", "right"}));
               }},
              {"sound-delay", "SECONDS", kWriters,
               "play the sound so much later; if negative, earlier", "",
               [](Options& o, Text v) {
                 o.sound.delay = std::llround(read_number(v, -kMaxDelay, kMaxDelay) * kSecond);
               }},
              {"audio", "FILE[@SECONDS]", kWriters,
               "one more sound track, with its delay; may be repeated", "",
               [](Options& o, Text v) { o.sound.outside.push_back(read_sound(v)); }},
          }};
}

OptionGroup job_options() {
  return {
      "Tapes, discs and folders",
      {
          {"split", "", kWriters, "a file for each recording or chapter: NAME-01.EXT and so on", "",
           [](Options& o, Text) { o.split = true; }},
          {"title", "NUMBER", kAll, "which of a DVD's (the longest); all makes a file of each",
           "inspect lists them. With all, the files are NAME-01.EXT and so on, by the title's "
           "number.",
           [](Options& o, Text v) {
             o.input.every_title = v == "all";
             o.input.title = v == "all" ? 0 : read_integer(v, 1, kMaxTitles);
           }},
          {"input-rate", "RATE", kAll, "of numbered pictures, a second: 18, or 24000/1001 (24)", "",
           [](Options& o, Text v) { o.input.rate = read_rate(v); }},
          {"report", "FILE", kWriters, "write what was found and done, and when, as JSON",
           "It replaces an earlier report.", [](Options& o, Text v) { o.report = v; }},
          {"verify", "", kWriters, "read the finished file back, and prove it",
           "Lossless pictures and sound are compared with what went in, and others are decoded and "
           "counted. A file that fails is not kept.",
           [](Options& o, Text) { o.output.verify = true; }},
      }};
}

OptionGroup file_options() {
  return {"Files",
          {
              {"profile", "NAME", kWriters,
               "ffv1, h264, hevc, prores, v210, av1 or y4m (by the ending)",
               "The ending .mkv means ffv1, .mp4 h264, .mov prores, .webm av1, and .y4m and - mean "
               "y4m. "
               "h264 is 8-bit 4:2:0, and hevc and av1 are 4:2:0 in 8 or 10 bits, which is what "
               "most devices play.",
               [](Options& o, Text v) { o.output.profile = v; }},
              {"container", "ENDING", kWriters | kStill,
               "mkv, mp4, mov, webm, y4m or png, whatever OUTPUT ends in", "",
               [](Options& o, Text v) { o.output.container = v; }},
              {"pixel-format", "NAME", kWriters,
               "FFmpeg's name, such as yuv422p10le (the nearest to the input's)", "",
               [](Options& o, Text v) {
                 o.input.capture_format = o.output.pixel_format = av_get_pix_fmt(v.c_str());
                 if (o.output.pixel_format == AV_PIX_FMT_NONE)
                   throw UsageError("knows no format " + in_quotes(v) + "; try yuv422p10le");
               }},
              {"programme", "NUMBER", kAll,
               "which of a broadcast's (the largest picture that has sound)", "",
               [](Options& o, Text v) { o.input.programme = read_integer(v, 0, UINT16_MAX); }},
          }};
}

OptionGroup message_options() {
  return {"Messages",
          {
              {"json", "", kInspect, "print the findings as JSON", "",
               [](Options& o, Text) { o.json = true; }},
              {"dry-run", "", kWriters | kStill,
               "print the plan and its gst-launch line, and write nothing", "",
               [](Options& o, Text) { o.dry_run = true; }},
              {"progress", "", kWriters, "off a terminal too, print how far the work has got", "",
               [](Options& o, Text) { o.messages.logs_progress = true; }},
              {"quiet", "", kAll, "print only errors", "",
               [](Options& o, Text) { o.messages.quiet = true; }},
              {"verbose", "", kAll, "print the figures, and the codecs' own messages", "",
               [](Options& o, Text) { o.messages.verbose = true; }},
          }};
}

OptionGroup capture_options() {
  return {
      .title = "For the .tbc and .cvbs captures of ld-decode and vhs-decode",
      .options =
          {
              {"mode", "MODE", kAll,
               "how colour is parted from brightness: 3d, 2d, comb, notch or mono", "",
               [](Options& o, Text v) {
                 o.input.capture.mode = CombMode(read_choice(v, kModeWords));
               }},
              {"chroma-gain", "GAIN", kAll, "multiplies the saturation (1)", "",
               [](Options& o, Text v) { o.input.capture.chroma_gain = read_number(v, 0, 8); }},
              {"chroma-phase", "DEGREES", kAll, "turns the hue (0)", "",
               [](Options& o, Text v) {
                 o.input.capture.chroma_phase = read_number(v, -180, 180);
               }},
              {"system", "SYSTEM", kAll,
               "auto, ntsc, ntsc-j, pal, pal-m, secam, pal-n, pal-60 or ntsc-443",
               "This overrides the sidecar, except in the number of lines.",
               [](Options& o, Text v) {
                 const int choice = read_choice(v, kSystemWords);
                 o.input.capture.system =
                     choice > 0 ? std::optional(System(choice - 1)) : std::nullopt;
               }},
              {"black-level", "VALUE", kAll, "the 16-bit sample value of black (the sidecar's)", "",
               [](Options& o, Text v) {
                 o.input.capture.black_level = read_integer(v, 0, UINT16_MAX);
               }},
              {"reverse-fields", "", kAll, "pair each first field with the second field before it",
               "", [](Options& o, Text) { o.input.capture.reverse_fields = true; }},
              {"full-raster", "", kAll, "keep sync and blanking",
               "--repair auto then leaves out edges and jitter.",
               [](Options& o, Text) { o.input.capture.full_raster = true; }},
              {"keep-dropouts", "", kAll, "leave the dropouts unrepaired",
               "--repair auto then leaves out spots.",
               [](Options& o, Text) { o.input.capture.repair_dropouts = false; }},
              {"sidecar", "FILE", kAll, "the .json, .db or .meta file (the one beside the capture)",
               "", [](Options& o, Text v) { o.input.capture.metadata = v; }},
              {"start-frame", "NUMBER", kAll, "the first frame to take, counted from 0", "",
               [](Options& o, Text v) {
                 o.input.capture.start_frame = read_integer(v, 0, INT32_MAX);
               }},
              {"frames", "COUNT", kAll, "how many frames to take (all that follow)", "",
               [](Options& o, Text v) { o.input.capture.frames = read_integer(v, 1, INT32_MAX); }},
              {"blank", "", kExport, "the other tracks alone, with a small black picture",
               "This is a quick way to the sound, captions and chapters.",
               [](Options& o, Text) { o.input.capture.blank = true; }},
          },
      .of_captures = true};
}

}  // namespace

std::span<const VerbText> verb_table() {
  static constexpr std::array<VerbText, 5> kVerbs = {
      {{"restore", "[OPTION]... INPUT OUTPUT",
        "The best picture, ready to play, with everything else kept."},
       {"preview", "[--at TIME] [OPTION]... INPUT OUTPUT",
        "Before beside after: a sheet of moments (.png), or a few seconds of video."},
       {"inspect", "[--json] INPUT",
        "What the file claims, what its pictures show, and what restore would do."},
       {"export", "[OPTION]... INPUT OUTPUT",
        "A master for the archive: fields, noise and rate as they are."},
       {"still", "--at SECONDS INPUT OUTPUT.png",
        "One field, as a whole picture with square pixels."}}};
  return kVerbs;
}

std::span<const OptionGroup> option_table() {
  static const std::array kGroups = {common_options(),  job_options(),  sound_options(),
                                     picture_options(), file_options(), message_options(),
                                     capture_options()};
  return kGroups;
}

}  // namespace scanline::command
