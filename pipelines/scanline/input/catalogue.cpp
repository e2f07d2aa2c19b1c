#include "pipelines/scanline/input/catalogue.h"

#include <algorithm>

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

int largest_video(const Demuxer& demuxer, int programme) {
  int best = -1;
  for (const AVStream* stream : demuxer.streams()) {
    if (belongs(demuxer, {.programme = programme}, stream->index) &&
        area_of(*stream) > (best < 0 ? -1 : area_of(*demuxer.streams()[best]))) {
      best = stream->index;
    }
  }
  return best;
}

// Those that have pictures.
std::vector<std::string> programme_names(const Demuxer& demuxer) {
  std::vector<std::string> names;
  for (int index = 0; index < std::ssize(programmes_of(demuxer)); ++index) {
    if (largest_video(demuxer, index) < 0) continue;
    const AVProgram& programme = *programmes_of(demuxer)[index];
    const std::string name = tags_of(programme.metadata)["service_name"];
    names.push_back(std::to_string(programme.id) + (name.empty() ? "" : " " + in_quotes(name)));
  }
  return names;
}

std::string launch_of(const std::string& input) {
  if (input == "-") return "fdsrc ! decodebin ! videoconvert";
  return "uridecodebin uri=" + uri_word(input) + " ! videoconvert";
}

}  // namespace

bool belongs(const Demuxer& demuxer, const Selection& selection, int stream) {
  if (selection.programme < 0) return true;
  const AVProgram& programme = *programmes_of(demuxer)[selection.programme];
  return std::ranges::count(std::span(programme.stream_index, programme.nb_stream_indexes),
                            stream) > 0;
}

Selection select_video(const Demuxer& demuxer, const InputSettings& settings) {
  Selection chosen{.video = largest_video(demuxer, -1)};
  if (chosen.video < 0) throw DataError(in_quotes(settings.path) + " has no video");
  for (int index = 0; index < std::ssize(programmes_of(demuxer)); ++index) {
    const int video = largest_video(demuxer, index);
    const bool wanted = settings.programme
                            ? programmes_of(demuxer)[index]->id == *settings.programme
                            : video == chosen.video;
    if (wanted && video >= 0) return {video, index};
  }
  if (!settings.programme) return chosen;
  const std::string others = joined(programme_names(demuxer), ", ");
  throw DataError(in_quotes(settings.path) + " has no programme " +
                  std::to_string(*settings.programme) + " with pictures" +
                  (others.empty() ? "" : "; it has " + others));
}

Track track_of(const AVStream& stream, Time zero) {
  const Time start = stream.start_time == kNoTime
                         ? 0
                         : av_rescale_q(stream.start_time, stream.time_base, kTimeBase) - zero;
  return {new_parameters(stream.codecpar), tags_of(stream.metadata), stream.disposition, start};
}

Contents describe_file(const Demuxer& demuxer, const Selection& selection,
                       const InputSettings& settings, Time zero) {
  const AVFormatContext& format = demuxer.format();
  const AVStream& video = *demuxer.streams()[selection.video];
  Contents contents{.container = format.iformat->long_name != nullptr ? format.iformat->long_name
                                                                      : format.iformat->name,
                    .codec = avcodec_get_name(video.codecpar->codec_id),
                    .files = {settings.path == "-" ? "/dev/stdin" : settings.path},
                    .launch = launch_of(settings.path),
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

  if (selection.programme < 0) return contents;
  const AVProgram& programme = *programmes_of(demuxer)[selection.programme];
  contents.tags.merge(tags_of(programme.metadata));
  if (const auto names = programme_names(demuxer); names.size() > 1) {
    contents.notes.push_back("This is programme " + std::to_string(programme.id) + " of " +
                             joined(names, ", ") + "; --programme picks another.");
  }
  return contents;
}

}  // namespace scanline::command
