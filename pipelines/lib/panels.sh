# Labelled side-by-side videos, for demo, compare and two-scenes. Source common.sh first.
# shellcheck shell=bash disable=SC2034,SC2154

readonly interlace='interlace field-pattern=1:1 top-field-first=true'
# Shows an interlaced frame as a paused player would.
readonly as_frames='linedouble method=weave fields=bottom'

# Writes $2 as $3 pictures of 720x576 at 50 a second: from video $1, repeated if it is short, or
# from the project's scene if $1 is empty.
prepare_clip() {
  if [[ -z $1 ]]; then
    "$pipelines/lib/scene.py" "$3" >"$2"
    return
  fi
  require_input "$1"
  local fit='scale=iw*sar:ih,scale=720:576:force_original_aspect_ratio=decrease'
  ffmpeg -nostdin -v error -y -stream_loop "$3" -i "file:$1" -map 0:v:0 -frames:v "$3" -r 50 \
    -vf "bwdif=0:deint=interlaced,setpts=N/50/TB,$fit:out_color_matrix=bt601:out_range=tv,pad=720:576:-1:-1,setsar=1,setfield=prog" \
    -pix_fmt yuv444p -f yuv4mpegpipe "file:$2" || die "cannot read a video from '$1'"
}

# side_by_side CLIP OUTPUT LEFT_LABEL LEFT_CHAIN RIGHT_LABEL RIGHT_CHAIN
# The labels and chains are the scripts' own text, never the user's.
side_by_side() {
  local clip=$1 output=$2 side chain branches=()
  shift 2
  for side in 0 1; do
    read -r -d '' -a chain <<<"$2" || true
    branches+=(clip. ! queue ! "${chain[@]}" ! videoconvert ! videoscale add-borders=false
      ! 'video/x-raw,format=Y444,width=720,height=576,pixel-aspect-ratio=1/1'
      ! textoverlay "text=$1" 'font-desc=Sans Bold 15' valignment=top ypad=8 shaded-background=true
      ! queue ! "both.sink_$side")
    shift 2
  done
  gst-launch-1.0 -q compositor name=both sink_1::xpos=720 background=black \
    ! video/x-raw,format=Y444,framerate=50/1 ! videoconvert ! video/x-raw,format=I420 \
    ! x264enc speed-preset=veryfast pass=qual quantizer=14 ! matroskamux ! "$(file_uri "$output")" \
    "$(file_uri "$clip")" ! y4mdec ! tee name=clip "${branches[@]}"
}
