"""The pictures and clips that scenes are made from, as Y, Cb, Cr in 8-bit codes."""

import importlib.util
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch

# Sample data of Debian's python3-skimage and python3-imageio.
PACKAGED = {
    "skimage": ("data", ["astronaut.png", "brick.png", "camera.png", "chelsea.png", "coffee.png",
                         "grass.png", "gravel.png", "motorcycle_left.png", "page.png",
                         "rocket.jpg", "ihc.png", "text.png", "color.png"]),
    "imageio": ("resources/images", ["cockatoo.mp4", "realshort.mp4"]),
}
MOST_FRAMES = 120


@dataclass
class Media:
    stills: list[torch.Tensor]  # [component, y, x], float
    clips: list[torch.Tensor]  # [frame, component, y, x], uint8


def decode(path: Path) -> torch.Tensor:
    probe = ["ffprobe", "-v", "error", "-select_streams", "v:0", "-show_entries",
             "stream=width,height", "-of", "csv=p=0", f"file:{path}"]
    width, height = map(int, subprocess.check_output(probe, text=True).split(",")[:2])
    raw = subprocess.check_output(
        ["ffmpeg", "-nostdin", "-v", "error", "-i", f"file:{path}", "-frames:v", str(MOST_FRAMES),
         "-pix_fmt", "yuv444p", "-f", "rawvideo", "-"])
    return torch.from_numpy(np.frombuffer(raw, np.uint8).reshape(-1, 3, height, width).copy())


def load(folder: Path) -> Media:
    paths = sorted(path for path in folder.iterdir() if path.is_file())
    for package, (inside, names) in PACKAGED.items():
        spec = importlib.util.find_spec(package)
        if spec is None or spec.origin is None:
            raise SystemExit(f"python3-{package} is not installed")
        paths += [Path(spec.origin).parent / inside / name for name in names]
    decoded = [decode(path) for path in paths]
    return Media([frames[0].float() for frames in decoded if len(frames) == 1],
                 [frames for frames in decoded if len(frames) > 1])
