#include "pipelines/scanline/input/catalogue.h"

#include <algorithm>

#include "pipelines/scanline/input/aperture.h"
#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

std::span<AVProgram*> programmes_of(const Demuxer& demuxer) {
  return {demuxer.format().programs, demuxer.format().nb_programs};
}

// -1 if it is not moving pictures.
int64_t area_of(const AVStream& stream) {
  const AVCodecParameters& video = *stream.codecpar;
  const bool cover = (stream.disposition & AV_DISPOSITION_ATTACHED_PIC) != 0;
  return video.codec_type == AVMEDIA_TYPE_VIDEO && !cover ? int64_t{video.width} * video.height
                                                          : -1;
}

bool holds(const AVProgram& programme, int stream) {
  return std::ranges::count(std::span(programme.stream_index, programme.nb_stream_indexes),
                            stream) > 0;
}

// Of a programme, or with none of the whole file.
int largest_video(const Demuxer& demuxer, const AVProgram* programme,
                  const std::set<int>& barren = {}) {
  int best = -1;
  for (const AVStream* stream : demuxer.streams()) {
    if ((programme == nullptr || holds(*programme, stream->index)) &&
        !barren.contains(stream->index) &&
        area_of(*stream) > (best < 0 ? -1 : area_of(*demuxer.streams()[best]))) {
      best = stream->index;
    }
  }
  return best;
}

// A track that is listed, and never sent, has no channels.
bool has_sound(const Demuxer& demuxer, const AVProgram& programme) {
  return std::ranges::any_of(demuxer.streams(), [&](const AVStream* stream) {
    return stream->codecpar->ch_layout.nb_channels > 0 && holds(programme, stream->index);
  });
}

// Those that have pictures.
std::vector<std::string> programme_names(const Demuxer& demuxer) {
  std::vector<std::string> names;
  for (int index = 0; index < std::ssize(programmes_of(demuxer)); ++index) {
    if (largest_video(demuxer, programmes_of(demuxer)[index]) < 0) continue;
    const AVProgram& programme = *programmes_of(demuxer)[index];
    const std::string name = tags_of(programme.metadata)["service_name"];
    names.push_back(std::to_string(programme.id) + (name.empty() ? "" : " " + in_quotes(name)));
  }
  return names;
}

std::string launch_of(const Demuxer& demuxer) {
  const std::string& input = demuxer.path();
  if (demuxer.title() != nullptr) {
    return "dvdreadsrc device=" + chain::launch_value(input) +
           " title=" + std::to_string(demuxer.title()->number) + " ! decodebin ! videoconvert";
  }
  if (input == "-") return "fdsrc ! decodebin ! videoconvert";
  return "uridecodebin uri=" + uri_word(input) + " ! videoconvert";
}

void describe_title(Contents& contents, const DiscTitle& title) {
  contents.container = "DVD, title " + std::to_string(title.number);
  contents.duration = title.duration;
  for (size_t n = 0; n < title.chapters.size(); ++n) {
    contents.chapters.push_back(
        {title.chapters[n].time,
         n + 1 < title.chapters.size() ? title.chapters[n + 1].time : title.duration,
         {{"title", "Chapter " + std::to_string(n + 1)}}});
  }
}

}  // namespace

bool belongs(const Demuxer& demuxer, const Selection& selection, int stream) {
  return selection.programmes.empty() ||
         std::ranges::any_of(selection.programmes, [&](int programme) {
           return holds(*programmes_of(demuxer)[programme], stream);
         });
}

Selection select_video(const Demuxer& demuxer, const InputSettings& settings,
                       const std::set<int>& barren) {
  if (largest_video(demuxer, nullptr) < 0) {
    throw DataError(in_quotes(settings.path) +
                    " has no video; to add it to one as sound, use --audio");
  }
  Selection chosen;
  std::pair<bool, int64_t> best(false, -1);
  for (int index = 0; index < std::ssize(programmes_of(demuxer)); ++index) {
    const AVProgram& programme = *programmes_of(demuxer)[index];
    const int video = largest_video(demuxer, &programme, barren);
    if (video < 0 || programme.id != settings.programme.value_or(programme.id)) continue;
    const int64_t area = area_of(*demuxer.streams()[video]);
    const std::pair merit(area > 0 && has_sound(demuxer, programme), area);
    if (merit > best) chosen = {video, {index}};
    best = std::max(best, merit);
  }
  if (chosen.video >= 0) return chosen;
  if (!settings.programme) return {largest_video(demuxer, nullptr, barren)};
  const std::string others = joined(programme_names(demuxer), ", ");
  throw DataError(in_quotes(settings.path) + " has no programme " +
                  std::to_string(*settings.programme) + " with pictures" +
                  (others.empty() ? "" : "; it has " + others));
}

void follow(Selection& selection, const Demuxer& demuxer, const Succession& succession) {
  selection.video = succession.head(selection.video);
  selection.programmes.clear();
  for (const AVStream* stream : demuxer.streams()) {
    if (succession.head(stream->index) != selection.video) continue;
    const std::span programmes = programmes_of(demuxer);
    const auto found =
        std::ranges::find_if(programmes, [&](auto* each) { return holds(*each, stream->index); });
    // A new table has pushed it out of its programme, so there is no telling what goes with it.
    if (found == programmes.end()) return selection.programmes.clear();
    selection.programmes.push_back(static_cast<int>(found - programmes.begin()));
  }
}

Track track_of(const AVStream& stream, Time zero) {
  const Time start = stream.start_time == kNoTime
                         ? 0
                         : av_rescale_q(stream.start_time, stream.time_base, kTimeBase) - zero;
  return {new_parameters(stream.codecpar), tags_of(stream.metadata), stream.disposition, start};
}

Contents describe_file(const Demuxer& demuxer, const Selection& selection, Time zero) {
  const AVFormatContext& format = demuxer.format();
  const AVStream& video = *demuxer.streams()[selection.video];
  Contents contents{.container = format.iformat->long_name != nullptr ? format.iformat->long_name
                                                                      : format.iformat->name,
                    .codec = avcodec_get_name(video.codecpar->codec_id),
                    .launch = launch_of(demuxer),
                    .rates = {video.r_frame_rate, video.avg_frame_rate},
                    .states_scan = video.codecpar->field_order != AV_FIELD_UNKNOWN,
                    .piped = !demuxer.seekable(),
                    .may_change = demuxer.clock_may_jump(),
                    .tags = tags_of(format.metadata),
                    .picture_tags = tags_of(video.metadata),
                    .display = display_data_of(video)};
  if (video.duration > 0) {
    contents.duration = av_rescale_q(video.duration, video.time_base, kTimeBase);
  } else if (format.duration > 0) {
    contents.duration = av_rescale_q(format.duration, {1, AV_TIME_BASE}, kTimeBase);
  }
  for (const AVChapter* chapter : std::span(format.chapters, format.nb_chapters)) {
    contents.chapters.push_back({av_rescale_q(chapter->start, chapter->time_base, kTimeBase) - zero,
                                 av_rescale_q(chapter->end, chapter->time_base, kTimeBase) - zero,
                                 tags_of(chapter->metadata)});
  }
  for (const AVStream* stream : demuxer.streams()) {
    if (contents.timecode.empty()) contents.timecode = tags_of(stream->metadata)["timecode"];
  }
  if (contents.tags.contains("timecode")) contents.timecode = contents.tags["timecode"];
  contents.tags.erase("timecode");
  contents.picture_tags.erase("timecode");

  if (demuxer.title() != nullptr) describe_title(contents, *demuxer.title());
  contents.aperture = demuxer.is("mov") ? clean_aperture(demuxer.path(), video) : std::nullopt;
  if (!contents.aperture) contents.aperture = d10_aperture(video);

  if (selection.programmes.empty()) return contents;
  const AVProgram& programme = *programmes_of(demuxer)[selection.programmes.front()];
  contents.tags.merge(tags_of(programme.metadata));
  if (const auto names = programme_names(demuxer); names.size() > selection.programmes.size()) {
    contents.notes.push_back("This is programme " + std::to_string(programme.id) + " of " +
                             joined(names, ", ") + "; --programme picks another.");
  }
  return contents;
}

}  // namespace scanline::command
