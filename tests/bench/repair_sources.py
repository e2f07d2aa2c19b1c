"""What a worn deck or an old print does to a clip of [frame, plane, y, x] in 8-bit 4:4:4."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from media import interlace
from worn_sources import codes, filmed

BLACK = np.array([16, 128, 128], np.float32)[:, None, None]


@dataclass
class Damaged:
    truth: np.ndarray  # With the same softness and noise, and without the fault.
    frames: np.ndarray
    interlaced: bool


def taped(frames: np.ndarray, seed: int) -> np.ndarray:
    """Soft and noisy. One seed gives one noise."""
    random = np.random.default_rng(seed)
    noisy = frames + random.uniform(3, 7) * random.standard_normal(frames.shape, np.float32)
    luma = ndimage.gaussian_filter1d(noisy[:, :1], random.uniform(0.8, 1.4))
    return codes(np.concatenate([luma, ndimage.uniform_filter1d(noisy[:, 1:], 13)], 1))


def line_errors(random: np.random.Generator, fields: int, lines: int) -> np.ndarray:
    """[field, line], about 1 in size: a random walk, a drum's hum, and a bend at the top."""
    likeness, line = random.uniform(0.85, 0.98), np.arange(lines)
    steps = random.standard_normal((fields, lines + 200)) * np.sqrt(1 - likeness**2)
    walk = signal.lfilter([1], [1, -likeness], steps)[:, 200:]
    hum = np.sin(line / random.uniform(4, 20) + random.uniform(0, 7, (fields, 1)))
    bend = random.normal(random.uniform(-1, 1), 2, (fields, 1)) * np.exp(
        -line / random.uniform(6, 25))
    return np.asarray(0.9 * walk + random.uniform(0, 0.7) * hum + bend)


def wobbling(clip: np.ndarray, seed: int, size: float, bars: bool = True,
             stretch: float = 0) -> Damaged:
    random = np.random.default_rng(seed)
    frames = interlace(filmed(clip))
    count, _, height, width = frames.shape
    if bars:
        frames[..., :random.integers(6, 14)] = frames[..., -random.integers(6, 14):] = BLACK
    truth = taped(frames, seed)
    middle, ends = (line_errors(random, 2 * count, height // 2).reshape(count, 2, -1)
                    .swapaxes(1, 2).reshape(count, height, 1) for _ in range(2))
    places = np.arange(width) - size * middle - stretch * ends * np.linspace(-0.5, 0.5, width)
    moved = np.empty_like(truth)
    for index, place in enumerate(places.astype(np.float32)):
        whole = np.floor(place).astype(int)
        total, weights = np.zeros(truth.shape[1:], np.float32), np.zeros_like(place)
        for tap in range(-3, 5):
            away = (place - whole - tap).astype(np.float32)
            weight = np.sinc(away) * np.sinc(away / 4)
            weights += weight
            total += weight * np.take_along_axis(
                truth[index], (whole + tap).clip(0, width - 1)[None], -1)
        moved[index] = codes(total / weights)
    return Damaged(truth, moved, True)
