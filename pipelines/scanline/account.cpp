#include "pipelines/scanline/account.h"

#include <rapidjson/prettywriter.h>
#include <rapidjson/stringbuffer.h>

#include <cstdio>

#include "gst/shared/handles.h"
#include "pipelines/scanline/values.h"

namespace scanline::command {
namespace {

// As the values of --scan, and of linedouble's detected-scan.
std::string order_name(std::optional<FieldOrder> order) {
  if (!order) return "unknown";
  return order == FieldOrder::kProgressive ? "progressive"
         : order == FieldOrder::kTopFirst  ? "tff"
                                           : "bff";
}

std::string scan_name(const Findings& findings) {
  if (findings.tally.kind() == Kind::kVideo) return order_name(findings.order());
  constexpr std::array kNames = {"unknown", "progressive", "", "film", "shifted", "mixed"};
  return kNames.at(static_cast<int>(findings.tally.kind()));
}

std::string order_text(FieldOrder order) {
  if (order == FieldOrder::kProgressive) return "progressive";
  return order == FieldOrder::kTopFirst ? "top field first" : "bottom field first";
}

std::string scan_text(const Findings& findings) {
  const Tally& tally = findings.tally;
  const std::string order = order_text(findings.order());
  switch (tally.kind()) {
    case Kind::kProgressive:
      return "progressive";
    case Kind::kVideo:
      return "interlaced, " + order;
    case Kind::kPulldown:
      return tally.soft == tally.pulldown ? "film in soft 3:2 pulldown"
                                          : "film in 3:2 pulldown, " + order;
    case Kind::kShifted:
      return "2:2 film one field out of step, " + order;
    case Kind::kMixture:
      return "a mixture of film and video, " + order;
    default:
      return findings.taken_on_trust ? "in fields, " + order : "too still to show their scan";
  }
}

bool flags_differ(const Findings& findings) {
  const Kind kind = findings.tally.kind();
  if (kind == Kind::kUnknown || findings.tally.soft > 0) return false;
  if (kind == Kind::kProgressive)
    return findings.flagged.value_or(FieldOrder::kProgressive) != FieldOrder::kProgressive;
  return findings.flagged != findings.order();
}

std::string flags_text(const Findings& findings) {
  return findings.flagged ? "the flags say " + order_text(*findings.flagged) : "there are no flags";
}

// Its strings are made valid UTF-8, which a file's name need not be.
class Json {
 public:
  template <class Body>
  void object(const char* key, const Body& body) {
    name(key).StartObject();
    body();
    writer_.EndObject();
  }
  template <class Items, class Each>
  void list(const char* key, const Items& items, const Each& each) {
    name(key).StartArray();
    for (const auto& item : items) each(item);
    writer_.EndArray();
  }
  void text(const char* key, const std::string& value) {
    name(key).String(gst::take_string(g_utf8_make_valid(value.c_str(), -1)).c_str());
  }
  void count(const char* key, int value) { name(key).Int(value); }
  void seconds(const char* key, Time value) {
    name(key).Double(static_cast<double>(value) / kSecond);
  }
  void flag(const char* key, bool value) { name(key).Bool(value); }
  const char* whole() const { return buffer_.GetString(); }

 private:
  using Writer = rapidjson::PrettyWriter<rapidjson::StringBuffer>;
  Writer& name(const char* key) {
    if (key != nullptr) writer_.Key(key);
    return writer_;
  }
  rapidjson::StringBuffer buffer_;
  Writer writer_{buffer_};
};

std::string tag(const Tags& tags, const char* key) {
  return tags.contains(key) ? tags.at(key) : "";
}

void print_json(const Options& options, const Contents& contents, const Findings& findings,
                const Treatment& treatment) {
  const Shape shape = Shape::of(*findings.example);
  const Tally& tally = findings.tally;
  Json json;
  json.object(nullptr, [&] {
    json.text("input", options.input);
    json.text("container", contents.container);
    json.seconds("duration", contents.duration);
    json.text("title", tag(contents.tags, "title"));
    json.text("timecode", contents.timecode);
    json.count("chapters", static_cast<int>(contents.chapters.size()));
    json.object("video", [&] {
      json.text("codec", contents.codec);
      json.count("width", shape.width);
      json.count("height", shape.height);
      json.text("aspect", ratio_text(shape.aspect()));
      json.text("pixel_format", av_get_pix_fmt_name(shape.format));
      json.text("rate", ratio_text(findings.rate, '/'));
      json.flag("changes_shape", findings.shape_changes);
    });
    json.text("flagged", order_name(findings.flagged));
    json.text("scan", scan_name(findings));
    json.text("order", order_name(treatment.order));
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
    json.list("tracks", contents.tracks, [&](const Track& track) {
      json.object(nullptr, [&] {
        json.text("type", av_get_media_type_string(track.parameters->codec_type));
        json.text("codec", avcodec_get_name(track.parameters->codec_id));
        json.count("channels", track.parameters->ch_layout.nb_channels);
        json.text("language", tag(track.tags, "language"));
      });
    });
    json.list("notes", contents.notes, [&](const std::string& note) { json.text(nullptr, note); });
    json.object("restore", [&] {
      json.text("plan", plan_text(treatment));
      json.text("rate", ratio_text(treatment.rate, '/'));
      json.text("launch", launch_line(contents, treatment));
    });
  });
  std::puts(json.whole());
}

}  // namespace

std::string found_text(const Findings& findings) {
  const Shape shape = Shape::of(*findings.example);
  return shape.frame_text() + (findings.shape_changes ? " (mostly), " : ", ") +
         shape.sampling_text() + ", " + rate_text(findings.rate) +
         " frames a second. The pictures are " + scan_text(findings) +
         (flags_differ(findings) ? ", though " + flags_text(findings) : "") + ".";
}

std::string plan_text(const Treatment& treatment) { return joined(treatment.steps, ", "); }

std::string track_text(const Track& track) {
  const AVCodecParameters& coding = *track.parameters;
  const bool sound = coding.codec_type == AVMEDIA_TYPE_AUDIO;
  std::vector<std::string> parts = {avcodec_get_name(coding.codec_id)};
  if (sound) parts.push_back(count_text(coding.ch_layout.nb_channels, "channel"));
  for (const char* key : {"language", "title", "filename"}) {
    if (track.tags.contains(key)) parts.push_back(in_quotes(track.tags.at(key)));
  }
  const char* kind = sound                                        ? "sound"
                     : coding.codec_id == AV_CODEC_ID_EIA_608     ? "captions"
                     : coding.codec_type == AVMEDIA_TYPE_SUBTITLE ? "subtitles"
                                                                  : "attachment";
  return kind + (" (" + joined(parts, ", ") + ")");
}

std::string launch_line(const Contents& contents, const Treatment& treatment) {
  std::string line = "gst-launch-1.0 " + contents.launch;
  for (const std::string& element : treatment.elements) {
    line += " ! " + element;
    if (element.ends_with("output=film"))
      line += " ! video/x-raw,framerate=" + ratio_text(treatment.rate, '/');
  }
  return line + " ! videoconvert ! autovideosink";
}

void print_inspection(const Options& options, const Contents& contents, const Findings& findings,
                      const Treatment& treatment) {
  if (options.json) return print_json(options, contents, findings, treatment);
  const auto row = [](const char* name, const std::string& text) {
    if (!text.empty()) std::printf("%-10s%s\n", name, text.c_str());
  };
  row("File", in_quotes(options.input) + ": " + contents.container + ", " + contents.codec +
                  (contents.duration > 0 ? ", " + clock_text(contents.duration) : ""));
  row("Title", contents.tags.contains("title") ? in_quotes(contents.tags.at("title")) : "");
  row("Timecode", contents.timecode);
  row("Chapters", contents.chapters.empty() ? "" : std::to_string(contents.chapters.size()));
  row("Flags", findings.flagged ? order_text(*findings.flagged) : "none");
  row("Pictures", found_text(findings));
  row("Seen", count_text(findings.frames, "frame") + " at " + count_text(findings.places, "place") +
                  ", and sure of " + std::to_string(findings.tally.sure()));
  for (const Track& track : contents.tracks) row("Track", track_text(track));
  for (const std::string& note : contents.notes) row("Note", note);
  row("Restore", "would " + plan_text(treatment));
}

}  // namespace scanline::command
