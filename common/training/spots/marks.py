"""Spots, and the scene's own small things that look like them. All change luma in place."""

import math
import random

import numpy as np
from scipy import ndimage

from scenes import chance, log_uniform


def lay(picture: np.ndarray, x: float, y: float, opacity: np.ndarray,
        level: float | np.ndarray) -> None:
    """With the top left of `opacity` at (x, y)."""
    left, top = math.floor(x), math.floor(y)
    part = picture[max(top, 0):max(top + len(opacity), 0),
                   max(left, 0):max(left + opacity.shape[1], 0)]
    if part.size:
        inside = np.s_[max(-top, 0):, max(-left, 0):]
        cut = np.s_[:len(part), :part.shape[1]]
        part += opacity[inside][cut] * (np.broadcast_to(level, opacity.shape)[inside][cut] - part)


def stroke(picture: np.ndarray, path: np.ndarray, radius: float, level: float, opacity: float,
           softness: float = 1) -> None:
    """A round brush along `path`, which is [point, (x, y)]."""
    low = np.floor(path.min(0) - radius - softness - 1)
    width, height = (np.ceil(path.max(0) + radius + softness + 1) - low).astype(int)
    y, x = np.ogrid[:height, :width]
    points = (path - low)[:, :, None, None].astype(np.float32)
    away = np.sqrt(((x - points[:, 0])**2 + (y - points[:, 1])**2).min(0))
    lay(picture, low[0], low[1], opacity * ((radius - away) / softness + 0.5).clip(0, 1), level)


def line(start: np.ndarray, step: np.ndarray) -> np.ndarray:
    return start + step * np.linspace(0, 1, int(np.hypot(*step)) + 2)[:, None]


def anywhere(picture: np.ndarray) -> np.ndarray:
    return np.random.rand(2) * picture.shape[::-1]


def heading(length: float, angle: float | None = None) -> np.ndarray:
    angle = random.uniform(0, 7) if angle is None else angle
    return length * np.array([math.cos(angle), math.sin(angle)])


def dropout(field: np.ndarray) -> None:
    """The FM carrier is lost: the level sticks, decays, or is noise; or the deck repeats a line."""
    length = int(log_uniform(4, 120) if chance(0.75) else log_uniform(60, 700))
    rows = random.choice([1, 1, 1, 1, 1, 2, 2, 3, 4])
    x, y = random.randint(-length // 2, field.shape[1] - 2), random.randrange(1, len(field))
    along = np.arange(length, dtype=np.float32)[None]
    white, black = random.uniform(195, 255), random.uniform(0, 35)
    kind, ragged = random.random(), chance(0.4)
    for row in range(y, min(y + rows, len(field))):
        opacity = np.ones_like(along)
        level: float | np.ndarray = white if kind < 0.2 else black
        if 0.4 < kind <= 0.6:
            level = white if chance(0.85) else black
            opacity = np.exp(-random.uniform(1, 4) * along / length)
        elif 0.6 < kind <= 0.76:
            grain = random.choice([1, 1, 2, 4])
            level = np.random.uniform(black, white, length).repeat(grain)[None, :length]
        elif 0.76 < kind <= 0.86:  # It comes and goes.
            level = white
            opacity = (ndimage.gaussian_filter1d(np.random.randn(1, length), 3) * 9 + 1).clip(0, 1)
        elif 0.86 < kind <= 0.94:  # A spike, and then the overshoot.
            level = np.where(along < random.uniform(0.1, 0.7) * length, *random.sample(
                [white, black], 2))
        elif kind > 0.94:
            level = np.roll(field[row - 1], -x + random.randint(-3, 3)).take(
                np.arange(length), mode="wrap")[None]
        lay(field, x + ragged * random.randint(-8, 8), row,
            opacity * (1 if chance(0.8) else random.uniform(0.4, 1)), level)


def tracking_band(field: np.ndarray, top: int, rows: int) -> None:
    for _ in range(int(rows * log_uniform(0.5, 6))):
        dropout(field[max(top - 1, 0):top + rows])


def dirt(pictures: np.ndarray, dark_share: float) -> None:
    """The same speck, flake or hair on each of `pictures`."""
    level = random.uniform(5, 50) if chance(dark_share) else random.uniform(190, 250)
    opacity, softness = min(random.uniform(0.3, 1.3), 1), log_uniform(0.7, 2.5)
    start = anywhere(pictures[0])
    if chance(0.15):
        turns = random.gauss(0, 0.05) + random.uniform(0, 0.15) * np.random.randn(
            int(log_uniform(10, 80)))
        angles = random.uniform(0, 7) + turns.cumsum()
        path = start + np.stack([np.cos(angles), np.sin(angles)], 1).cumsum(0)
        radius = log_uniform(0.4, 1.4)
    else:
        radius = log_uniform(0.7, 4) if chance(0.85) else log_uniform(3, 9)
        path = start + (np.random.randn(random.randint(1, 5), 2) * radius / 2).cumsum(0)
    for picture in pictures:
        stroke(picture, path, radius, level, opacity, softness)


def things(pictures: np.ndarray) -> None:
    """Balls, birds, rain, sparks or glints."""
    kind = random.choice(["balls", "balls", "birds", "rain", "sparks", "glints"])
    first, middle = pictures[0], len(pictures) / 2
    if kind == "rain":
        fall, level = heading(log_uniform(6, 40), random.gauss(1.57, 0.3)), random.uniform(170, 240)
        for picture in pictures:
            for _ in range(random.randint(4, 15)):
                stroke(picture, line(anywhere(first), fall), 0.7, level, random.uniform(0.15, 0.6))
    elif kind == "glints":
        life = random.choice([1, 2, 3])
        for time in range(len(pictures)):
            for _ in range(random.randint(2, 12)):
                path, radius = line(anywhere(first), heading(log_uniform(1, 8), 0)), log_uniform(
                    0.8, 2)
                for picture in pictures[time:time + life]:
                    stroke(picture, path, radius, 240, random.uniform(0.4, 1), 1.5)
    else:
        for _ in range(random.randint(1, 4) if kind == "balls" else random.randint(3, 10)):
            start, step = anywhere(first), heading(log_uniform(3, 45))
            radius = log_uniform(0.7, 1.5) if kind == "sparks" else log_uniform(1.2, 8)
            level = {"birds": 40, "sparks": 240}.get(kind, random.uniform(20, 240))
            shutter = random.choice([0, 0.2, 0.5, 1])
            for time, picture in enumerate(pictures):
                at = start + step * (time - middle)
                if kind == "birds":
                    wing = np.array([2 * radius, 1.5 * radius * math.sin(time + radius)])
                    path = np.vstack([line(at, wing), line(at, wing * [-1, 1])])
                    stroke(picture, path, radius / 3 + 0.3, level, 0.9)
                else:
                    trail = step * shutter
                    stroke(picture, line(at, trail), radius, level,
                           min(3 * radius / (np.hypot(*trail) + radius), 1))
