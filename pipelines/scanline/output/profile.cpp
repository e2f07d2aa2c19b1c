#include "pipelines/scanline/output/profile.h"

extern "C" {
#include <libavutil/mastering_display_metadata.h>
}

#include <algorithm>
#include <climits>
#include <cstring>
#include <filesystem>

#include "pipelines/scanline/media/failures.h"
#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

constexpr std::array<Container, 5> kContainers = {{
    {"mkv", "matroska", "ffv1", "ffv1,h264,hevc,prores,v210,av1", "flac", "ass"},
    {"mp4", "mp4", "h264", "h264,hevc,av1", "aac", "mov_text"},
    {"mov", "mov", "prores", "prores,v210,h264,hevc", "pcm_s24le", "mov_text"},
    {"webm", "webm", "av1", "av1", "libopus", "webvtt"},
    {"y4m", "yuv4mpegpipe", "y4m", "y4m", nullptr, nullptr},
}};

// The three for viewing keep to what televisions, phones and browsers play.
const std::array<Profile, 7> kProfiles = {{
    {"ffv1", "mkv", "it with no loss (FFV1)", {"ffv1"}, {}, true, false, 1, INT_MAX},
    {"h264", "mp4", "it to play anywhere (H.264)", {"libx264"}, {AV_PIX_FMT_YUV420P}, true, true},
    {"hevc",
     "mp4",
     "it small, for newer devices (HEVC)",
     {"libx265"},
     {AV_PIX_FMT_YUV420P, AV_PIX_FMT_YUV420P10},
     false,
     true,
     16},
    {"av1",
     "webm",
     "it small, for browsers (AV1)",
     {"libsvtav1", "libaom-av1"},
     {AV_PIX_FMT_YUV420P, AV_PIX_FMT_YUV420P10},
     false,
     true,
     64,
     8704},
    {"prores", "mov", "it for editing (ProRes)", {"prores_ks"}, {}, true, false, 1, 8192},
    {"v210", "mov", "it uncompressed (v210)", {"v210"}, {AV_PIX_FMT_YUV422P10}, true},
    {"y4m",
     "y4m",
     "the pictures alone, uncompressed (Y4M)",
     {"wrapped_avframe"},
     {AV_PIX_FMT_YUV420P, AV_PIX_FMT_YUV411P, AV_PIX_FMT_YUV422P, AV_PIX_FMT_YUV444P,
      AV_PIX_FMT_YUV420P10, AV_PIX_FMT_YUV422P10, AV_PIX_FMT_YUV444P10, AV_PIX_FMT_YUV420P12,
      AV_PIX_FMT_YUV422P12, AV_PIX_FMT_YUV444P12, AV_PIX_FMT_YUV420P16, AV_PIX_FMT_YUV422P16,
      AV_PIX_FMT_YUV444P16, AV_PIX_FMT_GRAY8, AV_PIX_FMT_GRAY10, AV_PIX_FMT_GRAY12,
      AV_PIX_FMT_GRAY16},
     true,
     false,
     1,
     INT_MAX},
}};

template <class Table, class Name>
const typename Table::value_type* find(const Table& table, Name name, const std::string& wanted) {
  const auto found = std::ranges::find(table, wanted, name);
  return found != table.end() ? &*found : nullptr;
}

template <class Table, class Name>
std::string names(const Table& table, Name name) {
  std::vector<std::string> all;
  all.reserve(table.size());
  for (const auto& each : table) all.emplace_back(each.*name);
  return joined(all, ", ");
}

std::vector<AVPixelFormat> formats_of(const Target& target) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 13, 100)
  const void* listed = nullptr;
  avcodec_get_supported_config(nullptr, &target.encoder, AV_CODEC_CONFIG_PIX_FORMAT, 0, &listed,
                               nullptr);
  const auto* format = static_cast<const AVPixelFormat*>(listed);
#else
  const AVPixelFormat* format = target.encoder.pix_fmts;
#endif
  if (format == nullptr) return target.profile.formats;
  std::vector<AVPixelFormat> formats;
  while (*format != AV_PIX_FMT_NONE) formats.push_back(*format++);
  return formats;
}

AVPixelFormat stored_format(const Target& target, AVPixelFormat given,
                            const OutputSettings& settings) {
  std::vector<AVPixelFormat> formats = formats_of(target);
  if (settings.pixel_format != AV_PIX_FMT_NONE) {
    if (std::ranges::count(formats, settings.pixel_format) > 0) return settings.pixel_format;
    throw UsageError(std::string("the profile ") + target.profile.name + " cannot hold " +
                     av_get_pix_fmt_name(settings.pixel_format));
  }
  if (!target.profile.formats.empty()) formats = target.profile.formats;
  if (std::ranges::count(formats, given) > 0) return given;
  formats.push_back(AV_PIX_FMT_NONE);
  const bool alpha = av_pix_fmt_desc_get(given)->nb_components % 2 == 0;
  // The elements have no RGB of 16 bits, but FFV1 has.
  const bool deep_rgb = is_rgb(given) && av_pix_fmt_desc_get(given)->comp[0].depth > 12;
  return avcodec_find_best_pix_fmt_of_list(formats.data(), deep_rgb ? given : working_format(given),
                                           alpha, nullptr);
}

template <class Record>
std::optional<Record> record_of(const DisplayData& display, AVPacketSideDataType type) {
  if (!display.contains(type) || display.at(type).size() < sizeof(Record)) return std::nullopt;
  Record record;
  std::memcpy(&record, display.at(type).data(), sizeof(Record));
  return record;
}

// HDR levels for the stream itself, where a television looks for them. x264 and x265 spell them
// alike.
std::string hdr_settings(const DisplayData& display, const char* mastering, const char* light) {
  std::string text;
  const auto pair = [](const char* name, AVRational a, AVRational b, int unit) {
    return name +
           ("(" + number_text(av_q2d(a) * unit, 0) + "," + number_text(av_q2d(b) * unit, 0) + ")");
  };
  const auto screen =
      record_of<AVMasteringDisplayMetadata>(display, AV_PKT_DATA_MASTERING_DISPLAY_METADATA);
  if (screen && screen->has_primaries != 0 && screen->has_luminance != 0) {
    constexpr int kColourUnit = 50000;
    constexpr int kLightUnit = 10000;
    text += std::string(":") + mastering + "=";
    for (const auto& [name, n] : {std::pair{"G", 1}, {"B", 2}, {"R", 0}}) {
      text +=
          pair(name, screen->display_primaries[n][0], screen->display_primaries[n][1], kColourUnit);
    }
    text += pair("WP", screen->white_point[0], screen->white_point[1], kColourUnit) +
            pair("L", screen->max_luminance, screen->min_luminance, kLightUnit);
  }
  if (const auto levels =
          record_of<AVContentLightMetadata>(display, AV_PKT_DATA_CONTENT_LIGHT_LEVEL)) {
    text += std::string(":") + light + "=" + std::to_string(levels->MaxCLL) + "," +
            std::to_string(levels->MaxFALL);
  }
  return text;
}

std::string ending_of(const std::string& path) {
  std::string ending = std::filesystem::path(path).extension().string().erase(0, 1);
  for (char& letter : ending) letter = static_cast<char>(av_tolower(letter));
  return ending;
}

}  // namespace

Target choose_target(const OutputSettings& settings) {
  std::string ending = ending_of(settings.path);
  if (settings.path == "-" && settings.profile.empty()) ending = "y4m";
  const Container* container = find(kContainers, &Container::ending,
                                    settings.container.empty() ? ending : settings.container);
  const std::string endings = names(kContainers, &Container::ending);
  if (container == nullptr && !settings.container.empty())
    throw UsageError("--container needs one of " + endings);
  if (container == nullptr && settings.profile.empty()) {
    throw UsageError("the ending of " + in_quotes(settings.path) + " is not one of " + endings +
                     "; change it, or give --profile");
  }
  const Profile* profile = find(kProfiles, &Profile::name,
                                settings.profile.empty() ? container->profile : settings.profile);
  if (profile == nullptr) {
    throw UsageError("--profile needs one of " + names(kProfiles, &Profile::name) + ", not " +
                     in_quotes(settings.profile));
  }
  if (container == nullptr) container = find(kContainers, &Container::ending, profile->ending);
  if (av_match_name(profile->name, container->profiles) == 0) {
    throw UsageError(std::string("a .") + container->ending + " file cannot hold " + profile->name +
                     "; end its name in ." + profile->ending);
  }
  if (settings.crf && !profile->for_viewing) {
    throw UsageError(std::string("--crf sets the size of h264, hevc and av1, but this would be ") +
                     profile->name + "; end the name in .mp4, or add --profile h264");
  }
  for (const char* name : profile->encoders) {
    if (const AVCodec* encoder = avcodec_find_encoder_by_name(name))
      return {*container, *profile, *encoder};
  }
  throw DataError(std::string("the profile ") + profile->name + " needs the encoder " +
                  profile->encoders[0] + ", which this FFmpeg lacks");
}

std::string usual_ending(const OutputSettings& settings, bool master) {
  if (!settings.container.empty()) return settings.container;
  const Profile* profile = find(kProfiles, &Profile::name, settings.profile);
  return profile != nullptr ? profile->ending : master ? "mkv" : "mp4";
}

bool is_output_ending(const std::string& path) {
  return find(kContainers, &Container::ending, ending_of(path)) != nullptr;
}

Tags encoder_settings(const AVCodec& encoder, const Shape& shape, const DisplayData& display,
                      const OutputSettings& output, bool fast) {
  const std::string name = encoder.name;
  // RFC 9043: every frame stands alone, and every slice has a CRC. Each slice can have a core.
  if (name == "ffv1") {
    constexpr int kMinSliced = 240;
    Tags settings = {{"level", "3"}, {"g", "1"}, {"slicecrc", "1"}, {"coder", "range_tab"}};
    if (std::min(shape.width, shape.height) >= kMinSliced) settings["slices"] = "16";
    if (std::min(shape.width, shape.height) < 4) settings.erase("level");
    return settings;
  }
  // The qualities are those at which a second look finds no loss in standard definition.
  const auto crf = [&](double usual, int decimals) {
    return number_text(output.crf.value_or(usual), decimals);
  };
  const char* preset = fast ? "veryfast" : "medium";
  // Left to itself, x264 would state the clock's rate for that of the frames.
  if (name == "libx264") {
    return {{"crf", crf(17, 1)},
            {"preset", preset},
            {"x264-params", "force-cfr=1" + hdr_settings(display, "mastering-display", "cll")}};
  }
  if (name == "libx265") {
    return {{"crf", crf(19, 1)},
            {"preset", preset},
            {"x265-params", "log-level=none" + hdr_settings(display, "master-display", "max-cll")}};
  }
  if (name == "libsvtav1") return {{"crf", crf(24, 0)}, {"preset", fast ? "10" : "8"}};
  if (name == "libaom-av1")
    return {{"crf", crf(24, 0)}, {"cpu-used", fast ? "8" : "6"}, {"row-mt", "1"}};
  if (name == "prores_ks") {
    return {{"profile", av_pix_fmt_desc_get(shape.format)->log2_chroma_w == 0 ? "4444" : "hq"}};
  }
  return {};
}

Shape stored_shape(const Target& target, Shape shape, bool interlaced,
                   const OutputSettings& settings) {
  const Shape given = shape;
  shape.format = stored_format(target, shape.format, settings);
  if (shape.rgb() != given.rgb()) {
    shape.matrix = shape.rgb() ? AVCOL_SPC_RGB : given.likely_matrix();
    shape.range = shape.rgb() ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
  } else if (shape.full_range() != given.full_range()) {
    shape.range = given.full_range() ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
  }
  // ProRes and v210 have no full range.
  const AVCodecID codec = target.encoder.id;
  if ((codec == AV_CODEC_ID_PRORES || codec == AV_CODEC_ID_V210) && shape.full_range())
    shape.range = AVCOL_RANGE_MPEG;
  const AVPixFmtDescriptor& layout = *av_pix_fmt_desc_get(shape.format);
  const AVPixFmtDescriptor& given_layout = *av_pix_fmt_desc_get(given.format);
  if (layout.log2_chroma_h != given_layout.log2_chroma_h &&
      shape.chroma_site != AVCHROMA_LOC_CENTER) {
    shape.chroma_site = shape.rgb() ? AVCHROMA_LOC_UNSPECIFIED : AVCHROMA_LOC_LEFT;
  }
  if (codec != AV_CODEC_ID_FFV1 && !target.container.pictures_only()) {
    shape.width = round_up(shape.width, 1 << layout.log2_chroma_w);
    shape.height = round_up(shape.height, (interlaced ? 2 : 1) << layout.log2_chroma_h);
  }
  const Profile& profile = target.profile;
  const bool small = std::min(shape.width, shape.height) < profile.min_size;
  if (small || std::max(shape.width, shape.height) > profile.max_size) {
    throw DataError("the pictures are " + std::to_string(given.width) + "x" +
                    std::to_string(given.height) + ", and " + profile.name + " holds " +
                    (small ? "at least " : "at most ") +
                    std::to_string(small ? profile.min_size : profile.max_size) +
                    " in either direction; try --size, or a name that ends in .mkv");
  }
  return shape;
}

}  // namespace scanline::command
