// What the command reads: decoded pictures, and the packets of every other track.
#pragma once

#include "pipelines/scanline/options.h"
#include "pipelines/scanline/report.h"

namespace scanline::command {

// Sound, subtitles, or an attached font. Captions are a track of EIA-608, in cc_data triplets.
struct Track {
  ParametersPtr parameters;
  Tags tags;
  int disposition = 0;
  Time start = 0;
};

struct Chapter {
  Time start = 0;
  Time end = 0;
  Tags tags;
};

// Times count from the first picture, so sound that comes before it has negative ones.
struct Contents {
  std::string container;
  std::string codec;
  std::vector<std::string> files;  // All that is read, and so must never be written.
  std::string launch;              // How a gst-launch line would get these pictures.
  Time duration = 0;               // 0 if unknown.
  std::vector<AVRational> rates;   // The frame rates that it claims, the likeliest first.
  bool states_scan = true;   // Whether a picture that is not marked interlaced is progressive.
  bool piped = false;        // It can be read only once, from its start.
  bool may_change = false;   // Whether its pictures and sound may change shape on the way.
  bool true_fields = false;  // Its fields and their order are facts of the signal, not flags.
  Time origin = 0;  // How far into the recording the first picture is, if this is only a part.
  std::vector<Track> tracks;
  std::vector<Chapter> chapters;
  Tags tags;
  Tags picture_tags;
  DisplayData display;
  std::string timecode;            // Of the first picture, as hh:mm:ss:ff, with ; for drop-frame.
  std::vector<std::string> notes;  // Sentences for the user, such as what cannot be read.
};

// One or the other. A packet's stream_index is its place in Contents::tracks.
struct Item {
  FramePtr picture;
  PacketPtr packet;
  explicit operator bool() const { return picture || packet; }
};

class Source {
 public:
  virtual ~Source() = default;

  // More tracks may be found up to start(), and none after.
  virtual const Contents& contents() const = 0;

  // For a look round: moves to about `fraction` of the way through. Only the steps between times
  // mean anything there. A pipe can only be looked at from its start, and says false otherwise.
  virtual bool sample(double fraction) = 0;
  // Begins the real reading, at or before `from`. From here on it tells `report` what it meets.
  virtual void start(Time from, Report& report) = 0;
  // Pictures come in the order of showing, and their times rise. Empty at the end.
  virtual Item read() = 0;
};

Track caption_track();
// A file's URI: one word to the shell and to gst-launch-1.0, whatever the name holds.
std::string uri_word(const std::string& path);

// Throws DataError, which names the input.
std::unique_ptr<Source> open_source(const Options& options);

}  // namespace scanline::command
