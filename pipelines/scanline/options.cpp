#include "pipelines/scanline/options.h"

#include <algorithm>
#include <array>
#include <cstdio>

#include "pipelines/scanline/values.h"

namespace scanline::command {
namespace {

// Sets of verbs, in the order of Verb.
enum : unsigned { kInspect = 1, kRestore = 2, kExport = 4, kStill = 8 };
constexpr unsigned kOfCapture = 16;  // Joins them for an option that only a capture takes.
constexpr unsigned kWriters = kRestore | kExport;
constexpr unsigned kAll = kInspect | kWriters | kStill;

constexpr double kMostStrength = 4;  // As motionclean's.

struct VerbText {
  const char* name;
  const char* operands;
  const char* help;
};
constexpr std::array<VerbText, 4> kVerbs = {
    {{"inspect", "[--json] INPUT",
      "What the file claims, what its pictures show, and what restore would do."},
     {"restore", "[OPTION]... INPUT OUTPUT",
      "The best progressive picture, with everything else kept."},
     {"export", "[OPTION]... INPUT OUTPUT",
      "A master for the archive: fields, noise and rate as they are."},
     {"still", "--at SECONDS INPUT OUTPUT.png", "One field, as a whole picture."}}};

using Text = const std::string&;
struct Option {
  const char* name;
  const char* value;  // Empty if it takes none.
  unsigned verbs;
  const char* help;
  void (*set)(Options&, Text);
};

const std::vector<Option> kOptions = {
    {"at", "TIME", kStill, "seconds or hh:mm:ss.s from the first picture (0)",
     [](Options& o, Text v) { o.from = read_time(v); }},
    {"scan", "SCAN", kAll, "auto, progressive, tff, bff, film, or interlaced in either order",
     [](Options& o, Text v) {
       o.scan =
           ScanChoice(read_choice(v, {"auto", "progressive", "tff", "bff", "film", "interlaced"}));
     }},
    {"rate", "RATE", kInspect | kRestore, "auto, or field: a frame for each field, of film too",
     [](Options& o, Text v) {
       o.field_rate = read_choice(v, {"auto", "field"}) == 1;
     }},
    {"quality", "QUALITY", kAll, "best, or fast",
     [](Options& o, Text v) {
       o.fast = read_choice(v, {"best", "fast"}) == 1;
     }},
    {"method", "NAME", kRestore | kStill, "linedouble's method; for still, stillgroup's",
     [](Options& o, Text v) { o.method = v; }},
    {"denoise", "HOW", kAll & ~kExport,
     "auto, off, or a strength, where auto is 1 (for still, off)",
     [](Options& o, Text v) {
       o.denoise = v == "auto" ? 1 : v == "off" ? 0 : read_number(v, 0, kMostStrength);
     }},
    {"sharpen", "HOW", kAll & ~kExport, "off, or auto",
     [](Options& o, Text v) {
       o.sharpen = read_choice(v, {"off", "auto"}) == 1;
     }},
    {"profile", "NAME", kWriters, "ffv1, h264, hevc, prores, v210, av1 or y4m (by the ending)",
     [](Options& o, Text v) { o.profile = v; }},
    {"container", "ENDING", kWriters | kStill,
     "mkv, mp4, mov, webm, y4m or png, whatever OUTPUT ends in",
     [](Options& o, Text v) { o.container = v; }},
    {"pixel-format", "NAME", kWriters,
     "FFmpeg's name, such as yuv422p10le (the nearest to the input's)",
     [](Options& o, Text v) {
       o.pixel_format = av_get_pix_fmt(v.c_str());
       if (o.pixel_format == AV_PIX_FMT_NONE) throw UsageError("knows no format " + in_quotes(v));
     }},
    {"from", "TIME", kWriters, "seconds or hh:mm:ss.s from the first picture",
     [](Options& o, Text v) { o.from = read_time(v); }},
    {"to", "TIME", kWriters, "likewise; the picture at this time is left out",
     [](Options& o, Text v) { o.to = read_time(v); }},
    {"audio", "FILE[@SECONDS]", kWriters, "one more sound track, with its delay; may be repeated",
     [](Options& o, Text v) { o.sounds.push_back(read_sound(v)); }},
    {"programme", "NUMBER", kAll, "which of a multiplex (the one with the largest picture)",
     [](Options& o, Text v) { o.programme = read_integer(v, 0, UINT16_MAX); }},
    {"aspect", "SHAPE", kAll, "the whole picture's true shape, such as 4:3",
     [](Options& o, Text v) { o.aspect = read_aspect(v); }},
    {"crop", "W:H:LEFT:TOP", kWriters | kStill, "the part of the picture to keep",
     [](Options& o, Text v) { o.crop = read_crop(v); }},
    {"mode", "MODE", kAll | kOfCapture, "a capture's decoder: 3d, 2d, comb, notch or mono",
     [](Options& o, Text v) { o.capture.mode = CombMode(read_choice(v, kModeWords)); }},
    {"chroma-gain", "GAIN", kAll | kOfCapture, "multiplies a capture's saturation (1)",
     [](Options& o, Text v) { o.capture.chroma_gain = read_number(v, 0, 8); }},
    {"chroma-phase", "DEGREES", kAll | kOfCapture, "turns a capture's hue (0)",
     [](Options& o, Text v) { o.capture.chroma_phase = read_number(v, -180, 180); }},
    {"system", "SYSTEM", kAll | kOfCapture,
     "auto, ntsc, ntsc-j, pal, pal-m, secam, pal-n, pal-60 or ntsc-443",
     [](Options& o, Text v) {
       const int choice = read_choice(v, kSystemWords);
       o.capture.system = choice > 0 ? std::optional(System(choice - 1)) : std::nullopt;
     }},
    {"black-level", "VALUE", kAll | kOfCapture,
     "the 16-bit sample value of a capture's black (its sidecar's)",
     [](Options& o, Text v) { o.capture.black_level = read_integer(v, 0, UINT16_MAX); }},
    {"reverse-fields", "", kAll | kOfCapture,
     "pair a capture's first fields with the ones before them",
     [](Options& o, Text) { o.capture.reverse_fields = true; }},
    {"full-raster", "", kAll | kOfCapture, "keep a capture's sync and blanking",
     [](Options& o, Text) { o.capture.full_raster = true; }},
    {"keep-dropouts", "", kAll | kOfCapture, "leave a capture's dropouts unrepaired",
     [](Options& o, Text) { o.capture.repair_dropouts = false; }},
    {"sidecar", "FILE", kAll | kOfCapture,
     "a capture's .json, .db or .meta file (the one beside it)",
     [](Options& o, Text v) { o.capture.metadata = v; }},
    {"start-frame", "NUMBER", kAll | kOfCapture,
     "the first frame of a capture to take, counted from 0",
     [](Options& o, Text v) { o.capture.start_frame = read_integer(v, 0, INT32_MAX); }},
    {"frames", "COUNT", kAll | kOfCapture, "how many frames of a capture to take (all that follow)",
     [](Options& o, Text v) { o.capture.frames = read_integer(v, 1, INT32_MAX); }},
    {"blank", "", kExport | kOfCapture,
     "a capture's other tracks alone, with a small black picture",
     [](Options& o, Text) { o.capture.blank = true; }},
    {"json", "", kInspect, "print the findings as JSON", [](Options& o, Text) { o.json = true; }},
    {"dry-run", "", kWriters | kStill, "print the plan and its gst-launch line, and write nothing",
     [](Options& o, Text) { o.dry_run = true; }},
    {"force", "", kWriters | kStill, "replace OUTPUT if it exists",
     [](Options& o, Text) { o.force = true; }},
    {"progress", "", kWriters, "off a terminal too, print how far the work has got",
     [](Options& o, Text) { o.progress = true; }},
    {"quiet", "", kAll, "print only errors", [](Options& o, Text) { o.quiet = true; }},
    {"verbose", "", kAll, "print the codecs' own messages too",
     [](Options& o, Text) { o.verbose = true; }},
};

void print_help(unsigned verbs) {
  std::puts("Usage:");
  for (size_t index = 0; index < kVerbs.size(); ++index) {
    if ((verbs >> index & 1) == 0) continue;
    const VerbText& verb = kVerbs[index];
    std::printf("  scanline %s %s\n      %s\n", verb.name, verb.operands, verb.help);
  }
  std::puts("\nOptions, with the default first or in brackets:");
  for (const Option& option : kOptions) {
    if ((option.verbs & verbs) == 0) continue;
    std::printf("  --%-22s %s\n", (std::string(option.name) + " " + option.value).c_str(),
                option.help);
  }
  std::puts("\nA - for INPUT or OUTPUT is standard input or output. See also: man scanline");
}

// Reads the option at `index`, and moves that on to its value if it is the next word.
void read_option(const std::vector<std::string>& words, size_t& index, Options& options) {
  const std::string& word = words[index];
  const size_t equals = word.find('=');
  const std::string name = word.substr(0, equals);
  const auto option = std::ranges::find(kOptions, name.substr(2), &Option::name);
  if (option == kOptions.end()) throw UsageError("there is no option " + in_quotes(name));
  if ((option->verbs >> static_cast<int>(options.verb) & 1) == 0) {
    throw UsageError(words[0] + " takes no " + name);
  }
  if ((option->verbs & kOfCapture) != 0) options.capture.given = name;
  const bool attached = equals != std::string::npos;
  const bool takes_value = *option->value != 0;
  if (attached && !takes_value) throw UsageError(name + " takes no value");
  if (takes_value && !attached && ++index == words.size())
    throw UsageError(name + " needs a value");
  try {
    option->set(options, attached ? word.substr(equals + 1) : words[index]);
  } catch (const UsageError& error) {
    throw UsageError(name + " " + error.what());
  }
}

}  // namespace

std::optional<Options> parse_options(const std::vector<std::string>& words) {
  const auto asks_help = [](Text word) { return word == "--help" || word == "-h"; };
  if (words.empty()) throw UsageError("say what to do: inspect, restore, export or still");
  if (asks_help(words[0]) || words[0] == "help") return print_help(kAll), std::nullopt;
  if (words[0] == "--version") return std::puts("scanline " SCANLINE_VERSION), std::nullopt;
  const auto* verb = std::ranges::find(kVerbs, words[0], &VerbText::name);
  if (verb == kVerbs.end()) {
    throw UsageError(in_quotes(words[0]) + " is not one of inspect, restore, export and still");
  }

  Options options{.verb = Verb(verb - kVerbs.begin())};
  std::vector<std::string> operands;
  bool only_operands = false;
  for (size_t index = 1; index < words.size(); ++index) {
    const std::string& word = words[index];
    if (!only_operands && asks_help(word))
      return print_help(1U << (verb - kVerbs.begin())), std::nullopt;
    if (only_operands || !word.starts_with("--")) {
      operands.push_back(word);
    } else if (word == "--") {
      only_operands = true;
    } else {
      read_option(words, index, options);
    }
  }
  if (operands.size() != (options.verb == Verb::kInspect ? 1 : 2)) {
    throw UsageError(std::string("the call is: scanline ") + verb->name + " " + verb->operands);
  }
  if (options.from.value_or(0) >= options.to) throw UsageError("--to must be later than --from");
  options.input = operands[0];
  if (operands.size() > 1) options.output = operands[1];
  return options;
}

}  // namespace scanline::command
