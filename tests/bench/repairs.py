#!/usr/bin/python3
"""Prints how well the repairs and their peers undo each fault. See docs/benchmarks.md."""

import argparse
import functools
import os
import re
import tempfile
from pathlib import Path
from typing import Callable

import numpy as np

import repair_sources
from media import ROOT, choose_clips, read_clip, through_ffmpeg, through_gst
from repair_sources import Damaged

FRAMES, SIZE = 24, (720, 480)
INSIDE = np.s_[2:-2, 0, 4:-4, 24:-24]
MARKED = 8  # Codes by which a fault must have changed a sample.
SOURCES: dict[str, tuple[Callable[[np.ndarray, int], Damaged], list[str]]] = {
    "jitter": (functools.partial(repair_sources.wobbling, size=1.2),
               ["linetbc fast=true", "linetbc"]),
    "slight jitter": (functools.partial(repair_sources.wobbling, size=0.3), ["linetbc"]),
    "jitter, no bars": (functools.partial(repair_sources.wobbling, size=1.2, bars=False),
                        ["linetbc"]),
    "dropouts": (repair_sources.streaked, ["ffmpeg tmedian", "spotclean"]),
    "dust": (repair_sources.dusty, ["ffmpeg tmedian", "spotclean"]),
    "flicker": (repair_sources.flickering, ["ffmpeg deflicker=size=9", "deflicker"]),
}


def treated(frames: np.ndarray, tool: str, interlaced: bool) -> np.ndarray:
    if not tool.startswith("ffmpeg "):
        return through_gst(frames, tool, interlaced)
    # tmedian gives nothing for the first and the last frame.
    padding = "tpad=1:1:clone:clone," if "tmedian" in tool else ""
    return through_ffmpeg(frames, padding + tool.removeprefix("ffmpeg "))[:len(frames)]


def decibels(errors: np.ndarray) -> float:
    """Up to 60, so that no one clip rules the mean."""
    return float(10 * np.log10(255**2 / max(np.square(errors).mean(), 255**2 / 1e6)))


def scores(damaged: Damaged, tool: str) -> tuple[float, float, float]:
    """Of all the luma, of the samples that the fault hit, and with no fault at all."""
    truth = damaged.truth[INSIDE].astype(np.float32)
    errors, harm = (treated(frames, tool, damaged.interlaced)[INSIDE] - truth
                    for frames in (damaged.frames, damaged.truth))
    hit = np.abs(damaged.frames[INSIDE] - truth) > MARKED
    return decibels(errors), decibels(errors[hit]) if hit.any() else 60, decibels(harm)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clips", type=Path, nargs="?",
                        help="a folder of progressive videos (the project's own scene)")
    parser.add_argument("--only", default="", help="a pattern for the sources to run")
    args = parser.parse_args()
    os.environ.setdefault("GST_PLUGIN_PATH", str(ROOT / "build/gst"))
    with tempfile.TemporaryDirectory() as folder:
        paths = choose_clips(parser, args.clips, Path(folder), FRAMES)
        clips = [read_clip(path, FRAMES, SIZE) for path in paths]
    print("| Fault | Tool | Luma dB | Where it hit | With no fault |\n|---|---|--:|--:|--:|")
    for source, (spoil, tools) in SOURCES.items():
        if not re.search(args.only, source):
            continue
        damaged = [spoil(clip, seed) for seed, clip in enumerate(clips)]
        for tool in ["ffmpeg null", *tools]:
            means = np.mean([scores(each, tool) for each in damaged], 0)
            print(f"| {source} | `{tool}` | " + " | ".join(f"{mean:.1f}" for mean in means) + " |",
                  flush=True)


if __name__ == "__main__":
    main()
