#!/usr/bin/python3
"""Prints the quality and the cost of colourfocus, learnt peaking and upscale, beside their peers.

See docs/benchmarks.md.
"""

import argparse
import os
import re
import shlex
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter1d

from instructions import Counter
from media import ROOT, choose_clips, ffmpeg, read_clip
from quality import Score, psnr, run
from worn_sources import Worn, codes, gaussian_noise

SIZE, FRAMES = (720, 480), 8
LATE, LOW = 3, 1  # Of the deck's colour. ffmpeg is told them, and the elements are not.
TOOLS = {
    "deck": ["ffmpeg null",
             f"ffmpeg chromashift=cbh=-{LATE}:crh=-{LATE}:cbv=-{LOW}:crv=-{LOW},unsharp=7:3:0.3",
             "adaptpeak", "colourfocus method=shift ! adaptpeak control=learnt fast=true",
             "colourfocus ! adaptpeak control=learnt"],
    "half": ["ffmpeg scale=%d:%d:flags=lanczos" % SIZE, "videoscale method=lanczos", "upscale"],
}
COUNTED = ["colourfocus", "colourfocus method=shift", "adaptpeak control=learnt",
           "adaptpeak control=learnt fast=true"]
LARGE = [(1440, 1080), (1920, 1080)]


def deck(clip: np.ndarray) -> Worn:
    """A tape once it is deinterlaced and cleaned: soft luma with halos; late, smeared colour."""
    truth = gaussian_filter1d(clip.astype(np.float32), 0.7, -2)
    luma = gaussian_filter1d(truth[:, :1], 1.2)
    luma += 0.3 * (luma - gaussian_filter1d(luma, 2))
    colour = gaussian_filter1d(gaussian_filter1d(truth[:, 1:], 4.5), 1, -2)
    worn = np.concatenate([luma, np.roll(colour, (LOW, LATE), (-2, -1))], 1)
    return Worn(codes(truth), codes(worn + 0.7 * gaussian_noise(worn.shape)))


def resized(frames: np.ndarray, tool: str, size: tuple[int, int]) -> np.ndarray:
    height, width = frames.shape[2:]
    if tool.startswith("ffmpeg "):
        raw = ffmpeg("-f", "rawvideo", "-pix_fmt", "yuv444p", "-s", f"{width}x{height}", "-i", "-",
                     "-vf", tool.removeprefix("ffmpeg "), "-f", "rawvideo", "-",
                     feed=frames.tobytes())
    else:
        launch = (f"fdsrc ! rawvideoparse format=y444 width={width} height={height} ! {tool} ! "
                  f"video/x-raw,width={size[0]},height={size[1]} ! fdsink")
        raw = subprocess.check_output(["gst-launch-1.0", "-q", *shlex.split(launch)],
                                      input=frames.tobytes())
    return np.frombuffer(raw, np.uint8).reshape(-1, 3, size[1], size[0])


def halved(clip: np.ndarray) -> np.ndarray:
    height, width = clip.shape[2] // 2, clip.shape[3] // 2
    return resized(clip, f"ffmpeg scale={width}:{height}:flags=area", (width, height))


def scores(path: Path, source: str, tools: list[str]) -> list[Score]:
    clip = read_clip(path, FRAMES, SIZE)
    if source == "half":
        return [psnr(clip, resized(halved(clip), tool, SIZE)) for tool in tools]
    worn = deck(clip)
    return [psnr(worn.truth, run(worn.frames, tool)) for tool in tools]


def print_costs(clip: Path, folder: Path) -> None:
    """The mean over 32 frames, since the meters read one in that many."""
    subprocess.run(["gst-inspect-1.0", "scanline"], check=True, capture_output=True)
    worn = folder / "worn.y4m"
    ffmpeg("-f", "rawvideo", "-pix_fmt", "yuv444p", "-s", "%dx%d" % SIZE, "-i", "-", worn,
           feed=deck(read_clip(clip, FRAMES, SIZE)).frames.tobytes())
    counter = Counter(worn, folder)

    def gst(element: str, form: str, lengths: tuple[int, int]) -> float:
        command = ("gst-launch-1.0 filesrc location=in blocksize={bytes} ! rawvideoparse "
                   f"format={form} width={SIZE[0]} height={SIZE[1]} ! {element} ! fakesink")
        return counter.per_frame(command, SIZE, form, False, lengths) / 1e6

    print("\n| Tool | Counted on | Millions of instructions |\n|---|---|--:|")
    for element in COUNTED:
        print(f"| `{element}` | 480p Y42B | "
              f"{gst(element + ' n-threads=1', 'y42b', (17, 49)):.1f} |")
    for width, height in LARGE:
        peer = ("ffmpeg -nostdin -threads 1 -filter_threads 1 -f rawvideo -s %dx%d -i in " % SIZE +
                f"-vf scale={width}:{height}:flags=lanczos -f null -")
        element = f"upscale width={width} height={height}"
        print(f"| `ffmpeg scale={width}:{height}:flags=lanczos` | 480p I420 | "
              f"{counter.per_frame(peer, SIZE, 'i420', False) / 1e6:.1f} |")
        print(f"| `{element}` | 480p I420 | {gst(element + ' n-threads=1', 'i420', (2, 4)):.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clips", type=Path, nargs="?",
                        help="a folder of progressive videos (the project's own scene)")
    parser.add_argument("--only", default="", help="a pattern for the rows to run")
    parser.add_argument("--instructions", action="store_true",
                        help="count them too, on the first clip, with Valgrind")
    args = parser.parse_args()
    os.environ.setdefault("GST_PLUGIN_PATH", str(ROOT / "build/gst"))
    with tempfile.TemporaryDirectory() as folder:
        clips = choose_clips(parser, args.clips, Path(folder), FRAMES)
        print("| Source | Tool | Luma dB | Chroma dB |\n|---|---|--:|--:|")
        for source, tools in TOOLS.items():
            if chosen := [tool for tool in tools if re.search(args.only, f"{source} {tool}")]:
                means = np.mean([scores(clip, source, chosen) for clip in clips], 0)
                for tool, (luma, chroma) in zip(chosen, means):
                    print(f"| {source} | `{tool}` | {luma:.2f} | {chroma:.2f} |", flush=True)
        if args.instructions:
            print_costs(clips[0], Path(folder))


if __name__ == "__main__":
    main()
