#include "pipelines/scanline/account.h"

#include <cstdio>

#include "gst/chain/scan_meter.h"
#include "pipelines/scanline/json.h"
#include "pipelines/scanline/media/words.h"

namespace scanline::command {
namespace {

using chain::flags_differ;
using chain::order_name;
using chain::order_text;

std::string flags_text(const Findings& findings) {
  return findings.flagged ? "the flags say " + order_text(*findings.flagged) : "there are no flags";
}

std::string date_of(const Contents& contents) {
  return tag(contents.tags, contents.tags.contains("date") ? "date" : "creation_time");
}

void print_json(const Options& options, const Contents& contents, const Findings& findings,
                const chain::Plan& plan) {
  const Shape shape = Shape::of(*findings.example);
  const chain::ScanTally& tally = findings.tally;
  Json json;
  json.object(nullptr, [&] {
    json.text("input", options.input.path);
    json.text("container", contents.container);
    json.seconds("duration", contents.duration);
    json.text("title", tag(contents.tags, "title"));
    json.text("timecode", contents.timecode);
    json.text("date", date_of(contents));
    json.texts("titles", contents.titles);
    json.count("chapters", static_cast<int>(contents.chapters.size()));
    json.object("video", [&] {
      json.text("codec", contents.codec);
      json.count("width", shape.width);
      json.count("height", shape.height);
      json.text("aspect", ratio_text(shape.aspect()));
      json.text("pixel_format", av_get_pix_fmt_name(shape.format));
      json.text("rate", ratio_text(rational(findings.shape.rate), '/'));
      json.flag("changes_shape", findings.shape_changes);
    });
    json.text("flagged", order_name(findings.flagged));
    json.text("scan", chain::scan_name(findings));
    json.text("order", order_name(plan.takes.scan));
    json.flag("differs_from_flags", flags_differ(findings));
    json.object("frames", [&] {
      json.count("seen", findings.frames);
      json.count("progressive", tally.progressive);
      json.count("tff", tally.top_first);
      json.count("bff", tally.bottom_first);
      json.count("film", tally.pulldown);
      json.count("shifted", tally.shifted);
      json.count("with_video_over_film", tally.overlaid);
    });
    write_readings(json, findings.readings);
    json.list("tracks", contents.tracks, [&](const Track& track) {
      json.object(nullptr, [&] {
        json.text("type", av_get_media_type_string(track.parameters->codec_type));
        json.text("codec", avcodec_get_name(track.parameters->codec_id));
        json.count("channels", track.parameters->ch_layout.nb_channels);
        json.text("language", tag(track.tags, "language"));
      });
    });
    json.texts("notes", contents.notes);
    json.texts("assumed", contents.assumed);
    json.texts("advice", advice_for(options, contents, findings));
    json.object("restore", [&] {
      json.text("plan", plan_text(plan));
      json.text("rate", ratio_text(rational(plan.makes.rate), '/'));
      json.text("launch", launch_line(contents, plan));
    });
  });
  std::puts(json.whole());
}

std::string faults_text(const Findings& findings) {
  std::vector<std::string> faults;
  for (const chain::Stage& stage : chain::stages()) {
    const chain::Reading& reading = findings.reading(stage.name);
    if (reading.found && !reading.fault.empty()) faults.push_back(reading.fault);
  }
  return faults.empty() ? "" : " It has " + listed(faults) + ".";
}

std::string kind_text(const Findings& findings) {
  const std::string scan = findings.taken_on_trust ? "tff" : chain::scan_name(findings);
  if (scan == "tff" || scan == "bff") return "interlaced video, as from a tape or television";
  if (scan == "film" || scan == "shifted") return "film that was put on video";
  if (scan == "mixed") return "a mixture of film and video";
  if (scan == "progressive") return "whole pictures, not interlaced";
  return scan == "unknown" ? "pictures that hardly move" : chain::scan_text(findings);
}

}  // namespace

void write_readings(Json& json, const std::map<std::string, chain::Reading>& readings) {
  json.object("readings", [&] {
    for (const auto& entry : readings) {
      const chain::Reading& reading = entry.second;
      if (reading.figures.empty() && !reading.found) continue;
      json.object(entry.first.c_str(), [&] {
        json.flag("found", reading.found);
        for (const auto& [name, figure] : reading.figures) json.number(name.c_str(), figure);
      });
    }
  });
}

std::string found_text(const Findings& findings) {
  return kind_text(findings) + ": " + Shape::of(*findings.example).frame_text() +
         (findings.shape_changes ? " (mostly), " : ", ") + rate_text(findings.stored_rate) +
         " frames a second." + faults_text(findings);
}

std::string storage_text(const Findings& findings) {
  return "The pictures are " + Shape::of(*findings.example).sampling_text() + ", " +
         (findings.taken_on_trust ? "in fields, " + order_text(chain::likely_order(findings))
                                  : chain::scan_text(findings)) +
         (flags_differ(findings) ? ", though " + flags_text(findings) : "") + ".";
}

std::vector<std::string> advice_for(const Options& options, const Contents& contents,
                                    const Findings& findings) {
  std::vector<std::string> lines;
  for (const auto& [stage, reading] : findings.readings) {
    if (!reading.advice.empty()) lines.push_back(reading.advice);
  }
  for (const auto& [track, sound] : findings.sounds) {
    if (!sound.lone_side || options.sound.one_side()) continue;
    const char* side = sound.lone_side == 0 ? "left" : "right";
    lines.push_back("The " + track_text(contents.tracks[track]) + " is all on the " + side +
                    "; --sound " + side + " puts it in both ears.");
  }
  return lines;
}

std::string plan_text(const chain::Plan& plan) { return joined(plan.words(), ", "); }

std::string launch_line(const Contents& contents, const chain::Plan& plan) {
  return "gst-launch-1.0 " + contents.launch + plan.launch() + " ! videoconvert ! autovideosink";
}

void print_inspection(const Options& options, const Contents& contents, const Findings& findings,
                      const chain::Plan& plan) {
  if (options.json) return print_json(options, contents, findings, plan);
  const auto row = [](const char* name, const std::string& text) {
    if (!text.empty()) std::printf("%-10s%s\n", name, text.c_str());
  };
  row("File", in_quotes(options.input.path) + ": " + contents.container + ", " + contents.codec +
                  (contents.duration > 0 ? ", " + clock_text(contents.duration) : ""));
  row("Title", contents.tags.contains("title") ? in_quotes(contents.tags.at("title")) : "");
  row("Date", date_of(contents).empty() ? "" : in_quotes(date_of(contents)));
  row("Timecode", contents.timecode);
  row("Chapters", contents.chapters.empty() ? "" : std::to_string(contents.chapters.size()));
  for (const std::string& title : contents.titles) row("DVD", "title " + title);
  row("Pictures", found_text(findings));
  const bool figures = options.messages.verbose;
  if (figures) {
    row("Stored", storage_text(findings));
    row("Flags", findings.flagged ? order_text(*findings.flagged) : "none");
    row("Seen", count_text(findings.frames, "frame") + " at " +
                    count_text(findings.places, "place") + ", and sure of " +
                    std::to_string(findings.tally.sure()));
  }
  for (const chain::Stage& stage : chain::stages()) {
    const chain::Reading& reading = findings.reading(stage.name);
    std::string name = stage.name;
    name[0] = g_ascii_toupper(name[0]);
    std::vector<std::string> parts = {reading.fault, figures ? reading.measure : ""};
    std::erase(parts, "");
    row(name.c_str(), joined(parts, ": "));
  }
  for (const Track& track : contents.tracks) row("Track", track_text(track));
  for (const std::string& note : contents.notes) row("Note", note);
  for (const std::string& line : contents.assumed) row("Assumed", line);
  for (const std::string& line : advice_for(options, contents, findings)) row("Advice", line);
  row("Restore", "would " + plan_text(plan));
}

}  // namespace scanline::command
