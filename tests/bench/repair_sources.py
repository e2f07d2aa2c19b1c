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


def streaked(clip: np.ndarray, seed: int) -> Damaged:
    """Six dropouts a field: stuck at white or black, fading, or noise. They have no colour."""
    random = np.random.default_rng(seed)
    whole = interlace(filmed(clip))
    frames = whole.copy()
    height, width = frames.shape[2:]
    for frame in frames:
        for _ in range(random.poisson(12)):
            top, left = random.integers(height), random.integers(width)
            rows, length = random.geometric(0.7), int(6 + random.exponential(50))
            part = frame[:, top:top + 2 * rows:2, left:left + length]
            kind = random.integers(4)
            cover = np.linspace(1, 0.1 if kind == 0 else 1, part.shape[-1])
            level = random.uniform(10, 240, part.shape[1:]) if kind == 3 else \
                random.uniform(10, 30) if kind == 2 else random.uniform(210, 245)
            part[0] += cover * (level - part[0])
            part[1:] += cover * (128 - part[1:])
    return Damaged(taped(whole, seed), taped(frames, seed), True)


def grainy(frames: np.ndarray, seed: int) -> np.ndarray:
    grain = np.random.default_rng(seed).standard_normal(frames[:, :1].shape, np.float32)
    return codes(frames + 2.5 * grain * np.array([1, 0, 0], np.float32)[:, None, None])


def dusty(clip: np.ndarray, seed: int) -> Damaged:
    """Twenty specks and hairs in each frame, each the trail of a short random walk."""
    random = np.random.default_rng(seed)
    frames = clip.astype(np.float32)
    for frame in frames:
        for _ in range(random.poisson(20)):
            hair = random.random() < 0.15
            angles = random.normal(0, 0.15 if hair else 1.5, 40 if hair else 6).cumsum()
            angles += random.uniform(0, 7)
            rows, columns = (48 + np.array([np.sin(angles), np.cos(angles)]).cumsum(1)).astype(int)
            trail = np.zeros((96, 96), np.float32)
            trail[rows, columns] = 1
            trail = ndimage.gaussian_filter(trail, 0.5 if hair else random.uniform(0.6, 2))
            cover = (2.5 * trail / trail.max() - 0.4).clip(0, random.uniform(0.6, 1))
            top, left = (random.integers(size - 96) for size in frame.shape[1:])
            part = frame[:, top:top + 96, left:left + 96]
            part[0] += cover * ((25 if random.random() < 0.65 else 225) - part[0])
            part[1:] += cover * (128 - part[1:])
    return Damaged(grainy(clip, seed), grainy(frames, seed), False)


def flickering(clip: np.ndarray, seed: int) -> Damaged:
    """The gain changes by 4%, and by less across the frame and towards its corners."""
    gain, across, down, corners = np.random.default_rng(seed).normal(size=(4, len(clip), 1, 1))
    y, x = np.meshgrid(*(np.linspace(-1, 1, size) for size in clip.shape[2:]), indexing="ij")
    light = 0.04 * gain + 0.015 * (across * x + down * y + corners * (x * x + y * y - 2 / 3))
    frames = clip.astype(np.float32)
    frames[:, 0] = 16 + (frames[:, 0] - 16) * (1 + light - light.mean(0))
    return Damaged(grainy(clip, seed), grainy(frames, seed), False)
