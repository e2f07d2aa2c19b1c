// FFmpeg converts subtitles by way of ASS, where backslashes and braces are markup. In other
// formats they are text, so they cross under the guise of control characters.
#pragma once

#include "pipelines/scanline/av/av.h"

namespace scanline::command {

void hide_markup(AVPacket& packet, AVCodecID codec);
PacketPtr with_markup_shown(const AVPacket& packet, AVCodecID codec);

}  // namespace scanline::command
