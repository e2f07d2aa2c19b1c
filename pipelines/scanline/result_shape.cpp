#include "pipelines/scanline/result_shape.h"

#include <algorithm>

#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/pictures/colour.h"

namespace scanline::command {
namespace {

// Sites and televisions take anything so high for BT.709, whatever it says.
constexpr int kHighDefinition = 720;

bool is_television(const Shape& shape) {
  return shape.primaries == AVCOL_PRI_BT470BG || shape.primaries == AVCOL_PRI_SMPTE170M ||
         shape.primaries == AVCOL_PRI_BT470M || shape.primaries == AVCOL_PRI_SMPTE240M ||
         shape.primaries == AVCOL_PRI_BT709;
}

void name_coarser_pictures(const Study& study, const Shape& stored) {
  const Shape given = Shape::of(*study.findings.example);
  const int components = av_pix_fmt_desc_get(given.format)->nb_components;
  const auto loses = [&](const Shape& shape) {
    const int matter =
        FF_LOSS_DEPTH | FF_LOSS_ALPHA | (components < 3 ? 0 : FF_LOSS_RESOLUTION | FF_LOSS_CHROMA);
    return (av_get_pix_fmt_loss(shape.format, given.format, components % 2 == 0) & matter) != 0;
  };
  const bool untreated =
      std::ranges::all_of(study.plan.entries, [](auto& each) { return each.step.crops; });
  const Shape treated{.format = untreated ? given.format : working_format(given.format)};
  if (!loses(stored) && !loses(treated)) return;
  study.notices.say("The pictures are " + given.sampling_text() +
                    (loses(stored) ? ", and are stored as " + stored.sampling_text() +
                                         "; a name that ends in .mkv keeps every bit."
                                   : ", and are treated as " + treated.sampling_text() +
                                         "; export keeps every bit."));
}

void name_quicktime_losses(const Contents& contents, Notices& notices) {
  constexpr const char* kHeld = "language,title,handler_name,creation_time,timecode,rotate";
  std::vector<std::string> keys;
  const auto look = [&](const Tags& tags) {
    for (const auto& [key, value] : lasting(tags)) {
      if (av_match_name(key.c_str(), kHeld) == 0 && std::ranges::count(keys, in_quotes(key)) == 0)
        keys.push_back(in_quotes(key));
    }
  };
  look(contents.picture_tags);
  bool subtitles = false;
  bool has_default = false;
  for (const Track& track : contents.tracks) {
    const AVCodecDescriptor* codec = avcodec_descriptor_get(track.parameters->codec_id);
    const bool subtitle = codec != nullptr && ((codec->props & AV_CODEC_PROP_TEXT_SUB) != 0 ||
                                               codec->id == AV_CODEC_ID_DVD_SUBTITLE);
    if (subtitle || track.is_sound()) look(track.tags);
    subtitles |= subtitle;
    has_default |= subtitle && (track.disposition & AV_DISPOSITION_DEFAULT) != 0;
  }
  if (!keys.empty())
    notices.say("Not kept: the tracks' own tags " + listed(keys) +
                ", which a .mkv file would hold.");
  if (subtitles && !has_default) {
    notices.say(
        "Not kept: that no subtitle is the default, so a player may show the first unasked; a .mkv "
        "file can say so.");
  }
}

}  // namespace

ResultShape::ResultShape(const Study& study, const Target& target)
    : assumed(study.contents.assumed) {
  const chain::Plan& plan = study.plan;
  const Options& options = study.options;
  const bool master = options.verb == Verb::kExport;
  const Shape given = Shape::of(*study.findings.example);
  const Shape usual = given.with_usual_colour(study.findings.stored_rate);
  const bool tags_colour = !master && !target.container.pictures_only() && !given.rgb();
  made = tags_colour ? usual : given;
  if (tags_colour && (given.matrix != usual.matrix || given.primaries != usual.primaries)) {
    assumed.push_back(
        std::string("The file does not say what its colours are, so they are taken for those of ") +
        (usual.primaries == AVCOL_PRI_BT470BG     ? "PAL"
         : usual.primaries == AVCOL_PRI_SMPTE170M ? "NTSC"
                                                  : "high-definition") +
        " television.");
  }
  if (av_cmp_q(study.findings.stored_rate, rational(study.findings.shape.rate)) != 0) {
    assumed.push_back("The file's rate of " + number_text(av_q2d(study.findings.stored_rate), 5) +
                      " is taken for " + ratio_text(rational(study.findings.shape.rate), '/') +
                      "; the picture keeps in step with the sound.");
  }
  if (plan.makes.format.chroma_shift_x < plan.takes.format.chroma_shift_x)
    made.format = AV_PIX_FMT_YUV422P;  // From 4:1:1.
  made.width = plan.makes.format.width;
  made.height = plan.makes.format.height;
  if (plan.makes.pixel_aspect != plan.takes.pixel_aspect || options.wishes.size)
    made.pixel_aspect = rational(plan.makes.pixel_aspect);

  stored = stored_shape(target, made, plan.makes.interlaced(), options.output);
  if (stored.rgb()) return;
  // A player guesses the matrix from the size, so where that has changed its guess it must be told.
  if (given.rgb() || !same_matrix(stored.likely_matrix(), given.likely_matrix()))
    stored.matrix = given.likely_matrix();
  if (!master && target.profile.for_viewing) stored.range = AVCOL_RANGE_MPEG;
  if (options.wishes.size && made.height >= kHighDefinition && is_television(usual)) {
    converts_primaries = true;
    stored.matrix = AVCOL_SPC_BT709;
    stored.primaries = AVCOL_PRI_BT709;
    stored.transfer = AVCOL_TRC_BT709;
  }
}

void name_losses(const Study& study, const Target& target, const Shape& stored) {
  const Contents& contents = study.contents;
  Notices& notices = study.notices;
  name_coarser_pictures(study, stored);
  if (contents.display.contains(AV_PKT_DATA_DISPLAYMATRIX) && !target.container.quicktime()) {
    notices.say("The rotation may be lost: .mp4 and .mov files are sure to keep it.");
  }
  const chain::Shape& makes = study.plan.makes;
  if (const auto& seen = study.findings.aperture; seen && makes.format == study.plan.takes.format) {
    notices.say(
        "Not kept: that only part of the picture is meant to be seen. All of it is stored; "
        "--crop " +
        std::to_string(seen->width) + ":" + std::to_string(seen->height) + ":" +
        std::to_string(seen->left) + ":" + std::to_string(seen->top) + " leaves that part.");
  }
  if (target.container.quicktime()) name_quicktime_losses(contents, notices);
  if (!target.container.pictures_only()) return;
  Tags others = lasting(contents.tags);
  const bool titled = others.erase("title") > 0;
  const bool dated = others.erase("date") + others.erase("creation_time") > 0;
  for (const auto& [lost, name] :
       {std::pair{!contents.chapters.empty(), "chapters"},
        {titled, "title"},
        {dated, "date"},
        {!others.empty(), "tags"},
        {!contents.timecode.empty(), "timecode"},
        {contents.display.size() > contents.display.count(AV_PKT_DATA_DISPLAYMATRIX),
         "HDR levels"}}) {
    if (lost)
      notices.say(std::string("Not kept: the ") + name + ", which a .y4m file cannot hold.");
  }
}

}  // namespace scanline::command
