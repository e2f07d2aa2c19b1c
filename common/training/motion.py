"""The model that corrects a deinterlaced picture with lines found along the motion.

Its sources are those of common/fields/motion_sources.h, made by that very code.
"""

import ctypes
import os
from typing import Iterator

import torch

from deinterlace import at_an_end, beside, level
from fit import Model, fit
from media import Media
from scenes import Scenes
from shape import Examples, Sample, Shape, Term, difference, examples, total

INNOVATION, WEIGHTED, SLOPED, WEIGHT, MISMATCH = range(5)
ESTIMATE, OWN, PREVIOUS, NEXT, SOURCES = range(20, 25)
MARGIN = (4, 8)  # Whole blocks, so that cells and blocks line up.


def at(kind: int, neighbour: int, row: int = 0, column: int = 0) -> Sample:
    return 4 * kind + neighbour, row, column


def motion_shape() -> Shape:
    estimate, own = level(ESTIMATE, 0), beside(OWN, 0)
    still = total((PREVIOUS, 0, 0), (NEXT, 0, 0))
    features = [Term(estimate.plus * 2, own.plus), Term(own.plus, beside(OWN, 1).plus),
                difference((OWN, 0, -1), (OWN, 0, 1)), difference((PREVIOUS, 0, 0), (NEXT, 0, 0)),
                Term(estimate.plus * 2, still.plus)]
    features += [difference(at(INNOVATION, a), at(INNOVATION, b))
                 for a, b in ((1, 2), (0, 3), (0, 1), (2, 3))]
    taps = [estimate, level(ESTIMATE, 1), own, beside(OWN, 1), beside(OWN, 2), still]
    for k in range(4):
        features += [total(at(kind, k)) for kind in (INNOVATION, WEIGHT, MISMATCH)]
        taps += [level(4 * WEIGHTED + k, distance) for distance in range(3)]
        taps += [total(at(INNOVATION, k)), total(at(WEIGHTED, k, 0, -1), at(WEIGHTED, k, 0, 1)),
                 difference(at(SLOPED, k, -1), at(SLOPED, k, 1))]
    weighted = [total(at(WEIGHTED, k)) for k in range(4)]
    seeds = [{estimate: 1.0}, {estimate: 1, weighted[1]: 0.4, weighted[2]: 0.4},
             *({estimate: 1, each: 0.6} for each in weighted), {own: 0.5}]
    unit_gain = [len(tap.plus) * float(tap.plus[0][0] >= ESTIMATE) for tap in taps]
    return Shape("deinterlace_motion", (4, 8), features, taps, [32], 24, [(unit_gain, 1)], seeds,
                 fixed=1, pooled=len(features))


def sources_of(bridge: ctypes.CDLL, frames: torch.Tensor) -> torch.Tensor:
    pictures = frames.byte().contiguous()
    height, width = pictures.shape[1:]
    sources = torch.empty(SOURCES, height // 2, width)
    bridge.scanline_motion_sources(ctypes.c_void_p(pictures.data_ptr()), width, height,
                                   ctypes.c_void_p(sources.data_ptr()))
    return sources


def train(media: Media, effort: float) -> Iterator[Model]:
    bridge = ctypes.CDLL(os.environ.get("SCANLINE_BRIDGE", "build/common/libtraining-bridge.so"))
    scenes = Scenes(media, 5, 112, 160, (0.4, 1.4))
    shape = motion_shape()
    parts = []
    for _ in range(int(20000 * effort)):
        frames = at_an_end(scenes.make()[:, 0].round())
        parts.append(examples(shape, sources_of(bridge, frames), frames[2, 1::2] - 128, MARGIN, 24))
    yield fit(shape, Examples.join(parts), int(25000 * effort), 0.7)
