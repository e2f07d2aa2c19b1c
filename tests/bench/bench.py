#!/usr/bin/python3
"""Prints tables of time and quality, for the plugin and its peers. See docs/benchmarks.md."""

import argparse
import multiprocessing
import os
import re
import shlex
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np

import quality
from media import ROOT, choose_clips
from timing import ROUNDS, Source, Timer, hold_to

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
        "deinterlace method=greedyh", "deinterlace method=yadif", "linedouble method=five-tap",
        "linedouble method=quick", "linedouble lookahead=false", "linedouble"]),
    Row("linedouble", Source(1920, 1080, "I422_10LE"), None, 2),
    Row("linedouble", UHD, None, 2),
    Row("linedouble method=motion", SD, quality.deinterlace, 2),
    Row("linedouble method=motion", Source(720, 576, "I422_10LE"), None, 2),
    Row("linedouble method=motion", HD, None, 2),
    Row("motionclean", SD_FRAMES),
    Row("linedouble method=motion ! motionclean", SD, None, 2),
    *(Row(f"stillgroup method={method}", HD, quality.still)
      for method in ["interpolate", "triangle", "adaptive"]),
    *(Row(tool, HD_FRAMES, quality.sharpen)
      for tool in ["ffmpeg null", "ffmpeg unsharp", "ffmpeg cas", "adaptpeak"]),
    Row("adaptpeak", HD),
    Row("adaptpeak", Source(1920, 1080, "I422_10LE")),
    *(Row(f"gratingcam ! combsep mode={mode}", SD_FRAMES, quality.round_trip)
      for mode in ["comb", "3d"]),
    Row("colourdilute ! colourintensify", SD_FRAMES, quality.round_trip),
    *(Row(f"combsep mode={mode}", source, quality.composite(source.system))
      for source in (NTSC, PAL) for mode in ["comb", "2d", "3d"]),
    Row("adaptpeak ! linedouble", Source(1920, 1080, "v210"), None, 2),
    Row("adaptpeak ! combsep ! linedouble", PAL, None, 2),
]


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def version_of(ffmpeg: list[str]) -> str:
    banner = subprocess.check_output([*ffmpeg, "-version"], text=True)
    return ".".join(banner.split()[2].split(".")[:2])


def print_times(rows: list[Row], timer: Timer, ffmpegs: list[list[str]]) -> None:
    """The target is chosen as the plugin loads, so each has a process of its own."""
    def bwdif(program: list[str]) -> float:
        return min(timer.ffmpeg(program, HD, "bwdif=1") for _ in range(3))

    def show(tool: str, row: Row, seconds: float, *more: str) -> None:
        each = max(seconds, 0) / row.outputs
        print_row(f"`{tool}`", row.source, f"{1000 * each:.2f}", f"{each / unit:.2f}",
                  *(more or [""] * 3))

    def quickest(row: Row, *settings: tuple[ProcessPoolExecutor, int]) -> list[float]:
        """The settings take turns, so that a slow spell falls on them alike."""
        rounds = [[process.submit(timer.gst, row.source, row.tool, threads).result()
                   for process, threads in settings] for _ in range(ROUNDS)]
        return [min(times) for times in zip(*rounds)]

    unit = bwdif(ffmpegs[0]) / 2
    wide = "avx512bw" in Path("/proc/cpuinfo").read_text()
    spawn = multiprocessing.get_context("spawn")
    print("| Tool | Timed on | ms | Units | 2 threads | Real time | Units, AVX-512 |")
    print("|---|---|--:|--:|--:|--:|--:|")
    with (ProcessPoolExecutor(1, spawn, hold_to, ("avx2",)) as avx2,
          ProcessPoolExecutor(1, spawn, hold_to, ("avx512",)) as avx512):
        for row in rows:
            if row.tool == "memory copy":
                show(row.tool, row, timer.copy(row.source))
            elif row.tool == "ffmpeg bwdif=1":
                for program in ffmpegs:
                    show(f"ffmpeg {version_of(program)} bwdif=1", row,
                         2 * unit if program is ffmpegs[0] else bwdif(program))
            elif row.tool.startswith("ffmpeg "):
                filters = row.tool.removeprefix("ffmpeg ")
                for program in ffmpegs if filters != "null" else []:
                    show(f"ffmpeg {version_of(program)} {filters}", row,
                         timer.ffmpeg(program, row.source, filters))
            elif row.tool.startswith("deinterlace"):
                show(row.tool, row, quickest(row, (avx2, 1))[0])
            else:
                one, two, best = quickest(row, (avx2, 1), (avx2, 2), (avx512, 1))
                frame_time = 1001 / 30000 if row.source.system == "ntsc" else 1 / 25
                show(row.tool, row, one, f"{one / two:.2f}×", f"{frame_time / two:.1f}×",
                     f"{best / row.outputs / unit:.2f}" if wide else "")


def print_quality(rows: list[Row], clips: list[Path]) -> None:
    print("| Tool | Luma dB | Chroma dB |")
    print("|---|--:|--:|")
    for row in rows:
        if row.score:
            means = np.mean([row.score(clip, row.tool) for clip in clips], 0)
            system = f", {row.source.system.upper()}" if row.source.system else ""
            print_row(f"`{row.tool}`{system}", *(f"{mean:.2f}" for mean in means))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clips", type=Path, nargs="?",
                        help="a folder of progressive videos (the project's own scene)")
    parser.add_argument("--only", default="", help="a pattern for the rows to run")
    parser.add_argument("--seconds", type=float, default=1, help="to spend on each timing")
    parser.add_argument("--no-quality", action="store_true")
    parser.add_argument("--no-times", action="store_true")
    parser.add_argument("--other-ffmpeg", type=shlex.split, action="append", default=[],
                        metavar="COMMAND", help="time this one too, as 'chroot trixie ffmpeg'")
    args = parser.parse_args()
    os.environ.setdefault("GST_PLUGIN_PATH", str(ROOT / "build/gst"))
    rows = [row for row in ROWS if re.search(args.only, f"{row.tool} {row.source}")]
    with tempfile.TemporaryDirectory() as folder:
        clips = choose_clips(parser, args.clips, Path(folder), 24)
        if not args.no_times:
            print_times(rows, Timer(clips[0], Path(folder), args.seconds),
                        [["ffmpeg"], *args.other_ffmpeg])
            print()
        if not args.no_quality:
            print_quality(rows, clips)


if __name__ == "__main__":
    main()
