#include "pipelines/scanline/help.h"

#include <glib.h>

#include "pipelines/scanline/option_table.h"

namespace scanline::command {
namespace {

constexpr size_t kHelpColumn = 27;

constexpr const char* kOperands =
    "INPUT is a video file, a capture, a DVD (VIDEO_TS or .iso), or pictures numbered as in\n"
    "scan_%04d.dpx. Given two folders, restore and export do every video below the first.\n"
    "A - is standard input or output. An option's default is first, or in brackets.\n";

constexpr const char* kManHead = R"(.TH SCANLINE 1 "" gst-scanline
.SH NAME
scanline \- restore tapes, discs and broadcasts
.SH DESCRIPTION
.B scanline
looks at the pictures in several places, says what it found, and treats them for what they are,
whatever the file's flags say. Sound, subtitles, captions, chapters, dates, tags and timecode are
kept. What cannot be kept is named on standard error.
)";

constexpr const char* kManTail = R"(.SH EXIT STATUS
0 on success, 1 for a failure, and 2 for a wrong call.
Ctrl-C, or a terminal that closes, finishes a file that plays, says that it is partial, and gives 1;
a second Ctrl-C ends the program at once. Where an old file exists, and in a run over a folder, the
partial one is NAME.partial.EXT. After any other failure no output is left.
.SH ENVIRONMENT
.TP
.B SCANLINE_CPU
Holds the kernels to avx2, sse4 or scalar.
.TP
.B GST_DEBUG
With linedouble:4, for example, logs what that element decides.
.SH EXAMPLES
.nf
scanline restore \-\-crop auto \-\-trim auto tape.avi tape.mp4
scanline export \-\-verify \-\-report report.json box masters
scanline export \-\-audio hifi.flac@0.12 tape.tbc master.mkv
ffmpeg \-i tape.avi \-f yuv4mpegpipe \- | scanline restore \- \- | x265 \-\-y4m \- \-o tape.hevc
.fi
.SH SEE ALSO
.BR gst\-launch\-1.0 (1),
.BR ffprobe (1),
and the manual in /usr/share/doc/gstreamer1.0\-scanline.
)";

std::string call_of(const Option& option) {
  return std::string("--") + option.name + (*option.value != 0 ? " " : "") + option.value;
}

// In roff a hyphen must be marked as a minus, and a line that starts with a dot is a request.
std::string roff(const std::string& text) {
  std::string marked = "\\&";
  for (const char letter : text)
    marked += letter == '-' ? std::string("\\-") : std::string(1, letter);
  return marked;
}

}  // namespace

std::string help_text(unsigned verbs) {
  std::string text = "Usage:\n";
  for (size_t index = 0; index < verb_table().size(); ++index) {
    const VerbText& verb = verb_table()[index];
    if ((verbs >> index & 1) == 0) continue;
    text += std::string("  scanline ") + verb.name + " " + verb.operands + "\n      " + verb.help +
            "\n";
  }
  text.append("\n").append(kOperands);
  for (const OptionGroup& group : option_table()) {
    std::string lines;
    for (const Option& option : group.options) {
      if ((option.verbs & verbs) == 0) continue;
      std::string line = "  " + call_of(option) + " ";
      line.resize(std::max(line.size(), kHelpColumn), ' ');
      lines += line + option.help + "\n";
    }
    if (!lines.empty()) text += std::string("\n") + group.title + ":\n" + lines;
  }
  return text + "\nSee also: man scanline\n";
}

std::string man_page() {
  std::string text = kManHead;
  for (const VerbText& verb : verb_table()) {
    text += std::string(".TP\n\\fBscanline ") + verb.name + "\\fP " + roff(verb.operands) + "\n" +
            roff(verb.help) + "\n";
  }
  text += ".PP\n" + roff(kOperands);
  for (const OptionGroup& group : option_table()) {
    std::string title = group.title;
    for (char& letter : title) letter = g_ascii_toupper(letter);
    text += ".SH " + roff(title) + "\n";
    for (const Option& option : group.options) {
      text += ".TP\n\\fB" + roff(call_of(option)) + "\\fP\n" + roff(option.help) + ".\n";
      if (*option.more != 0) text += roff(option.more) + "\n";
    }
  }
  return text + kManTail;
}

}  // namespace scanline::command
