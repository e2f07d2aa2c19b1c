#!/usr/bin/python3
"""Prints one table of quality and time, for the plugin and its peers. See docs/benchmarks.md."""

import argparse
import os
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np

import quality
from media import ROOT, write_scene
from timing import Source, Timer

HD, SD, UHD = Source(1920, 1080), Source(720, 576), Source(3840, 2160)
HD_FRAMES, SD_FRAMES = Source(1920, 1080, interlaced=False), Source(720, 576, interlaced=False)
NTSC, PAL = Source(760, 488, system="ntsc"), Source(928, 576, system="pal")


@dataclass
class Row:
    tool: str
    source: Source
    score: Callable[[Path, str], quality.Score] | None = None
    outputs: int = 1  # For each input frame.


ROWS = [
    Row("memory copy", HD),
    *(Row(tool, HD, quality.deinterlace, 2) for tool in [
        "ffmpeg bwdif=1", "ffmpeg w3fdif", "ffmpeg yadif=1", "deinterlace method=linear",
        "deinterlace method=greedyh", "linedouble method=five-tap", "linedouble lookahead=false",
        "linedouble"]),
    Row("linedouble", UHD, None, 2),
    Row("linedouble method=motion", SD, quality.deinterlace, 2),
    Row("linedouble method=motion", UHD, None, 2),
    *(Row(f"stillgroup method={method}", HD, quality.still)
      for method in ["interpolate", "triangle", "adaptive"]),
    *(Row(tool, HD_FRAMES, quality.sharpen)
      for tool in ["ffmpeg null", "ffmpeg unsharp", "ffmpeg cas", "adaptpeak"]),
    *(Row(f"gratingcam ! combsep mode={mode}", SD_FRAMES, quality.round_trip)
      for mode in ["comb", "3d"]),
    Row("colourdilute ! colourintensify", SD_FRAMES, quality.round_trip),
    *(Row(f"combsep mode={mode}", source, quality.composite(source.system))
      for source in (NTSC, PAL) for mode in ["comb", "2d", "3d"]),
    Row("adaptpeak ! linedouble", Source(1920, 1080, "v210"), None, 2),
    Row("adaptpeak ! combsep ! linedouble", PAL, None, 2),
]


def cells(row: Row, clips: list[Path], timer: Timer, unit: float) -> list[str]:
    scores = ["", ""]
    if row.score and clips:
        scores = [f"{mean:.2f}" for mean in np.mean([row.score(c, row.tool) for c in clips], 0)]
    two = ["", ""]
    if row.tool == "memory copy":
        seconds = timer.copy(row.source)
    elif row.tool == "ffmpeg bwdif=1":
        seconds = unit * row.outputs
    elif row.tool.startswith("ffmpeg "):
        seconds = timer.ffmpeg(row.source, row.tool.removeprefix("ffmpeg "))
    else:
        seconds = timer.gst(row.source, row.tool, 1)
        if not row.tool.startswith("deinterlace"):
            shared = timer.gst(row.source, row.tool, 2)
            frame_time = 1001 / 30000 if row.source.system == "ntsc" else 1 / 25
            two = [f"{seconds / shared:.2f}×", f"{frame_time / shared:.1f}×"]
    each = max(seconds, 0) / row.outputs
    times = [f"{1000 * each:.2f}", f"{each / unit:.2f}"]
    return [f"`{row.tool}`", *scores, str(row.source), *times, *two]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clips", type=Path, nargs="?",
                        help="a folder of progressive videos (the project's own scene)")
    parser.add_argument("--only", default="", help="a pattern for the rows to run")
    parser.add_argument("--seconds", type=float, default=1.5, help="to spend on each timing")
    parser.add_argument("--no-quality", action="store_true")
    args = parser.parse_args()
    os.environ.setdefault("GST_PLUGIN_PATH", str(ROOT / "build/gst"))
    with tempfile.TemporaryDirectory() as folder:
        if args.clips is None:
            clips = [write_scene(Path(folder) / "scene.y4m", 24)]
        elif not (clips := sorted(path for path in args.clips.glob("*") if path.is_file())):
            parser.error(f"there are no clips in {args.clips}")
        timer = Timer(clips[0], Path(folder), args.seconds)
        unit = float(np.median([timer.ffmpeg(HD, "bwdif=1") for _ in range(3)])) / 2
        print("| Tool | Luma dB | Chroma dB | Timed on | ms | Units | 2 threads | Real time |")
        print("|---|--:|--:|---|--:|--:|--:|--:|")
        for row in ROWS:
            if re.search(args.only, f"{row.tool} {row.source}"):
                values = cells(row, [] if args.no_quality else clips, timer, unit)
                print("| " + " | ".join(values) + " |", flush=True)


if __name__ == "__main__":
    main()
