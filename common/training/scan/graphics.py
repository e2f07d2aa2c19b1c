"""Sharp pictures whose two fields differ although they are of one instant."""

from typing import Callable

import numpy as np

Shot = Callable[[int], np.ndarray]  # The picture at a time.


def facade(random: np.random.Generator) -> np.ndarray:
    """Rows of windows, most of them about as fine as the lines, in slight perspective."""
    y, x = np.mgrid[:256, :512].astype(np.float32)
    wall = np.full(x.shape, random.uniform(60, 200), np.float32)
    edges = np.sort([0, 512, *random.integers(0, 512, random.integers(1, 9))])
    for left, right in zip(edges, edges[1:]):
        floors = y / (2 + random.exponential(0.8)) + x * random.normal(0, 0.015)
        bays = np.cos(2 * np.pi * x / random.uniform(2.5, 14)) + random.uniform(0, 1.5)
        windows = np.tanh(2 * np.cos(2 * np.pi * floors)) * bays.clip(0, 1)
        top = random.integers(160)
        building = random.uniform(70, 180) + random.uniform(8, 60) * windows
        wall[top:, left:right] = building[top:, left:right]
    return wall


def doubled(shot: Shot, first: int) -> Shot:
    """As a games console or a scaler gives it: rows in equal pairs, from row `first`."""
    def draw(time: int) -> np.ndarray:
        picture = shot(time).copy()
        picture[first + 1::2] = picture[first:-1:2]
        return picture
    return draw


def animation(random: np.random.Generator, height: int, width: int) -> Shot:
    """Flat bars under hard shapes that move, and patches that are new in every picture."""
    y, x = np.mgrid[:height, :width].astype(np.float32)
    bars = random.uniform(16, 235, 9).astype(np.float32)[(x * random.integers(9) // width)
                                                         .astype(int)]
    grid = random.integers(1, 3)
    y, x = y // grid * grid, x // grid * grid
    shapes = [(random.integers(3), random.uniform(0, 1, 2) * (height, width),
               random.normal(0, 1, 2) * np.exp(random.uniform(-1, 2.3)), random.uniform(3, 30, 2),
               random.uniform(16, 235), random.normal(0, 0.5), random.integers(1 << 30))
              for _ in range(random.integers(2, 7))]

    def draw(time: int) -> np.ndarray:
        picture = bars.copy()
        for kind, start, step, size, shade, slope, seed in shapes:
            down, across = y - int(start[0] + step[0] * time), x - int(start[1] + step[1] * time)
            if kind == 0:
                picture[np.abs(down - slope * across) < size[0] / 2] = shade
                continue
            inside = (np.abs(down) < size[0]) & (np.abs(across) < size[1])
            snow = np.random.default_rng([seed, time]).uniform(-1, 1, inside.sum())
            picture[inside] = shade + (kind == 2) * (20 + seed % 100) * snow
        return picture.clip(0, 255)
    return draw
