# What the capture scripts share. Source it after common.sh.
# shellcheck shell=bash disable=SC2034,SC2154

# The options that decide what an export holds, for parse_arguments.
export_options='mode= format= system= reverse-fields'

# Prints FFmpeg's name for GStreamer's pixel format $1. One that is FFmpeg's already stays.
pixel_format() {
  local -A names=([I420]=yuv420p [YV12]=yuv420p [NV12]=yuv420p [Y41B]=yuv411p [YUV9]=yuv410p
    [Y42B]=yuv422p [I422]=yuv422p [Y444]=yuv444p [A420]=yuva420p [A422]=yuva422p [A444]=yuva444p
    [GBR]=gbrp [GBRA]=gbrap [BGRx]=bgr0 [BGRA]=bgra [GRAY8]=gray [GRAY16_LE]=gray16le
    [RGBA64_LE]=rgba64le)
  if [[ $1 =~ ^(.+)_([0-9]+)LE$ && ${names[${BASH_REMATCH[1]}]-} ]]; then
    echo "${names[${BASH_REMATCH[1]}]}${BASH_REMATCH[2]}le"
  else
    echo "${names[$1]-$1}"
  fi
}

# Sets `decoder_words` and `format_words` to scanline's options for those of $export_options.
translate_options() {
  local name
  decoder_words=()
  format_words=()
  for name in mode system format; do require_word "$name"; done
  for name in mode system; do
    [[ ! -v option[$name] ]] || decoder_words+=("--$name=${option[$name]}")
  done
  [[ ! -v option[reverse-fields] ]] || decoder_words+=(--reverse-fields)
  [[ ! -v option[format] ]] || format_words+=("--pixel-format=$(pixel_format "${option[format]}")")
}

# Prints all that gst-launch-1.0 says, and ends it at an error. In GStreamer 1.26 it waits for ever
# after one that comes before its main loop has started.
launch_to_error() {
  local launch line
  (echo "$BASHPID" && LC_ALL=C.UTF-8 exec gst-launch-1.0 "$@") 2>&1 | {
    read -r launch
    while IFS= read -r line; do
      printf '%s\n' "$line"
      [[ $line != ERROR:* ]] || { kill -TERM "$launch" 2>/dev/null; return 1; }
    done
  }
}

# Opens capture $1 as the options say, and passes on any warning unless --quiet is given. Sets
# `total_frames` and `frame_rate` (N/D).
open_capture() {
  local report status=0
  require_input "$1"
  require_elements tbcdemux combsep
  require_word system
  report=$(launch_to_error -v "$(file_uri "$1")" ! tbcdemux name=capture frames=1 \
    "system=${option[system]-auto}" "reverse-fields=${option[reverse-fields]-no}" ! fakesink) ||
    status=$?
  if ((status != 0)); then
    die "$(sed -n '/^\(ERROR\|WARNING: erroneous\)/{s/^ERROR: from element [^ ]* //;p;q}' <<<"$report")"
  fi
  [[ -v option[quiet] ]] || sed -n 's/^WARNING: from element [^ ]* /warning: /p' <<<"$report" >&2
  total_frames=$(sed -n 's/^[^ ]*capture: total-frames = //p' <<<"$report")
  frame_rate=$(sed -n 's/^[^ ]*sink: caps = .*framerate=(fraction)\([0-9/]*\).*/\1/p' <<<"$report")
}
