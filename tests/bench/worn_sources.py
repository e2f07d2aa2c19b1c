"""What a camera, a tape, a DVD or a disc does to a clip of [frame, plane, y, x] in 8-bit 4:4:4."""

import tempfile
from dataclasses import dataclass

import numpy as np

from media import ffmpeg, interlace


@dataclass
class Worn:
    truth: np.ndarray  # After the filters, and before the noise or the compression.
    frames: np.ndarray
    interlaced: bool = False


def codes(values: np.ndarray) -> np.ndarray:
    return np.asarray(np.rint(values).clip(0, 255), np.uint8)


def blurred(values: np.ndarray, sigma: float, axis: int) -> np.ndarray:
    place = np.arange(values.shape[axis], dtype=np.float32)
    matrix = np.exp(-0.5 * ((place[:, None] - place) / sigma) ** 2)
    matrix /= matrix.sum(0)
    return np.asarray(values @ matrix if axis == -1 else matrix.T @ values)


def gaussian_noise(shape: tuple[int, ...]) -> np.ndarray:
    return np.random.default_rng(7).standard_normal(shape, np.float32)


def filmed(clip: np.ndarray) -> np.ndarray:
    """An interlaced camera softens its picture vertically, against flicker."""
    return blurred(clip, 0.7, -2)


def white(clip: np.ndarray, sigma: float) -> Worn:
    return Worn(clip, codes(clip + sigma * gaussian_noise(clip.shape)))


def tape(clip: np.ndarray) -> Worn:
    """Half the luma's bandwidth and a tenth of the colour's, with noise just as narrow."""
    def narrowed(values: np.ndarray) -> np.ndarray:
        return np.concatenate([blurred(values[:, :1], 1.1, -1), blurred(values[:, 1:], 4.5, -1)], 1)

    truth = narrowed(filmed(clip))
    noise = narrowed(gaussian_noise(truth[::2].shape))
    noise *= np.array([3, 1.5, 1.5])[:, None, None] / noise.std((0, 2, 3), keepdims=True)
    return Worn(codes(truth), codes(interlace(truth) + noise), True)


def dvd(clip: np.ndarray) -> Worn:
    truth = codes(filmed(clip))
    woven = interlace(truth)
    with tempfile.TemporaryDirectory() as folder:
        ffmpeg("-f", "rawvideo", "-pix_fmt", "yuv444p", "-s", "%dx%d" % clip.shape[:1:-1],
               "-i", "-", "-vf", "setfield=tff,scale=interl=1,format=yuv420p", "-c:v", "mpeg2video",
               "-q:v", 4, "-g", 15, "-bf", 2, "-flags", "+ildct+ilme+bitexact", "-threads", 1,
               f"{folder}/dvd.m2v", feed=woven.tobytes())
        raw = ffmpeg("-i", f"{folder}/dvd.m2v", "-fps_mode", "passthrough", "-vf",
                     "scale=interl=1,format=yuv444p", "-f", "rawvideo", "-")
    return Worn(truth, np.frombuffer(raw, np.uint8).reshape(woven.shape), True)
