// What an input holds besides its pictures, and what it says of itself.
#pragma once

#include <optional>

#include "gst/chain/shape.h"
#include "pipelines/scanline/av/av.h"

namespace scanline::command {

// Sound, subtitles, or an attached font. Captions are a track of EIA-608, in cc_data triplets.
struct Track {
  ParametersPtr parameters;
  Tags tags;
  int disposition = 0;
  Time start = 0;

  bool is_sound() const { return parameters->codec_type == AVMEDIA_TYPE_AUDIO; }
};

struct Chapter {
  Time start = 0;
  Time end = 0;
  Tags tags;
  Tags own;  // What a file of this chapter alone would say of itself, such as its date.
};

// Times count from the first picture, so sound that comes before it has negative ones.
struct Contents {
  std::string container;
  std::string codec;
  std::string launch;             // How a gst-launch line would get these pictures.
  Time duration = 0;              // 0 if unknown.
  std::vector<AVRational> rates;  // The frame rates that it claims, the likeliest first.
  bool states_scan = true;        // Whether a picture that is not marked interlaced is progressive.
  bool piped = false;             // It can be read only once, from its start.
  bool may_change = false;        // Whether its pictures and sound may change shape on the way.
  bool true_fields = false;       // Its fields and their order are facts of the signal, not flags.
  bool numbered = false;          // Its pictures have numbers, so one that is missing is a gap.
  std::optional<chain::Area> aperture;  // The part that is meant to be seen, if it says so.
  Time origin = 0;  // How far into the recording the first picture is, if this is only a part.
  std::vector<Track> tracks;
  std::vector<Chapter> chapters;
  Tags tags;
  Tags picture_tags;
  DisplayData display;
  std::string timecode;              // Of the first picture, as hh:mm:ss:ff, with ; for drop-frame.
  std::vector<std::string> notes;    // Sentences for the user, such as what cannot be read.
  std::vector<std::string> titles;   // Of a DVD, in words.
  std::vector<std::string> assumed;  // Likewise, for what it does not say.
};

// The part of the input that is kept, on its own clock. The output's clock starts at `from`.
struct Range {
  Time from = 0;
  Time to = kForever;
};

Track caption_track();
std::string track_text(const Track& track);  // "sound (ac3, 2 channels)"

}  // namespace scanline::command
