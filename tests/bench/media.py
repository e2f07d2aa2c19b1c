"""Raw pictures through ffmpeg and gst-launch-1.0, as arrays of [frame, plane, y, x]."""

import argparse
import shlex
import subprocess
import tempfile
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]


def ffmpeg(*arguments: object, feed: bytes | None = None) -> bytes:
    command = ["ffmpeg", "-v", "error", "-y", *map(str, arguments)]
    return subprocess.run(command, input=feed or b"", stdout=subprocess.PIPE, check=True).stdout


def write_scene(path: Path, frames: int) -> Path:
    path.write_bytes(subprocess.check_output([ROOT / "pipelines/lib/scene.py", str(frames)]))
    return path


def choose_clips(parser: argparse.ArgumentParser, given: Path | None, scratch: Path,
                 frames: int) -> list[Path]:
    """The files in the given folder, or with none the project's own scene."""
    if given is None:
        return [write_scene(scratch / "scene.y4m", frames)]
    if not (clips := sorted(filter(Path.is_file, given.glob("*")))):
        parser.error(f"there are no clips in {given}")
    return clips


def read_clip(path: Path, frames: int, size: tuple[int, int] | None = None) -> np.ndarray:
    """8-bit 4:4:4, each frame once whatever its timestamp. A short clip is repeated."""
    if size is None:
        probe = ["ffprobe", "-v", "error", "-select_streams", "v:0", "-show_entries",
                 "stream=width,height", "-of", "csv=p=0", f"file:{path}"]
        width, height = map(int, subprocess.check_output(probe, text=True).split(",")[:2])
        size, fit = (width // 8 * 8, height // 4 * 4), "crop=%d:%d:0:0"
    else:
        fit = "scale=%d:%d"
    raw = ffmpeg("-i", f"file:{path}", "-frames:v", frames, "-fps_mode", "passthrough",
                 "-vf", fit % size, "-pix_fmt", "yuv444p", "-f", "rawvideo", "-")
    clip = np.frombuffer(raw, np.uint8).reshape(-1, 3, size[1], size[0])
    return clip[np.arange(frames) % len(clip)]


def interlace(frames: np.ndarray) -> np.ndarray:
    woven = frames[0::2].copy()
    woven[:, :, 1::2] = frames[1::2, :, 1::2]
    return woven


def through_ffmpeg(frames: np.ndarray, filters: str) -> np.ndarray:
    raw = ffmpeg("-f", "rawvideo", "-pix_fmt", "yuv444p", "-s", "%dx%d" % frames.shape[:1:-1],
                 "-i", "-", "-vf", filters, "-f", "rawvideo", "-", feed=frames.tobytes())
    return np.frombuffer(raw, np.uint8).reshape(-1, *frames.shape[1:])


def through_gst(frames: np.ndarray, chain: str, interlaced: bool = False, rate: str = "25/1",
                out_format: str = "Y444") -> np.ndarray:
    """The chain must keep the picture's size."""
    height, width = frames.shape[2:]
    with tempfile.TemporaryDirectory() as folder:
        frames.tofile(f"{folder}/in")
        launch = (f"filesrc location=in ! rawvideoparse format=y444 width={width} height={height} "
                  f"framerate={rate} interlaced={interlaced} top-field-first=true "
                  f"colorimetry=bt601 ! {chain} ! video/x-raw,format={out_format} "
                  "! filesink location=out")
        subprocess.run(["gst-launch-1.0", "-q", *shlex.split(launch)], cwd=folder, check=True)
        if out_format == "GRAY16_LE":
            return np.fromfile(f"{folder}/out", "<u2").reshape(-1, 1, height, width)
        return np.fromfile(f"{folder}/out", np.uint8).reshape(-1, 3, height, width)
