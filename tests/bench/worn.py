#!/usr/bin/python3
"""Prints the quality of the plugin and its peers on worn sources. See docs/benchmarks.md."""

import argparse
import functools
import os
import re
import tempfile
from pathlib import Path
from typing import Callable

import numpy as np

import worn_sources
from media import ROOT, choose_clips, interlace, read_clip, through_gst
from quality import FRAMES, Score, psnr, run
from worn_sources import Worn

FFT = "fftdnoiz=prev=1:next=1:sigma="
DOUBLED = ["linedouble method=motion", "linedouble method=motion ! motionclean"]
# Each peer has the setting that suits its row best.
SOURCES: dict[str, tuple[Callable[[np.ndarray], Worn], list[str]]] = {
    "clean": (functools.partial(worn_sources.white, sigma=0), ["motionclean"]),
    "light": (functools.partial(worn_sources.white, sigma=4),
              ["ffmpeg null", "ffmpeg hqdn3d=6", f"ffmpeg {FFT}4", "motionclean lookahead=false",
               "motionclean radius=1", "motionclean"]),
    "heavy": (functools.partial(worn_sources.white, sigma=12),
              ["ffmpeg null", "ffmpeg hqdn3d=20", "ffmpeg nlmeans=s=7:p=5:r=9", f"ffmpeg {FFT}50",
               "motionclean"]),
    "tape": (worn_sources.tape, ["ffmpeg bwdif=1", f"ffmpeg bwdif=1,{FFT}8", *DOUBLED]),
    "dvd": (worn_sources.dvd, ["ffmpeg bwdif=1", *DOUBLED]),
}
DISC_TOOLS = ["combsep", "combsep ! motionclean"]
DISC_NOISE = 4 / 219  # Of the range from black to white.


def picture_scores(clip: Path, source: str, tools: list[str]) -> list[Score]:
    worn = SOURCES[source][0](read_clip(clip, FRAMES))
    return [psnr(worn.truth, run(worn.frames, tool, worn.interlaced)) for tool in tools]


def disc_scores(clip: Path, _source: str, tools: list[str]) -> list[Score]:
    truth = interlace(read_clip(clip, FRAMES, (928, 576)))
    sent = f"compositeenc system=pal noise={DISC_NOISE}"
    return [psnr(truth, through_gst(truth, f"{sent} ! {tool}", True)) for tool in tools]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clips", type=Path, nargs="?",
                        help="a folder of progressive videos (the project's own scene)")
    parser.add_argument("--only", default="", help="a pattern for the rows to run")
    args = parser.parse_args()
    os.environ.setdefault("GST_PLUGIN_PATH", str(ROOT / "build/gst"))
    jobs = [(source, tools, picture_scores) for source, (_, tools) in SOURCES.items()]
    with tempfile.TemporaryDirectory() as folder:
        clips = choose_clips(parser, args.clips, Path(folder), FRAMES)
        print("| Source | Tool | Luma dB | Chroma dB |\n|---|---|--:|--:|")
        for source, tools, scores in [*jobs, ("disc", DISC_TOOLS, disc_scores)]:
            if chosen := [tool for tool in tools if re.search(args.only, f"{source} {tool}")]:
                means = np.mean([scores(clip, source, chosen) for clip in clips], 0)
                for tool, (luma, chroma) in zip(chosen, means):
                    print(f"| {source} | `{tool}` | {luma:.2f} | {chroma:.2f} |", flush=True)


if __name__ == "__main__":
    main()
