#!/usr/bin/python3
"""Times a whole job, worn 480i to MP4, beside ffmpeg. See docs/benchmarks.md."""

import argparse
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

import repair_sources
from media import ROOT, ffmpeg, read_clip, write_scene

PICTURES = 24
# The x264 preset that each quality uses.
PRESETS = {"best": "medium", "fast": "veryfast"}


def write_tape(clip: Path, path: Path, seconds: float) -> None:
    """The clip to and fro, with wobble, dropouts, bars and noise, as a capture card stores it."""
    pictures = read_clip(clip, PICTURES + 1, (720, 480))
    pictures = np.concatenate([pictures[:-1], pictures[:0:-1]])
    frames = repair_sources.wobbling(pictures, 1, 1.2).frames
    streaks = repair_sources.streaked(pictures, 1)
    frames = np.where(streaks.frames != streaks.truth, streaks.frames, frames)
    ffmpeg("-f", "rawvideo", "-pix_fmt", "yuv444p", "-s", "720x480", "-r", "30000/1001", "-i", "-",
           "-f", "lavfi", "-i", "anoisesrc=c=pink:r=48000:seed=1", "-t", seconds, "-ac", 2,
           "-vf", f"format=yuv422p,loop=-1:{len(frames)}", "-c:v", "huffyuv", "-c:a", "pcm_s16le",
           path, feed=frames.tobytes())


def seconds_of(command: list[object]) -> tuple[float, float]:
    """By the wall's clock, and of all the cores together."""
    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    start, before = time.monotonic(), used()
    subprocess.run(list(map(str, command)), check=True, stdin=subprocess.DEVNULL)
    return time.monotonic() - start, used() - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clip", type=Path, nargs="?", help="a video (the project's own scene)")
    parser.add_argument("--seconds", type=float, default=60, help="of tape")
    parser.add_argument("--program", default=ROOT / "build/pipelines/scanline/scanline")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        tape, result = Path(folder) / "tape.avi", Path(folder) / "out.mp4"
        write_tape(args.clip or write_scene(Path(folder) / "scene.y4m", PICTURES + 1), tape,
                   args.seconds)
        subprocess.run([args.program, "inspect", tape], check=True)
        print("| `--quality` | Seconds | CPU seconds | ffmpeg | Its CPU seconds | Ratio |")
        print("|---|--:|--:|--:|--:|--:|")
        for quality, preset in PRESETS.items():
            ours = seconds_of([args.program, "restore", "--quiet", "--force", "--quality", quality,
                               tape, result])
            peer = seconds_of(["ffmpeg", "-v", "error", "-y", "-i", tape, "-vf",
                               "bwdif=1:0,hqdn3d,format=yuv420p", "-crf", 17, "-preset", preset,
                               "-b:a", "192k", "-movflags", "+faststart", result])
            print(f"| {quality} | " + " | ".join(f"{each:.1f}" for each in (*ours, *peer)) +
                  f" | {ours[0] / peer[0]:.2f} |", flush=True)


if __name__ == "__main__":
    main()
