# What the capture scripts share. Source it after common.sh.
# shellcheck shell=bash disable=SC2034,SC2154

# The options that decide what an export holds, for parse_arguments.
export_options='mode= format= system= reverse-fields'

# Opens capture $1 as the options say, and passes on any warning unless --quiet is given. Sets
# `demux` (the start of a launch line), `total_frames`, `frame_rate` (N/D) and `audio_rate`.
open_capture() {
  local report status=0
  require_input "$1"
  require_elements tbcdemux combsep
  require_word system
  demux=("$(file_uri "$1")" ! tbcdemux name=capture "system=${option[system]-auto}"
    "reverse-fields=${option[reverse-fields]-no}")
  report=$(LC_ALL=C.UTF-8 gst-launch-1.0 -v "${demux[@]}" frames=1 ! fakesink 2>&1) || status=$?
  if ((status != 0)); then
    die "$(sed -n '/^\(ERROR\|WARNING: erroneous\)/{s/^ERROR: from element [^ ]* //;p;q}' <<<"$report")"
  fi
  [[ -v option[quiet] ]] || sed -n 's/^WARNING: from element [^ ]* /warning: /p' <<<"$report" >&2
  total_frames=$(sed -n 's/^[^ ]*capture: total-frames = //p' <<<"$report")
  frame_rate=$(sed -n 's/^[^ ]*sink: caps = .*framerate=(fraction)\([0-9/]*\).*/\1/p' <<<"$report")
  audio_rate=$(sed -n 's/^[^ ]*capture: audio-rate = //p' <<<"$report")
}
