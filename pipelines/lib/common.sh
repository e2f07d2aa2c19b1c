# What the scripts in pipelines/ share. Source it first.
# shellcheck shell=bash

set -euo pipefail

pipelines=$(dirname "$(dirname "$(realpath -- "${BASH_SOURCE[0]}")")")

# Without a version, --exists wants the plugin to be as new as GStreamer itself.
has_element() { gst-inspect-1.0 --exists --atleast-version=0.0 "$1" 2>/dev/null; }

# Prefers GST_PLUGIN_PATH or an installed plugin to the checkout's build.
if ! has_element tbcdemux; then
  export GST_PLUGIN_PATH=$pipelines/../build/gst${GST_PLUGIN_PATH:+:$GST_PLUGIN_PATH}
fi

die() {
  printf '%s: %s\n' "${0##*/}" "$*" >&2
  exit 1
}

# The command: the checkout's build if there is one, or else an installed one.
scanline=${SCANLINE_BUILT-$pipelines/../build}/pipelines/scanline/scanline
run_scanline() {
  [[ -x $scanline ]] || scanline=$(type -P scanline) || scanline=
  [[ -n $scanline ]] || die "the scanline command is missing; ./bootstrap builds it"
  "$scanline" "$@"
}

# Prints the comment at the top of the script, and exits with the given status.
usage() {
  sed -n '2,/^[^#]/s/^# \?//p' -- "$0" >&$(($1 == 0 ? 1 : 2))
  exit "$1"
}

# Reads the command line into `operands` and `option`. The first argument lists the options, with
# a final = on those that take a value. Anything else that starts with -- is an error, so that
# file names may start with a single dash, or with anything after a bare --.
# shellcheck disable=SC2034
parse_arguments() {
  local known=" $1 " name
  declare -gA option=()
  operands=()
  shift
  while (($# > 0)); do
    name=${1#--}
    case $1 in
      -h | --help) usage 0 ;;
      --) operands+=("${@:2}") && break ;;
      --*)
        if [[ $known == *" $name "* && $name != *= ]]; then
          option[$name]=yes
        elif [[ $known == *" ${name%%=*}= "* && $name == *=* ]]; then
          option[${name%%=*}]=${name#*=}
        elif [[ $known == *" $name= "* ]]; then
          (($# > 1)) || die "$1 needs a value"
          option[$name]=$2
          shift
        else
          die "there is no option $1; see --help"
        fi
        ;;
      *) operands+=("$1") ;;
    esac
    shift
  done
}

# Checks that option $1, if given, is a whole number of at least $2, and drops its leading zeros.
require_number() {
  [[ -v option[$1] ]] || return 0
  [[ ${option[$1]} =~ ^0*([0-9]{1,9})$ && ${BASH_REMATCH[1]} -ge $2 ]] ||
    die "--$1 needs a whole number of at least $2, not '${option[$1]}'"
  option[$1]=${BASH_REMATCH[1]}
}

# Checks that option $1, if given, is one word, and so is safe in a launch line.
require_word() {
  [[ ${option[$1]-word} =~ ^[[:alnum:]_-]+$ ]] || die "'${option[$1]}' is not a value for --$1"
}

require_elements() {
  local element
  for element; do
    has_element "$element" ||
      die "the GStreamer element $element is missing; README.md says how to build and install"
  done
}

require_input() {
  [[ -f $1 && -r $1 ]] || die "cannot read the file '$1'"
}

# Refuses to replace file $1 without --force, or ever to replace the input $2.
require_output() {
  [[ ! $1 -ef $2 ]] || die "'$1' is the input"
  [[ ! -d $1 ]] || die "'$1' is a folder"
  [[ ! -e $1 || -v option[force] ]] || die "'$1' exists; --force replaces it"
}

# Makes `scratch`, a folder inside folder $1 that goes when the script ends. A result made there
# and then moved is never seen half written.
make_scratch() {
  scratch=$(mktemp -d -p "$(realpath -- "$1")" .scanline-XXXXXX) || die "cannot write in '$1'"
  trap 'rm -rf -- "$scratch"' EXIT
  trap 'exit 130' INT TERM  # gst-launch-1.0 reports success when it is interrupted.
}

# Prints a file's URI. In a launch line it stands for a filesrc or a filesink, whatever bytes the
# name holds. Links are not followed, since a capture's sidecars may lie beside the link.
file_uri() {
  local LC_ALL=C path=$1 uri=file:// index character
  [[ $path == /* ]] || path=$PWD/$path
  for ((index = 0; index < ${#path}; index++)); do
    character=${path:index:1}
    [[ $character == [a-zA-Z0-9/._-] ]] || printf -v character '%%%02X' "'$character"
    uri+=$character
  done
  printf '%s' "$uri"
}
