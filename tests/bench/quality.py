"""Picture quality: each job spoils a clip in its own way, and scores what is made of that."""

from pathlib import Path
from typing import Callable

import numpy as np

from media import interlace, read_clip, through_ffmpeg, through_gst

FRAMES = 16
BLURS = (0.6, 1.0, 1.5)
Score = tuple[float, float]


def psnr(truth: np.ndarray, result: np.ndarray) -> Score:
    """Luma and chroma: the mean over frames, each held to 60 dB, less the first and last."""
    squares = (truth.astype(np.float32) - result)[1:-1, :, 8:-8, 24:-24] ** 2
    errors = [squares[:, 0].mean((1, 2)), squares[:, 1:].mean((1, 2, 3))]
    luma, chroma = (10 * np.log10(255**2 / np.maximum(error, 255**2 / 1e6)) for error in errors)
    return float(luma.mean()), float(chroma.mean())


def run(frames: np.ndarray, tool: str, interlaced: bool = False) -> np.ndarray:
    if tool.startswith("ffmpeg "):
        return through_ffmpeg(frames, "setfield=tff," * interlaced + tool.removeprefix("ffmpeg "))
    return through_gst(frames, tool, interlaced)


def deinterlace(clip: Path, tool: str) -> Score:
    truth = read_clip(clip, FRAMES)
    return psnr(truth, run(interlace(truth), tool, True)[:FRAMES])  # greedyh adds a frame.


def still(clip: Path, tool: str) -> Score:
    """Against the picture at the first field's instant."""
    truth = read_clip(clip, FRAMES)
    return psnr(truth[0::2], run(interlace(truth), tool, True))


def sharpen(clip: Path, tool: str) -> Score:
    truth = read_clip(clip, 6)
    scores = [psnr(truth, run(through_ffmpeg(truth, f"gblur={sigma}:steps=6"), tool))
              for sigma in BLURS]
    luma, chroma = np.mean(scores, 0)
    return luma, chroma


def round_trip(clip: Path, tool: str) -> Score:
    truth = read_clip(clip, 4)
    return psnr(truth, run(truth, tool))


def composite(system: str) -> Callable[[Path, str], Score]:
    size, rate = {"ntsc": ((760, 488), "30000/1001"), "pal": ((928, 576), "25/1")}[system]

    def score(clip: Path, tool: str) -> Score:
        truth = interlace(read_clip(clip, FRAMES, size))
        return psnr(truth, through_gst(truth, f"compositeenc system={system} ! {tool}", True, rate))
    return score
