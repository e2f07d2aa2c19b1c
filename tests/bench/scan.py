#!/usr/bin/python3
"""The scan detector beside ffmpeg's idet, and output=film beside fieldmatch,decimate.

Each progressive clip in CLIPS becomes two seconds of every scan, clean and with a tape's noise,
without loss and as MPEG-2. All are flagged top first. A second table is of the clips as recorders
store them: `scanline restore` beside fieldmatch, decimate and mpdecimate.
Run it inside `meson devenv -C build`.
"""

import argparse
import difflib
import itertools
import json
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

WIDTH, HEIGHT, FIELDS = 720, 480, 120
RAW = f"-f rawvideo -pix_fmt yuv420p -s {WIDTH}x{HEIGHT} -r 30000/1001 -i"
CODECS = {"lossless": "-c:v rawvideo",
          "MPEG-2": "-c:v mpeg2video -q:v 5 -g 15 -bf 2 -flags +ildct+ilme -top 1"}
TAPE_NOISE = 3.0  # In 8-bit codes; real tapes have about 2.
FIELD = np.arange(FIELDS)
# What it is, the picture that each field is of, and which rows the first field has.
SCANS = {
    "progressive": ("progressive", FIELD // 2, 0),
    "top first": ("tff", FIELD, 0),
    "bottom first": ("bff", FIELD, 1),
    "2:2 out of step": ("shifted", (FIELD + 1) // 2, 0),
    "3:2": ("film", (FIELD + 2) * 2 // 5, 0),
    "3:2 bottom first, two edits":
    ("film", (FIELD + 4 * (FIELD >= 38) + 8 * (FIELD >= 84)) * 2 // 5, 1),
}

WEAVE = "tinterlace=interleave_top"
# The pictures' rate, what the recorder did, and ffmpeg's filters when told the pattern.
RECORDERS = {
    "Film in 60p": ("24000/1001", "fps=60000/1001", "decimate=2,decimate=5"),
    "25 in 30p": ("25", "fps=30", "decimate=6"),
    "25 in 60p": ("25", "fps=60", "decimate=2,decimate=6"),
    "Woven frames twice": ("60000/1001", f"{WEAVE},fps=60000/1001", "decimate=2,bwdif=1:0"),
    "Woven 25 in 30": ("50", f"{WEAVE},fps=30", "decimate=6,bwdif=1:0"),
    "2:3:3:2": ("24000/1001", "telecine=pattern=2332", "fieldmatch=order=tff,decimate"),
    "3:2, then twice": ("24000/1001", "telecine,fps=60000/1001",
                        "decimate=2,fieldmatch=order=tff,decimate"),
    "Nothing repeated": ("60", "null", "null"),
}
RECORDED_SIZE = (240, 432)
RECORDINGS = ("null -c:v libx264 -preset veryfast -crf 18",
              "noise=alls=8:allf=t -c:v mpeg2video -q:v 5 -bf 2")


def ffmpeg(*words: str | Path, level: str = "error") -> "subprocess.CompletedProcess[bytes]":
    """A string is split into words, and a path is not."""
    split = [
        part for word in words
        for part in (word.split() if isinstance(word, str) else [f"file:{word}"])
    ]
    return subprocess.run(["ffmpeg", "-nostdin", "-y", "-v", level, "-threads", "1", *split],
                          capture_output=True, check=True)


def frames_of(raw: bytes) -> np.ndarray:
    return np.frombuffer(raw, np.uint8).reshape(-1, HEIGHT * 3 // 2, WIDTH)


def decoded(path: Path, filters: str = "null") -> np.ndarray:
    return frames_of(
        ffmpeg("-i", path,
               f"-fps_mode passthrough -vf {filters} -pix_fmt yuv420p -f rawvideo -").stdout)


def store(clip: np.ndarray, pictures: np.ndarray, first: int, noisy: bool) -> np.ndarray:
    """A short clip plays to and fro."""
    last = len(clip) - 1
    times = last - np.abs(pictures % (2 * last) - last)
    frames = clip[times[0::2]]
    frames[:, 1 - first:HEIGHT:2] = clip[times[1::2], 1 - first:HEIGHT:2]
    if noisy:
        white = np.random.default_rng(1).standard_normal((HEIGHT + 7 * len(frames), WIDTH + 2))
        streaks = (white[:, 2:] + white[:, 1:-1] + white[:, :-2]) * TAPE_NOISE / 3**0.5
        order = np.random.default_rng(2)
        for frame in frames:
            frame[:HEIGHT] = np.rint(frame[:HEIGHT] +
                                     streaks[order.permutation(len(streaks))[:HEIGHT]]).clip(
                                         0, 255)
    return frames


def idet(path: Path) -> str:
    """Its majority; but film if at least half of the fields that 3:2 repeats are seen to."""
    said = ffmpeg("-i", path, "-vf idet -f null -", level="info").stderr.decode()
    counts = re.findall(r"Multi frame.*TFF: *(\d+) BFF: *(\d+) Progressive: *(\d+)", said)[-1]
    repeats = re.findall(r"Repeated Fields.*Top: *(\d+) Bottom: *(\d+)", said)[-1]
    if sum(map(int, repeats)) >= FIELDS / 10:
        return "film"
    return ("tff", "bff", "progressive")[int(np.argmax([int(count) for count in counts]))]


def wrong_frames(result: np.ndarray, stored: np.ndarray, pictures: np.ndarray, first: int) -> int:
    """Whole pictures that do not come out exactly woven, and frames woven from two pictures."""
    owners: dict[bytes, set[int]] = {}
    for field, picture in enumerate(pictures):
        owners.setdefault(stored[field // 2, (field + first) % 2:HEIGHT:2].tobytes(),
                          set()).add(int(picture))
    missing = {int(picture) for picture, count in Counter(pictures).items() if count > 1}
    combed = 0
    for frame in result:
        top, bottom = (owners.get(frame[parity:HEIGHT:2].tobytes(), set()) for parity in (0, 1))
        missing -= top & bottom
        combed += bool(top and bottom and not top & bottom)
    return len(missing) + combed


def recovered(stored: np.ndarray, work: Path) -> np.ndarray:
    stored.tofile(work / "decoded")
    line = (
        f"gst-launch-1.0 -q filesrc location=decoded ! rawvideoparse width={WIDTH} height={HEIGHT} "
        "framerate=30000/1001 interlaced=true top-field-first=true "
        "! linedouble tff=detect output=film ! fdsink"
    )
    return frames_of(subprocess.check_output(line.split(), cwd=work))


def measure(clips: list[Path], work: Path) -> dict[tuple[str, str], Counter[str]]:
    rows: dict[tuple[str, str], Counter[str]] = {}
    for path in clips:
        # Cropped where it is large enough, so that its finest detail stays.
        clip = decoded(
            path,
            f"trim=end_frame={FIELDS},scale='max(iw,{WIDTH})':'max(ih,{HEIGHT})',"
            f"crop={WIDTH}:{HEIGHT}"
        )
        for (name, (truth, pictures,
                    first)), noisy, codec in itertools.product(SCANS.items(), (False, True),
                                                               CODECS):
            store(clip, pictures, first, noisy).tofile(work / "raw")
            file = work / "case.avi"
            ffmpeg(RAW, work / "raw", f"-vf setfield=tff {CODECS[codec]}", file)
            found = json.loads(subprocess.check_output(["scanline", "inspect", "--json",
                                                        file]))["scan"]
            case = Counter(cases=1, ours=found == truth,
                           idet=idet(file) == truth.replace("shifted", "tff"))
            if truth == "film":
                stored = decoded(file)
                peer = decoded(file, f"fieldmatch=order={('tff', 'bff')[first]},decimate")
                case.update(
                    pictures=len(set(pictures)),
                    ours_wrong=wrong_frames(recovered(stored, work), stored, pictures, first),
                    peer_wrong=wrong_frames(peer, stored, pictures, first))
            source = f"{'tape noise' if noisy else 'clean'}, {codec}"
            if found != truth or case["ours_wrong"]:
                print(f"{path.stem}, {name}, {source}: {found}; {case['ours_wrong']} wrong frames",
                      flush=True)
            for key in (("0", name), ("1", source), ("2", "All")):
                rows.setdefault(key, Counter()).update(case)
    return rows


def small(path: Path, filters: str = "null") -> np.ndarray:
    raw = ffmpeg("-i", path, f"-fps_mode passthrough -vf {filters},extractplanes=y -f rawvideo -")
    return np.frombuffer(raw.stdout, np.uint8).reshape(-1, *RECORDED_SIZE)[:, :, ::4].astype(int)


def out_of_order(result: np.ndarray, pictures: np.ndarray) -> int:
    """Pictures that are lost, and frames that are extra or out of place, but for two at each end.
    Each frame counts as the picture that it is nearest to."""
    shown = [int(np.square(pictures - frame).mean((1, 2)).argmin()) for frame in result]
    inner = range(2, len(pictures) - 2)
    shown = [picture for picture in shown if picture in inner]
    edits = difflib.SequenceMatcher(None, list(inner), shown, autojunk=False).get_opcodes()
    return sum(max(b - a, d - c) for kind, a, b, c, d in edits if kind != "equal")


def measure_recorders(clips: list[Path], work: Path) -> dict[str, Counter[str]]:
    rows: dict[str, Counter[str]] = {}
    original, file, out = work / "original.nut", work / "recorded.mkv", work / "out.y4m"
    for path, (name, (rate, filters, told)) in itertools.product(clips, RECORDERS.items()):
        ffmpeg(f"-r {rate} -i", path, "-an -frames:v 48 -pix_fmt yuv420p -c:v rawvideo",
               f"-s {RECORDED_SIZE[1]}x{RECORDED_SIZE[0]}", original)
        pictures = small(original)
        blind = "mpdecimate" + (",bwdif=1:0" if WEAVE in filters else "")
        for recording in RECORDINGS:
            ffmpeg("-i", original, f"-vf {filters},setfield=prog,{recording}", file)
            subprocess.run(["scanline", "restore", "--quiet", "--force", "--denoise", "off",
                            "--quality", "fast", file, out], check=True)
            case = Counter(pictures=len(pictures) - 4, ours=out_of_order(small(out), pictures),
                           told=out_of_order(small(file, told), pictures),
                           blind=out_of_order(small(file, blind), pictures))
            if case["ours"]:
                print(f"{path.stem}, {name}, {recording}: {case['ours']} wrong frames", flush=True)
            rows.setdefault(name, Counter()).update(case)
    return rows


def print_recorders(rows: dict[str, Counter[str]]) -> None:
    print("\n| Stored as | Pictures | Wrong: ours | decimate, fieldmatch | mpdecimate |\n"
          "|---|--:|--:|--:|--:|")
    total: Counter[str] = sum(rows.values(), Counter())
    for name, row in [*rows.items(), ("All", total)]:
        print(f"| {name} | {row['pictures']} | {row['ours']} | {row['told']} | {row['blind']} |")


def print_scans(rows: dict[tuple[str, str], Counter[str]]) -> None:
    print(
        "\n| | Cases | Right: ours | idet | Film pictures | Wrong: ours | fieldmatch,decimate |\n"
        "|---|--:|--:|--:|--:|--:|--:|"
    )
    for (_, name), row in sorted(rows.items(), key=lambda item: item[0][0]):
        film = [
            row[key] if row["pictures"] else "" for key in ("pictures", "ours_wrong", "peer_wrong")
        ]
        print("| " + " | ".join(map(str, [name, row["cases"], row["ours"], row["idet"], *film])) +
              " |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clips", type=Path, nargs="+", metavar="CLIPS")
    parser.add_argument("--only", choices=("scans", "recorders"), help="one of the two tables")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        if args.only != "recorders":
            print_scans(measure(args.clips, Path(work)))
        if args.only != "scans":
            print_recorders(measure_recorders(args.clips, Path(work)))


if __name__ == "__main__":
    main()
