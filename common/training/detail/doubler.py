"""upscale's doubler: the four samples a quarter of a sample away from each, on the diagonals.

The model has four outputs, with as many taps each: the mean and half the difference of the two on
the falling diagonal, then of the two on the rising one. See common/restore/scaling/doubler.h.
"""

import dataclasses
import io
import random

import numpy as np
import torch
from PIL import Image

from bridge import Bridge
from detail.kernels import doubler_sources
from detail.terms import correction, curve, slope, step, value
from fit import Fit, free_directions
from media import Media
from scenes import Scenes, blur, chance, log_uniform
from shape import SIGNED_CODE, Examples, Shape, Term, examples
from wear import codes

OUTPUTS = 4
SIZE = 48  # Of a scene, once halved.
MARGIN = (4, 4)
CELLS = 32
SCENES = 12000
STEPS = 16000
HELD, ACROSS, DOWN = range(2, 5)


def shape_for() -> Shape:
    near = [(0, 1), (1, 0), (1, 1), (1, -1), (0, 2), (2, 0), (1, 2), (2, 1), (1, -2), (2, -1),
            (0, 3), (3, 0), (2, 2), (2, -2)]
    even = [curve(*each) for each in near] + [value(HELD), Term(((HELD, 0, 1), (HELD, 0, -1)))]
    odd = [slope(*each) for each in near] + [value(ACROSS), value(DOWN)]
    features = [step(*each) for each in near[:4]] + [curve(*each) for each in near[:4]]
    features += [step(*each) for each in near[6:10]]
    return correction("doubler", 4, features, 8, 2 * (even + odd), 24, 16, fixed=0)


def halving() -> np.ndarray:
    """A matrix that halves rows from the right, as one of the usual scalers or a sensor would."""
    far = np.abs(np.arange(2 * SIZE)[:, None] - 2 * np.arange(SIZE) - 0.5) / 2
    kind = random.random()
    if kind < 0.6:
        a = random.uniform(-0.8, -0.4)
        weights = np.where(far < 1, (a + 2) * far**3 - (a + 3) * far**2 + 1,
                           a * (far**3 - 5 * far**2 + 8 * far - 4) * (far < 2))
    elif kind < 0.8:
        weights = np.sinc(far) * np.sinc(far / 3) * (far < 3)
    else:
        weights = np.exp(-0.5 * (far / random.uniform(0.25, 0.45))**2)
    return (weights / weights.sum(0)).astype(np.float32)


def through_jpeg(picture: np.ndarray) -> np.ndarray:
    coded = io.BytesIO()
    Image.fromarray(picture).save(coded, "JPEG", quality=random.randint(60, 95))
    return np.asarray(Image.open(coded))


def scene(scenes: Scenes) -> tuple[np.ndarray, np.ndarray]:
    """A picture and its half, in codes."""
    kind = random.random()
    pool = (scenes.media.stills if kind < 0.45 else scenes.media.clips if kind < 0.9 else
            scenes.drawings if kind < 0.96 else scenes.patterns)
    chosen = random.choice(pool)
    chosen = chosen[random.randrange(len(chosen))] if chosen.dim() == 4 else chosen
    picture = scenes.crop(chosen[None, :1], 2 * SIZE, 2 * SIZE)[0, 0]
    picture = torch.rot90(picture, random.randrange(4)) * random.uniform(0.7, 1)
    if chance(0.15):  # A tape is soft already.
        picture = blur(picture, log_uniform(0.7, 2.5), log_uniform(0.5, 1.5))
    whole, matrix = picture.numpy(), halving()
    half = matrix.T @ whole @ matrix
    if chance(0.1):
        half += log_uniform(0.5, 2) * np.random.randn(SIZE, SIZE)
    return whole, through_jpeg(codes(half)) if chance(0.06) else codes(half)


def gather(shape: Shape, media: Media, count: int) -> Examples:
    scenes = Scenes(media, 1, 2 * SIZE, 2 * SIZE, (0.45, 1.4))

    def part() -> Examples:
        whole, half = (np.stack(each) for each in zip(*(scene(scenes) for _ in range(100))))
        wanted = (whole - half.repeat(2, 1).repeat(2, 2)) * (SIGNED_CODE / 2)
        first, last, right, left = (wanted[:, y::2, x::2]
                                    for y, x in ((0, 0), (1, 1), (0, 1), (1, 0)))
        # The same cells are drawn for each output.
        sources, state = doubler_sources(half), np.random.get_state()
        bare = dataclasses.replace(shape, features=shape.features[:1], pooled=1,
                                   taps=shape.taps[:1])
        drawn = []
        for index, truth in enumerate((last + first, last - first, left + right, left - right)):
            np.random.set_state(state)
            drawn.append(examples(bare if index else shape, sources, truth, MARGIN, CELLS))
        return Examples(drawn[0].gate, drawn[0].taps, np.stack([each.truth for each in drawn], 2))
    return Examples.join((part() for _ in range(count // 100)), count)


class SplitFit(Fit):
    """To the errors, each output of a cell is a cell of its own."""

    def __init__(self, shape: Shape, data: Examples, floor: float, errors: Bridge):
        super().__init__(shape, data, floor, errors)
        groups, cells, taps, pixels = data.taps.shape
        own = taps // OUTPUTS
        self.directions = np.zeros((taps, taps), np.float32)
        for first in range(0, taps, own):
            part = slice(first, first + own)
            self.directions[part, part] = 0.05 * free_directions(
                dataclasses.replace(shape, conditions=[([0.0] * own, 0)]),
                Examples(data.gate, data.taps[:, :, part], data.truth))
        self.data = Examples(data.gate, data.taps.reshape(groups, cells * OUTPUTS, own, pixels),
                             data.truth)
