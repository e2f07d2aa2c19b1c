#include "gst/elements.h"
#include "gst/tbcdemux/demux.h"

namespace scanline::gst {

PropertyTable<DemuxSettings> DemuxSettings::properties() {
  using S = DemuxSettings;
  PropertyTable<S> table(GST_PARAM_MUTABLE_READY);
  table.string(
      {"metadata", "Sidecar",
       "Path of the .tbc.db, .tbc.json or .meta sidecar. By default it is looked for beside "
       "the file; for a pipe, the sound and colour files are looked for beside this one"},
      &S::metadata);
  table.string({"chroma-file", "Colour file",
                "Path of a tape's separate colour. By default NAME_chroma.tbc, NAME.tbcc or "
                "NAME.cvbsc, if it exists"},
               &S::chroma_file);
  SystemChoice::add_property(table,
                             "The television system. auto takes it from the sidecar, or else from "
                             "the sync pulses, which cannot tell ntsc-j from ntsc");
  table.number({"black-level", "Black level",
                "The 16-bit sample value that is black (-1 = as the sidecar and system say)"},
               &S::black_level, -1, G_MAXUINT16);
  table.flag({"repair-dropouts", "Repair dropouts",
              "Conceal the dropouts that the sidecar lists, from nearby lines of the same field"},
             &S::repair_dropouts);
  table.flag({"reverse-fields", "Reverse fields",
              "Pair each first field with the second field before it, not the one after"},
             &S::reverse_fields);
  table.number({"start-frame", "Start frame", "The first frame to play, counted from 0"},
               &S::start_frame, 0, G_MAXINT / 2);
  table.number({"frames", "Frames", "How many frames to play (0 = to the end)"}, &S::frames, 0,
               G_MAXINT / 2);
  table.number({"context-frames", "Context frames",
                "Frames to send on either side of the segment, for a decoder that looks at its "
                "neighbours. Sinks and encoders drop them"},
               &S::context_frames, 0, 100);
  table.reading({"total-frames", "Total frames", "Frames in the whole capture (0 = not yet known)"},
                &S::total_frames);
  table.reading({"audio-rate", "Audio rate", "Sample rate of the sound (0 = there is none)"},
                &S::audio_rate);
  return table;
}

bool register_tbcdemux(GstPlugin* plugin) {
  return register_element<TbcDemux>(
      plugin,
      {.name = "tbcdemux",
       .type_name = "GstTbcDemux",
       .long_name = "Composite capture demuxer",
       .classification = "Codec/Demuxer",
       .description = "Reads the .tbc captures of ld-decode and vhs-decode, and .cvbs files, "
                      "as composite frames and sound",
       .sink_caps = kCaptureMediaType,
       .rank = GST_RANK_PRIMARY,
       .extend_class = Outputs::add_templates});
}

}  // namespace scanline::gst
