"""Interlaced frames as cameras, tapes and DVDs leave them, beside what they should have shown."""

import functools
import random
import subprocess

import numpy as np
import torch

from scenes import chance, log_uniform, resize

CHUNK = 100  # Scenes that are handled together.
QUANTISERS = (2, 3, 5, 8)


def gaussian(size: int, sigma: float) -> np.ndarray:
    """A matrix that blurs rows of this size from the right."""
    place = np.arange(size, dtype=np.float32)
    matrix = np.exp(-np.minimum(0.5 * ((place[:, None] - place) / sigma) ** 2, 40))
    return matrix / matrix.sum(0)


@functools.cache
def resizing(size: int, new_size: int) -> np.ndarray:
    """A matrix that scales rows, from the right."""
    return resize(torch.eye(size)[None, None], size, new_size)[0, 0].numpy()


def through_mpeg2(frames: np.ndarray, quantiser: int) -> np.ndarray:
    """[scene, 3 frames, y, x] of one component, each scene coded as an I, a B and a P picture."""
    size = "%dx%d" % frames.shape[:1:-1]
    start = ["ffmpeg", "-v", "error", "-threads", "1"]
    raw = ["-f", "rawvideo", "-pix_fmt", "yuv420p"]
    planar = np.pad(frames, ((0, 0), (0, 0), (0, frames.shape[2] // 2), (0, 0)))
    coded = subprocess.run(
        [*start, *raw, "-s", size, "-i", "-", "-vf", "setfield=tff", "-c:v", "mpeg2video",
         "-threads", "1", "-flags", "+ildct+ilme+bitexact+cgop", "-sc_threshold", "1000000000",
         "-g", "3", "-bf", "1", "-q:v", str(quantiser), "-f", "mpeg2video", "-"],
        input=planar.tobytes(), stdout=subprocess.PIPE, check=True).stdout
    decoded = subprocess.run([*start, "-flags", "+bitexact", "-f", "mpegvideo", "-i", "-",
                              "-fps_mode", "passthrough", *raw, "-"],
                             input=coded, stdout=subprocess.PIPE, check=True).stdout
    return np.frombuffer(decoded, np.uint8).reshape(planar.shape)[:, :, :frames.shape[2]]


def codes(values: np.ndarray) -> np.ndarray:
    return np.rint(values).clip(0, 255).astype(np.uint8)


def weave(truth: np.ndarray) -> np.ndarray:
    """[..., 6 times, y, x] to [..., 3 frames, y, x], top field first."""
    woven = truth[..., 0::2, :, :].copy()
    woven[..., 1::2, :] = truth[..., 1::2, 1::2, :]
    return woven


def soften_down(truth: np.ndarray) -> np.ndarray:
    """A camera's filter against twitter."""
    side = np.float32(random.choice([0, 0.1, 0.2, 0.25, 0.25]))
    rows = np.pad(truth, [(0, 0)] * (truth.ndim - 2) + [(1, 1), (0, 0)], "edge").astype(np.float32)
    return (1 - 2 * side) * rows[..., 1:-1, :] + side * (rows[..., :-2, :] + rows[..., 2:, :])


class Wear:
    def __init__(self) -> None:
        self.noise = np.random.randn(1 << 20).astype(np.float32)

    def tape(self, truth: np.ndarray, chroma: bool) -> tuple[np.ndarray, np.ndarray]:
        width = truth.shape[-1]
        truth = soften_down(truth)
        if chance(0.7):
            softness = log_uniform(1.5, 6) if chroma else log_uniform(0.5, 1.8)
            truth = truth @ gaussian(width, softness)
        woven = weave(truth)
        noise = self.noise[random.randrange(len(self.noise) - woven.size):][:woven.size]
        streak = gaussian(width, log_uniform(0.3, 6 if chroma else 2.5))
        level = log_uniform(0.7, 4 if chroma else 7) / np.linalg.norm(streak[:, width // 2])
        return codes(truth), codes(woven + noise.reshape(woven.shape) @ (streak * float(level)))

    def __call__(self, truth: np.ndarray, chroma: list[bool],
                 kind: str) -> tuple[np.ndarray, np.ndarray]:
        """[scene, plane, time, y, x] to the same as it should be seen, and its woven frames."""
        if kind == "clean":
            return truth, weave(truth)
        truth, woven = truth.copy(), weave(truth)
        half = len(truth) // 2
        for plane, is_chroma in enumerate(chroma):
            for scene in range(half):
                truth[scene, plane], woven[scene, plane] = self.tape(truth[scene, plane], is_chroma)
        for pictures in truth[half:]:
            pictures[:] = codes(soften_down(pictures))
        frames = weave(truth[half:])
        woven[half:] = through_mpeg2(frames.reshape(-1, *frames.shape[2:]),
                                     random.choice(QUANTISERS)).reshape(frames.shape)
        return truth, woven
