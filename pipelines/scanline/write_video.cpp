#include <algorithm>
#include <cstdio>

#include "pipelines/scanline/account.h"
#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/output/muxer.h"
#include "pipelines/scanline/output/profile.h"
#include "pipelines/scanline/output/subtitle_writer.h"
#include "pipelines/scanline/pictures/frame_thread.h"
#include "pipelines/scanline/pictures/gauges.h"
#include "pipelines/scanline/pictures/picture_chain.h"
#include "pipelines/scanline/pictures/picture_writer.h"
#include "pipelines/scanline/pictures/timecode.h"
#include "pipelines/scanline/sound/outside.h"
#include "pipelines/scanline/sound/writer.h"
#include "pipelines/scanline/verbs.h"

namespace scanline::command {
namespace {

// Sound may be stored this long after its picture, or start this long before the first.
constexpr Time kMaxSkew = 2 * kSecond;
constexpr Time kMaxLead = 10 * kSecond;

// Without --from, the output begins with whichever comes first: the picture, or a track of sound.
Range range_of(const Options& options, const Contents& contents, const Target& target) {
  Range range{options.from.value_or(0), options.to};
  for (const Track& track : contents.tracks) {
    if (!options.from && !target.container.pictures_only() && track.start > -kMaxLead &&
        track.parameters->codec_type == AVMEDIA_TYPE_AUDIO) {
      range.from = std::min(range.from, track.start);
    }
  }
  return range;
}

void name_losses(const Shape& given, const Shape& stored, const Target& target,
                 const chain::Plan& plan, const Contents& contents, Notices& notices) {
  const int components = av_pix_fmt_desc_get(given.format)->nb_components;
  const auto loses = [&](const Shape& shape) {
    const int matter =
        FF_LOSS_DEPTH | FF_LOSS_ALPHA | (components < 3 ? 0 : FF_LOSS_RESOLUTION | FF_LOSS_CHROMA);
    return (av_get_pix_fmt_loss(shape.format, given.format, components % 2 == 0) & matter) != 0;
  };
  const Shape treated{.format = plan.entries.empty() ? given.format : working_format(given.format)};
  if (loses(stored) || loses(treated)) {
    notices.say("The pictures are " + given.sampling_text() +
                (loses(stored) ? ", and are stored as " + stored.sampling_text()
                               : ", and are treated as " + treated.sampling_text()) +
                ".");
  }
  if (contents.display.contains(AV_PKT_DATA_DISPLAYMATRIX) && !target.container.quicktime()) {
    notices.say("The rotation may be lost: .mp4 and .mov files are sure to keep it.");
  }
  if (!target.container.pictures_only()) return;
  if (!contents.chapters.empty())
    notices.say("Not kept: the chapters, which a .y4m file cannot hold.");
  if (contents.tags.contains("title"))
    notices.say("Not kept: the title, which a .y4m file cannot hold.");
  if (!contents.timecode.empty())
    notices.say("Not kept: the timecode, which a .y4m file cannot hold.");
}

// Every track but the pictures.
class Tracks {
 public:
  Tracks(const SoundSettings& settings, Time origin) {
    for (const OutsideSound& sound : settings.outside) {
      outside_.push_back({OutsideTrack({sound.path, sound.delay - origin})});
    }
  }

  void add_streams(Muxer& muxer, const Contents& contents,
                   const std::map<int, SoundFindings>& sounds, const Shape& picture, Range range,
                   Notices& notices) {
    const auto job = [&](const Track& track) {
      return TrackJob{muxer, track, track_text(track), range, notices};
    };
    inside_.resize(contents.tracks.size());
    // Players number the tracks of each kind in this order.
    for (const bool sound : {true, false}) {
      for (int index = 0; index < std::ssize(inside_); ++index) {
        const Track& track = contents.tracks[index];
        if ((track.parameters->codec_type == AVMEDIA_TYPE_AUDIO) != sound) continue;
        const auto found = sounds.find(index);
        inside_[index] =
            sound ? make_sound_writer(job(track),
                                      found != sounds.end() ? found->second : SoundFindings{})
                  : make_subtitle_writer(job(track), picture);
      }
      for (Outside& each : outside_) {
        if (sound) each.writer = make_sound_writer(job(each.input.track()), {});
      }
    }
  }

  void write(PacketPtr packet) {
    if (TrackWriter* writer = inside_[packet->stream_index].get()) writer->write(std::move(packet));
  }

  void keep_up(Time time) {
    for (Outside& each : outside_) {
      if (each.writer) each.input.feed(*each.writer, time);
    }
  }

  void finish() {
    for (const auto& writer : inside_) {
      if (writer) writer->finish();
    }
    for (const Outside& each : outside_) {
      if (each.writer) each.writer->finish();
    }
  }

 private:
  struct Outside {
    OutsideTrack input;
    std::unique_ptr<TrackWriter> writer;
  };
  std::vector<std::unique_ptr<TrackWriter>> inside_;
  std::vector<Outside> outside_;
};

void transfer(Source& source, PictureChain& chain, const chain::Plan& plan, Range range,
              PictureWriter& pictures, Tracks& tracks, Notices& notices) {
  FrameThread encoding([&](FramePtr picture) { pictures.write(std::move(picture)); });
  chain.connect([&](FramePtr picture) { encoding.push(std::move(picture)); });
  Gauges gauges(plan);
  FrameThread treating([&](FramePtr picture) {
    chain.push(std::move(picture));
    gauges.read(chain);
  });
  const Time duration = source.contents().duration;
  const Time total = duration > 0 ? std::min(duration, range.to) - range.from : 0;
  std::optional<Shape> shape;

  source.start(range.from - kContext, notices);
  while (!interrupted()) {
    Item item = source.read();
    if (item.packet)
      tracks.write(std::move(item.packet));
    else if (!item.picture || item.picture->pts > range.to + kMaxSkew)
      break;
    if (!item.picture) continue;
    const Time time = item.picture->pts;
    if (time < range.from - kContext || time > range.to + kContext) continue;
    const Shape now = Shape::of(*item.picture);
    if (shape && !now.same_frame(*shape)) {
      notices.met("changes of shape", "At " + clock_text(time) + " the pictures change from " +
                                          shape->frame_text() + " to " + now.frame_text() +
                                          "; they are fitted without stretching.");
    }
    shape = now;
    tracks.keep_up(time);
    treating.push(std::move(item.picture));
    notices.progress(pictures.reached(), total);
  }
  treating.finish();
  chain.finish();
  gauges.read(chain);
  encoding.finish();
  gauges.tell(notices);
  if (!interrupted()) tracks.keep_up(range.to);
}

}  // namespace

void write_video(const Options& options) {
  Notices notices(options.quiet, options.progress);
  const Target target = choose_target(options.output);
  const std::unique_ptr<Source> source = open_source(options.input);
  const Contents& contents = source->contents();
  std::vector<std::string> inputs = contents.files;
  for (const OutsideSound& sound : options.sound.outside) inputs.push_back(sound.path);
  check_output(options.output, inputs, !options.dry_run);
  Muxer muxer(target.container);
  Tracks tracks(options.sound, contents.origin);

  const Findings findings = survey(*source, options.wishes);
  const chain::Plan plan = plan_for(findings, options.wishes);
  PictureChain chain(plan);
  const FramePtr example = share(*findings.example);
  set_order(*example, plan.makes.scan);
  if (options.wishes.crop) apply_crop(*example, *options.wishes.crop);
  Shape made = Shape::of(*example);
  if (plan.makes.format != plan.takes.format ||
      plan.makes.pixel_aspect != plan.takes.pixel_aspect) {
    made.width = plan.makes.format.width;
    made.height = plan.makes.format.height;
    made.pixel_aspect = rational(plan.makes.pixel_aspect);
  }
  const Shape shape = stored_shape(target, made, plan.makes.interlaced(), options.output);
  const Range range = range_of(options, contents, target);
  if (plan.makes.interlaced() && !target.profile.holds_fields) {
    const std::string profile = target.profile.name;
    // A capture has no other form, so it goes in any profile.
    if (!contents.true_fields)
      throw UsageError("the profile " + profile +
                       " cannot hold fields; use restore, or another profile");
    notices.say("The fields are woven, but " + profile +
                " cannot say so: players may show them combed.");
  }
  PictureJob job{.encoder = target.encoder,
                 .settings = encoder_settings(target.encoder, shape, options.wishes.fast),
                 .shape = shape,
                 .rate = rational(plan.makes.rate),
                 .scan = plan.makes.scan,
                 .codes_fields = target.profile.holds_fields,
                 .even = plan.makes.even || target.container.pictures_only(),
                 .crop = options.wishes.crop,
                 .tags = contents.picture_tags,
                 .display = contents.display,
                 .range = range};
  const std::string timecode = contents.timecode.empty()
                                   ? ""
                                   : renumbered(contents.timecode, rational(plan.takes.rate),
                                                std::max<Time>(range.from, 0), job.rate);
  if (!timecode.empty()) job.tags["timecode"] = timecode;
  if (!timecode.empty() && std::string_view(target.container.ending) == "mkv")
    muxer.add_tags({{"timecode", timecode}});
  PictureWriter pictures(muxer, job, notices);

  const std::string account = "Found " + found_text(findings) + "\nWill " + plan_text(plan) +
                              ", and write " + target.profile.name + " in " +
                              shape.sampling_text() + ".";
  if (options.dry_run) {
    std::printf("%s\n%s\n", account.c_str(), launch_line(contents, plan).c_str());
    std::fflush(stdout);
  } else {
    notices.say(account);
  }
  for (const std::string& note : contents.notes) notices.say(note);
  name_losses(Shape::of(*example), shape, target, plan, contents, notices);
  tracks.add_streams(muxer, contents, findings.sounds, shape, range, notices);
  if (options.dry_run) return;
  muxer.add_tags(contents.tags);
  muxer.add_chapters(contents.chapters, range);
  muxer.open(options.output);

  transfer(*source, chain, plan, range, pictures, tracks, notices);
  const bool partial = interrupted();
  if (pictures.count() == 0) {
    throw DataError(partial ? "stopped before the first picture"
                            : in_quotes(options.input.path) + " has no frame from " +
                                  clock_text(range.from) + " on");
  }
  pictures.finish();
  tracks.finish();
  muxer.finish();
  const std::string extent =
      count_text(pictures.count(), "frame") + ", " + clock_text(pictures.reached());
  if (partial)
    throw DataError("stopped: " + in_quotes(options.output.path) +
                    " plays, but is partial: " + extent);
  notices.say("Wrote " + in_quotes(options.output.path) + ": " + extent + ".");
}

}  // namespace scanline::command
