#include "pipelines/scanline/transfer.h"

#include <algorithm>

#include "pipelines/scanline/account.h"
#include "pipelines/scanline/media/words.h"
#include "pipelines/scanline/pictures/frame_thread.h"
#include "pipelines/scanline/pictures/gauges.h"
#include "pipelines/scanline/pictures/signal.h"
#include "pipelines/scanline/pictures/timecode.h"
#include "pipelines/scanline/verbs.h"

namespace scanline::command {
namespace {

// Sound may be stored this long after its picture, or start this long before the first.
constexpr Time kMaxSkew = 2 * kSecond;
constexpr Time kMaxLead = 10 * kSecond;

// What the stages work out between two codes is kept, if the output has room for it. Deep grey has
// 16 bits and full range, which would move limited levels.
int working_depth(const ResultShape& shape) {
  const bool grey = av_pix_fmt_desc_get(shape.made.format)->nb_components < 3;
  return !grey && shape.stored.depth() > shape.made.depth() ? shape.stored.depth() : 0;
}

}  // namespace

Transfer::Transfer(const Study& study, const Part& part)
    : study_(study),
      part_(part),
      notices_(study.notices),
      target_(choose_target(part.output)),
      shape_(study, target_),
      range_(find_range()),
      tracks_(study),
      chain_(study.plan, working_depth(shape_)),
      muxer_(target_.container, part.output.verify ? &ledger_ : nullptr) {
  // A capture has no other form, so it goes in any profile.
  if (study.plan.makes.interlaced() && !target_.profile.holds_fields &&
      !study.contents.true_fields) {
    throw UsageError(std::string("the profile ") + target_.profile.name +
                     " cannot hold fields; use restore, or another profile");
  }
  if (study.options.verb == Verb::kPreview) {
    shape_.stored =
        comparison_.emplace(Shape::of(*study.findings.example), shape_.made, study.contents.display)
            .shape(shape_.stored);
    shape_.converts_primaries = false;
  }
  const PictureJob job = picture_job();
  if (job.tags.contains("timecode") && std::string_view(target_.container.ending) == "mkv") {
    muxer_.add_tags({{"timecode", job.tags.at("timecode")}});
  }
  pictures_.emplace(muxer_, job, notices_);
}

// A stated start moves on to the first picture that is kept, so that the output begins with that.
Range Transfer::find_range() const {
  Range range{0, part_.to};
  if (part_.from) {
    const AVRational rate = rational(study_.plan.makes.rate);
    range.from = frames_time(
        av_rescale_q_rnd(*part_.from - kRounding, kTimeBase, av_inv_q(rate), AV_ROUND_UP), rate);
    return range;
  }
  for (const Track& track : study_.contents.tracks) {
    if (track.is_sound() && !target_.container.pictures_only() && track.start > -kMaxLead) {
      range.from =
          std::min(range.from, track.start + std::max<Time>(study_.options.sound.delay, 0));
    }
  }
  return range;
}

PictureJob Transfer::picture_job() const {
  const chain::Plan& plan = study_.plan;
  const Contents& contents = study_.contents;
  const bool rounded =
      av_cmp_q(study_.findings.stored_rate, rational(study_.findings.shape.rate)) != 0;
  const bool even = plan.makes.even || target_.container.pictures_only() || rounded;
  // Fields have no other rate than their system's.
  const bool filled = contents.numbered || (plan.makes.interlaced() && !plan.takes.soft_pulldown);
  const DisplayData display = comparison_ ? DisplayData{} : contents.display;
  PictureJob job{.encoder = target_.encoder,
                 .settings = encoder_settings(target_.encoder, shape_.stored, display, part_.output,
                                              study_.options.wishes.fast || comparison_),
                 .shape = shape_.stored,
                 .rate = rational(plan.makes.rate),
                 .scan = plan.makes.scan,
                 .codes_fields = target_.profile.holds_fields,
                 .timing = even     ? Timing::kEven
                           : filled ? Timing::kFilled
                                    : Timing::kOwn,
                 .converts_primaries = shape_.converts_primaries,
                 .tags = contents.picture_tags,
                 .display = display,
                 .range = range_,
                 .earliest = std::min(range_.from, part_.from.value_or(0))};
  const std::string timecode = renumbered(contents.timecode, rational(plan.takes.rate),
                                          std::max<Time>(range_.from, 0), job.rate);
  if (!timecode.empty()) job.tags["timecode"] = timecode;
  return job;
}

void Transfer::tell_plan() const {
  study_.tell(target_.profile.words);
  notices_.figures(std::string("The result is ") + target_.profile.name + ", " +
                   shape_.stored.frame_text() + ", " + shape_.stored.sampling_text() + ".");
  if (study_.plan.makes.interlaced() && !target_.profile.holds_fields) {
    notices_.say(std::string("The fields are woven, but ") + target_.profile.name +
                 " cannot say so: players may show them combed.");
  }
  for (const std::string& line : shape_.assumed) notices_.tell(line);
  if (!comparison_) name_losses(study_, target_, shape_.stored);
}

void Transfer::pump() {
  FrameThread encoding([&](FramePtr picture) {
    pictures_->write(comparison_ ? comparison_->beside(std::move(picture)) : std::move(picture));
  });
  chain_.connect([&](FramePtr picture) { encoding.push(std::move(picture)); });
  Gauges gauges(study_.plan);
  Time treated = 0;
  FrameThread treating([&](FramePtr picture) {
    treated = picture->pts;
    chain_.push(std::move(picture));
    if (treated >= range_.from && treated < range_.to) gauges.read(chain_, treated);
  });
  const Time duration = study_.contents.duration;
  const Time total = duration > 0 ? std::min(duration, range_.to) - range_.from : 0;
  const Time delay = study_.options.sound.delay;
  const bool logs_blanks = !study_.options.report.empty();
  BlankLog blanks(notices_);
  std::optional<Shape> shape;

  study_.source->start(range_.from - kContext - std::max<Time>(delay, 0), notices_);
  while (!interrupted()) {
    Item item = study_.source->read();
    if (item.packet) {
      tracks_.write(std::move(item.packet));
      continue;
    }
    if (!item.picture || item.picture->pts > range_.to + kMaxSkew - std::min<Time>(delay, 0)) break;
    const Time time = item.picture->pts;
    if (time < range_.from - kContext || time > range_.to + kContext) continue;
    const Shape now = Shape::of(*item.picture);
    if (shape && !now.same_frame(*shape)) {
      notices_.met({"shape-change", time, time,
                    "At " + clock_text(time) + " the pictures change from " + shape->frame_text() +
                        " to " + now.frame_text() + "; they are fitted without stretching."},
                   "changes of shape");
    }
    shape = now;
    assume_colour(*item.picture, study_.findings.stored_rate);
    if (logs_blanks && time >= range_.from - kRounding && time < range_.to - kRounding)
      blanks.see(*item.picture);
    if (comparison_) comparison_->remember(*item.picture);
    tracks_.reach(time);
    treating.push(std::move(item.picture));
    notices_.progress(pictures_->reached(), total);
  }
  treating.finish();
  chain_.finish();
  gauges.read(chain_, treated);
  encoding.finish();
  gauges.tell(notices_);
  blanks.finish(range_.from + pictures_->reached());
  if (!interrupted()) tracks_.reach(range_.to);
}

void Transfer::verify(const OutputFile& file, Outcome& outcome) {
  const Ledger::Proof proof = ledger_.prove(file.draft(), notices_);
  if (interrupted()) return;
  outcome.verified = proof.fault.empty();
  outcome.pictures_md5 = proof.pictures_md5;
  if (!proof.fault.empty()) {
    throw DataError(in_quotes(part_.output.path) +
                    " failed its check, and is not kept: " + proof.fault + ". Try another disk");
  }
  notices_.say(
      proof.exact
          ? "Checked: read back, the file gives every picture and all the sound that went in."
          : "Checked: read back, the whole file plays, and has every picture and all the sound.");
}

void Transfer::run(Outcome& outcome) {
  const Contents& contents = study_.contents;
  outcome.found = found_text(study_.findings);
  outcome.readings = study_.findings.readings;
  outcome.done = study_.plan.words();
  outcome.assumed = shape_.assumed;
  outcome.start = range_.from;
  tracks_.add_streams(muxer_, shape_.stored, range_);
  if (study_.options.dry_run) return;
  Tags tags = part_.tags;
  tags.insert(contents.tags.begin(), contents.tags.end());
  muxer_.add_tags(tags);
  if (part_.has_chapters) muxer_.add_chapters(contents.chapters, range_);
  muxer_.open(part_.output);

  pump();
  if (pictures_->count() == 0) {
    throw DataError(interrupted()
                        ? "stopped before the first picture"
                        : in_quotes(study_.options.input.path) + " has no frame from " +
                              clock_text(range_.from) + " on; scanline inspect gives its length");
  }
  const bool cut_off = interrupted();
  pictures_->finish();
  tracks_.finish();
  OutputFile& file = muxer_.finish();
  if (part_.output.verify && !cut_off) verify(file, outcome);
  const bool unproved = part_.output.verify && !outcome.verified;
  outcome.output = file.commit(cut_off || unproved);
  outcome.frames = pictures_->count();
  outcome.duration = pictures_->reached();
  const std::string extent =
      count_text(outcome.frames, "frame") + ", " + clock_text(outcome.duration);
  if (cut_off || unproved) {
    throw DataError("stopped: " + in_quotes(outcome.output) + " plays, but is " +
                    (cut_off ? "partial: " : "not checked: ") + extent);
  }
  notices_.tell("Wrote " + in_quotes(outcome.output) + ": " + extent + ".");
}

}  // namespace scanline::command
