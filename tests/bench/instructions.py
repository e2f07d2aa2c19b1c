#!/usr/bin/python3
"""Counts the instructions that a frame takes with AVX2, under Valgrind. See docs/benchmarks.md."""

import argparse
import os
import re
import subprocess
import tempfile
from pathlib import Path

from media import ROOT, ffmpeg

LENGTHS = (4, 6)  # In input frames. Their difference leaves out the start and the end.
# Size, format, whether interlaced, and the element.
ROWS = [
    ((1920, 1080), "i420", True, "linedouble method=quick"),
    ((1920, 1080), "i420", True, "linedouble"),
    ((1920, 1080), "i422-10le", True, "linedouble"),
    ((720, 576), "i420", True, "linedouble method=motion"),
    ((720, 576), "i422-10le", True, "linedouble method=motion"),
    ((1920, 1080), "i420", True, "adaptpeak"),
    ((1920, 1080), "i422-10le", True, "adaptpeak"),
    ((720, 576), "i420", False, "motionclean"),
]
PIXEL_FORMATS = {"i420": "yuv420p", "y42b": "yuv422p", "i422-10le": "yuv422p10le"}
# Highway 1.0 measures its timer as it loads, with an instruction that Valgrind 3.19 lacks.
NO_TIMER = "namespace hwy::platform { unsigned long TimerResolution() { return 1; } }"


class Counter:
    def __init__(self, clip: Path, folder: Path):
        self.clip, self.folder = clip, folder
        subprocess.run(["c++", "-shared", "-fPIC", "-xc++", "-", "-o", folder / "no-timer.so"],
                       input=NO_TIMER, text=True, check=True)

    def per_frame(self, command: str, size: tuple[int, int], form: str, interlaced: bool,
                  lengths: tuple[int, int] = LENGTHS) -> float:
        """`command` reads the file `in`; {bytes} is the size of a frame."""
        counts = []
        for frames in lengths:
            raw = ffmpeg("-stream_loop", 2 * frames, "-i", f"file:{self.clip}", "-frames:v", frames,
                         "-vf", "scale=%d:%d,noise=alls=4:allf=t" % size
                         + ",tinterlace=interleave_top" * interlaced, "-fps_mode", "passthrough",
                         "-pix_fmt", PIXEL_FORMATS[form], "-f", "rawvideo", "-")
            (self.folder / "in").write_bytes(raw)
            subprocess.run(["valgrind", "--tool=cachegrind", "--cache-sim=no",
                            "--cachegrind-out-file=counts",
                            *command.format(bytes=len(raw) // frames).split()],
                           env={**os.environ, "LD_PRELOAD": "./no-timer.so"}, cwd=self.folder,
                           check=True, capture_output=True)
            counts.append(int((self.folder / "counts").read_text().split("summary:")[1]))
        return (counts[1] - counts[0]) / (lengths[1] - lengths[0])

    def bwdif(self) -> float:
        command = ("ffmpeg -nostdin -threads 1 -filter_threads 1 -f rawvideo -s 1920x1080 -i in "
                   "-vf setfield=tff,%s -f null -")
        with_it, without = (self.per_frame(command % name, (1920, 1080), "i420", True)
                            for name in ("bwdif=1", "null"))
        return (with_it - without) / 2

    def element(self, size: tuple[int, int], form: str, interlaced: bool, element: str) -> float:
        command = ("gst-launch-1.0 filesrc location=in blocksize={bytes} ! rawvideoparse "
                   f"format={form} width={size[0]} height={size[1]} interlaced={interlaced} "
                   f"top-field-first=true ! {element} n-threads=1 ! fakesink")
        outputs = 2 if element.startswith("linedouble") else 1
        return self.per_frame(command, size, form, interlaced) / outputs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clip", type=Path, help="a progressive video")
    parser.add_argument("--only", default="", help="a pattern for the elements to run")
    args = parser.parse_args()
    os.environ.setdefault("GST_PLUGIN_PATH", str(ROOT / "build/gst"))
    # The registry is brought up to date here, where it is not counted.
    subprocess.run(["gst-inspect-1.0", "scanline"], check=True, capture_output=True)
    with tempfile.TemporaryDirectory() as folder:
        counter = Counter(args.clip, Path(folder))
        unit = counter.bwdif()
        print("| Tool | Counted on | Millions | Units |\n|---|---|--:|--:|")
        print(f"| `ffmpeg bwdif=1` | 1080i I420 | {unit / 1e6:.1f} | 1.00 |")
        for size, form, interlaced, element in ROWS:
            if re.search(args.only, element):
                count = counter.element(size, form, interlaced, element)
                name = f"{size[1]}{'pi'[interlaced]} {form.upper().replace('-', '_')}"
                print(f"| `{element}` | {name} | {count / 1e6:.1f} | {count / unit:.2f} |",
                      flush=True)


if __name__ == "__main__":
    main()
