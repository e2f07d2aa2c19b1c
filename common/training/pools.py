"""The scenes that every job draws on, made once: [scene, time, component, y, x]."""

import functools
import math
import random
from pathlib import Path

import numpy as np
import torch

from media import Media, load
from scenes import PAN_ROOM, Scenes, chance, grey, log_uniform, random_colour

LENGTH = 6
HARD_SHARE = 0.06
TICKER_SHARE = 0.025
LINES_SHARE = 0.04  # More thin lines for the combs, which make dots where two cross.
FENCE_SHARE = 0.05  # Photographs have few, and they are where false colour is plainest.
CARTOON_SHARE = 0.05  # Beside a moving outline, luma that leaks is taken for fine colour.
FINE = 256  # The composite pool's steps to an 8-bit code.


def seed(text: str) -> None:
    """Each step of training starts from its own name, so none depends on which ran before it."""
    random.seed(text)
    torch.manual_seed(random.getrandbits(32))
    np.random.seed(random.getrandbits(32))


def flat_colour() -> torch.Tensor:
    red, green, blue = (each / 255 for each in random_colour())
    luma = 0.299 * red + 0.587 * green + 0.114 * blue
    return torch.tensor([16 + 219 * luma, 128 + 224 * (blue - luma) / 1.772,
                         128 + 224 * (red - luma) / 1.402])[:, None, None]


def rule(picture: torch.Tensor, ink: torch.Tensor) -> torch.Tensor:
    """Draws thin lines, across and down."""
    for _ in range(random.randint(1, 4)):
        picture[:, random.randrange(picture.shape[1]):][:, :random.choice([1, 1, 2])] = ink
        picture[:, :, random.randrange(picture.shape[2]):][:, :, :random.randint(1, 8)] = ink
    return picture


def hard_case(scenes: Scenes) -> torch.Tensor:
    """Where any fault is plain to see: a cut to a plain colour, thin lines, and still dots."""
    height, width = scenes.height, scenes.width
    picture = flat_colour().repeat(1, height, width)
    kind = random.random()
    if kind < 0.3:
        frames = scenes.make()
        frames[random.randint(1, LENGTH - 1):] = picture
        return frames.flip(0) if chance(0.5) else frames
    ink = flat_colour()
    if kind < 0.7:
        rule(picture, ink)
    else:
        marks = (torch.rand(height, width) < random.uniform(0.1, 0.5)).repeat_interleave(
            random.randint(1, 3), 1)[:, :width]
        stripes = random.randrange(height)
        marks[:stripes] = (torch.arange(stripes) % 2 == 0)[:, None]
        picture = torch.where(marks, ink, picture)
    frames = picture.repeat(LENGTH, 1, 1, 1)
    if chance(0.3 if kind < 0.7 else 0.8):
        frames += log_uniform(0.5, 3) * torch.randn_like(frames)
    return frames.clamp(0, 255)


def ticker(scenes: Scenes) -> torch.Tensor:
    """Sharp graphics that move by whole samples, on a plain band or over a scene."""
    speed = random.choice([1, 2, 3, 4, 4, 5, 6, 8])
    drawing = random.choice(scenes.drawings)[:, random.randrange(200):]
    left = random.randrange(100)
    layer = torch.stack([drawing[:, :scenes.height, left + speed * time:][:, :, :scenes.width]
                         for time in range(LENGTH)])
    behind = scenes.shot() if chance(0.3) else flat_colour().expand_as(layer[:, :3])
    return torch.lerp(behind, layer[:, :3], layer[:, 3:]).clamp(0, 255)


def field_scene(scenes: Scenes) -> torch.Tensor:
    """3:2 film is left out. It is woven before the models see it, and they could not tell it from
    video that turns back on itself."""
    if chance(HARD_SHARE):
        return hard_case(scenes)
    return ticker(scenes) if chance(TICKER_SHARE) else scenes.make(cadences=(2,))


def fence(scenes: Scenes) -> torch.Tensor:
    """Patches of bars about as fine as the subcarrier, as in railings and striped cloth."""
    frames = scenes.shot() if chance(0.5) else flat_colour().repeat(
        LENGTH, 1, scenes.height, scenes.width)
    time = torch.arange(LENGTH)[:, None, None, None] * log_uniform(0.1, 6) * chance(0.8)
    heading = random.choice([0, math.pi, random.uniform(0, 7)])
    x = torch.arange(scenes.width) + time * math.cos(heading)
    y = torch.arange(scenes.height)[:, None] + time * math.sin(heading)
    for _ in range(random.randint(1, 3)):
        slant = random.choice([0, random.gauss(0, 0.1), random.gauss(0, 0.5)])
        wave = torch.sin(2 * math.pi * (x + slant * y) / log_uniform(3, 7) + random.uniform(0, 7))
        bars = (0.5 + wave * random.uniform(0.5, 0.8)).clamp(0, 1) * random.uniform(0.3, 1)
        across = random.uniform(15, 120) - (x - random.uniform(0, scenes.width)).abs()
        down = random.uniform(3, 25) - (y - random.uniform(0, scenes.height)).abs()
        ink = flat_colour() if chance(0.3) else grey(random.choice([16, 235]))
        frames = torch.lerp(frames, ink, bars * across.clamp(0, 1) * down.clamp(0, 1))
    return frames.clamp(0, 255)


def cartoon(scenes: Scenes) -> torch.Tensor:
    """Outlined blocks of flat colour, in motion."""
    height, width = scenes.height + 2 * PAN_ROOM, scenes.width + 2 * PAN_ROOM
    picture = flat_colour().repeat(1, height, width)
    if chance(0.6):  # Boards or bricks, which change from line to line as the subcarrier does.
        courses = torch.arange(height)[:, None] * (2 * math.pi / log_uniform(2, 5))
        picture[0] += log_uniform(3, 25) * courses.sin()
    outline = grey(16) if chance(0.7) else flat_colour()
    for _ in range(random.randint(8, 40)):
        block = picture[:, random.randrange(height):, random.randrange(width):]
        block = block[:, :random.randint(8, 50), :random.randint(8, 60)]
        edge = random.randint(1, 4)
        block[:] = outline
        block[:, edge:-edge, edge:-edge] = flat_colour()
    greyness = random.uniform(0, 0.7)
    return scenes.move(picture + greyness * (128 - picture), False, scaled=False).clamp(0, 255)


def composite_scene(scenes: Scenes) -> torch.Tensor:
    if chance(CARTOON_SHARE):
        return FINE * cartoon(scenes)
    if chance(FENCE_SHARE):
        return FINE * fence(scenes)
    if chance(LINES_SHARE):
        paper = flat_colour().repeat(1, scenes.height, scenes.width)
        return FINE * rule(paper, flat_colour()).repeat(LENGTH, 1, 1, 1)
    return FINE * (hard_case(scenes) if chance(HARD_SHARE) else scenes.make())


class Pools:
    """With a `cache` folder, a pool is kept there for later runs of the same effort."""

    def __init__(self, folder: Path, effort: float, cache: Path | None):
        self.folder, self.effort, self.cache = folder, effort, cache
        self.made: dict[str, np.ndarray] = {}

    @functools.cached_property
    def media(self) -> Media:
        return load(self.folder)

    def fields(self) -> np.ndarray:
        """In 8-bit codes."""
        return self.pool("fields")

    def composite(self) -> np.ndarray:
        """In codes times FINE."""
        return self.pool("composite")

    def pool(self, name: str) -> np.ndarray:
        path = self.cache / f"{name}-{self.effort:g}.npy" if self.cache else None
        if path and path.exists():
            return np.load(path, mmap_mode="r")
        if name not in self.made:
            self.made[name] = self.make(name)
        if path:
            np.save(path, self.made[name])
        return self.made[name]

    def make(self, name: str) -> np.ndarray:
        sources = self.media
        seed(name)
        fine = name == "composite"
        scenes = (Scenes(sources, LENGTH, 56, 112, (0.55, 1.8), stretch=1.4, still_share=0.15)
                  if fine else Scenes(sources, LENGTH, 96, 144, (0.4, 1.4)))
        pool = np.empty((int(9000 * self.effort), LENGTH, 3, scenes.height, scenes.width),
                        np.uint16 if fine else np.uint8)
        for scene in pool:
            scene[:] = (composite_scene if fine else field_scene)(scenes).round().numpy()
        return pool
