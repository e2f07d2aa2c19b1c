#include <algorithm>
#include <cstdio>

#include "pipelines/scanline/account.h"
#include "pipelines/scanline/outside_sound.h"
#include "pipelines/scanline/picture_chain.h"
#include "pipelines/scanline/picture_writer.h"
#include "pipelines/scanline/stage.h"
#include "pipelines/scanline/values.h"
#include "pipelines/scanline/verbs.h"

namespace scanline::command {
namespace {

// Sound may be stored this long after its picture, or start this long before the first.
constexpr Time kMostSkew = 2 * kSecond;
constexpr Time kMostLead = 10 * kSecond;

// Without --from, the output begins with whichever comes first: the picture, or a track of sound.
Range range_of(const Options& options, const Contents& contents, const Target& target) {
  Range range{options.from.value_or(0), options.to};
  for (const Track& track : contents.tracks) {
    if (!options.from && !target.piped_format() && track.start > -kMostLead &&
        track.parameters->codec_type == AVMEDIA_TYPE_AUDIO) {
      range.from = std::min(range.from, track.start);
    }
  }
  return range;
}

void name_losses(const Shape& given, const Shape& stored, const Target& target,
                 const Treatment& treatment, const Contents& contents, Report& report) {
  const int components = av_pix_fmt_desc_get(given.format)->nb_components;
  const auto loses = [&](const Shape& shape) {
    const int matter =
        FF_LOSS_DEPTH | FF_LOSS_ALPHA | (components < 3 ? 0 : FF_LOSS_RESOLUTION | FF_LOSS_CHROMA);
    return (av_get_pix_fmt_loss(shape.format, given.format, components % 2 == 0) & matter) != 0;
  };
  const Shape treated{.format =
                          treatment.elements.empty() ? given.format : working_format(given.format)};
  if (loses(stored) || loses(treated)) {
    report.say("The pictures are " + given.sampling_text() +
               (loses(stored) ? ", and are stored as " + stored.sampling_text()
                              : ", and are treated as " + treated.sampling_text()) +
               ".");
  }
  if (contents.display.contains(AV_PKT_DATA_DISPLAYMATRIX) && !target.container.quicktime()) {
    report.say("The rotation may be lost: .mp4 and .mov files are sure to keep it.");
  }
  if (!target.piped_format()) return;
  if (!contents.chapters.empty())
    report.say("Not kept: the chapters, which a .y4m file cannot hold.");
  if (contents.tags.contains("title"))
    report.say("Not kept: the title, which a .y4m file cannot hold.");
  if (!contents.timecode.empty())
    report.say("Not kept: the timecode, which a .y4m file cannot hold.");
}

// Every track but the pictures.
class Tracks {
 public:
  Tracks(const Options& options, Time origin) {
    for (const OutsideSound& sound : options.sounds) {
      outside_.push_back({OutsideTrack({sound.path, sound.delay - origin})});
    }
  }

  void add_streams(Muxer& muxer, const Contents& contents, const Findings& findings,
                   const Shape& picture, Range range, Report& report) {
    const auto job = [&](const Track& track) {
      return TrackJob{muxer, track, track_text(track), range, report};
    };
    inside_.resize(contents.tracks.size());
    // Players number the tracks of each kind in this order.
    for (const bool sound : {true, false}) {
      for (int index = 0; index < std::ssize(inside_); ++index) {
        const Track& track = contents.tracks[index];
        if ((track.parameters->codec_type == AVMEDIA_TYPE_AUDIO) != sound) continue;
        const auto found = findings.sounds.find(index);
        inside_[index] =
            sound ? make_sound_writer(job(track), found != findings.sounds.end() ? found->second
                                                                                 : SoundFindings{})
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

// The noise reducer's readings, in 8-bit codes. It reads 0 until it has made a frame.
class NoiseRecord {
 public:
  void add(std::optional<double> reading) {
    used_ |= reading.has_value();
    if (reading.value_or(0) == 0 && count_ == 0) return;
    sum_ += *reading;
    most_ = std::max(most_, *reading);
    ++count_;
  }

  void tell(Report& report) const {
    if (!used_) return;
    report.say("The noise measured " + number_text(sum_ / std::max(count_, 1), 1) +
               " on average and " + number_text(most_, 1) + " at most, in 8-bit codes.");
  }

 private:
  bool used_ = false;
  double sum_ = 0;
  double most_ = 0;
  int count_ = 0;
};

void transfer(Source& source, const Treatment& treatment, const Options& options, Range range,
              PictureWriter& pictures, Tracks& tracks, Report& report) {
  Stage encoding([&](FramePtr picture) { pictures.write(std::move(picture)); });
  PictureChain chain(treatment, [&](FramePtr picture) { encoding.push(std::move(picture)); });
  NoiseRecord noise;
  Stage treating([&](FramePtr picture) {
    chain.push(std::move(picture));
    noise.add(chain.reading("motionclean", "current-noise"));
  });
  const Time duration = source.contents().duration;
  const Time total = duration > 0 ? std::min(duration, range.to) - range.from : 0;
  std::optional<Shape> shape;

  source.start(range.from - kContext, report);
  while (!interrupted()) {
    Item item = source.read();
    if (item.packet)
      tracks.write(std::move(item.packet));
    else if (!item.picture || item.picture->pts > range.to + kMostSkew)
      break;
    if (!item.picture) continue;
    const Time time = item.picture->pts;
    if (time < range.from - kContext || time > range.to + kContext) continue;
    apply_aspect(*item.picture, options);
    const Shape now = Shape::of(*item.picture);
    if (shape && !now.same_frame(*shape)) {
      report.met("changes of shape", "At " + clock_text(time) + " the pictures change from " +
                                         shape->frame_text() + " to " + now.frame_text() +
                                         "; they are fitted without stretching.");
    }
    shape = now;
    tracks.keep_up(time);
    treating.push(std::move(item.picture));
    report.progress(pictures.reached(), total);
  }
  treating.finish();
  chain.finish();
  noise.add(chain.reading("motionclean", "current-noise"));
  encoding.finish();
  noise.tell(report);
  if (!interrupted()) tracks.keep_up(range.to);
}

}  // namespace

void write_video(const Options& options) {
  Report report(options.quiet, options.progress);
  const Target target = choose_target(options);
  const std::unique_ptr<Source> source = open_source(options);
  const Contents& contents = source->contents();
  std::vector<std::string> inputs = contents.files;
  for (const OutsideSound& sound : options.sounds) inputs.push_back(sound.path);
  check_output(options, inputs);
  Muxer muxer(target.container);
  Tracks tracks(options, contents.origin);

  const Findings findings = survey(*source, options);
  const Treatment treatment = plan_treatment(findings, options);
  PictureChain(treatment, {});  // NOLINT(bugprone-unused-raii): a refused setting throws now.
  const FramePtr example = share(*findings.example);
  set_order(*example, treatment.interlaced ? treatment.order : FieldOrder::kProgressive);
  apply_crop(*example, options);
  const Shape shape = stored_shape(target, Shape::of(*example), treatment.interlaced, options);
  const Range range = range_of(options, contents, target);
  PictureWriter pictures(muxer, target, shape, treatment, contents, options, range, report);

  const std::string account = "Found " + found_text(findings) + "\nWill " + plan_text(treatment) +
                              ", and write " + target.profile.name + " in " +
                              shape.sampling_text() + ".";
  if (options.dry_run) {
    std::printf("%s\n%s\n", account.c_str(), launch_line(contents, treatment).c_str());
    std::fflush(stdout);
  } else {
    report.say(account);
  }
  for (const std::string& note : contents.notes) report.say(note);
  name_losses(Shape::of(*example), shape, target, treatment, contents, report);
  tracks.add_streams(muxer, contents, findings, shape, range, report);
  if (options.dry_run) return;
  muxer.add_tags(contents.tags);
  muxer.add_chapters(contents.chapters, range);
  muxer.open(options);

  transfer(*source, treatment, options, range, pictures, tracks, report);
  const bool partial = interrupted();
  if (pictures.count() == 0) {
    throw DataError(partial ? "stopped before the first picture"
                            : in_quotes(options.input) + " has no frame from " +
                                  clock_text(range.from) + " on");
  }
  pictures.finish();
  tracks.finish();
  muxer.finish();
  const std::string extent =
      count_text(pictures.count(), "frame") + ", " + clock_text(pictures.reached());
  if (partial)
    throw DataError("stopped: " + in_quotes(options.output) + " plays, but is partial: " + extent);
  report.say("Wrote " + in_quotes(options.output) + ": " + extent + ".");
}

}  // namespace scanline::command
