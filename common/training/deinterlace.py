"""The models that make a field's missing lines from five fields, with no motion search."""

import random
from typing import Iterator

import torch

from fit import Model, fit
from media import Media
from scenes import Scenes, chance, resize
from shape import Examples, Shape, Term, difference, examples, total

# Row 0 of the fields that lack the missing line is the line above it.
EARLIER, PREVIOUS, OWN, NEXT, LATER = range(5)
MARGIN = (4, 4)


def beside(source: int, distance: int, slant: int = 0) -> Term:
    """The lines above and below the missing one."""
    return total((source, -distance, -slant), (source, distance + 1, slant))


def level(source: int, distance: int, column: int = 0) -> Term:
    """The missing line itself in another field, or the lines either side of it."""
    return total((source, -distance, column), (source, distance, column))


def both(first: Term, second: Term) -> Term:
    return Term(first.plus + second.plus)


def against(first: Term, second: Term) -> Term:
    return Term(first.plus, second.plus * (len(first.plus) // len(second.plus)))


def panned(distance: int, column: int) -> Term:
    return both(level(PREVIOUS, distance, -column), level(NEXT, distance, column))


def shape_for(chroma: bool) -> Shape:
    own, previous, following = beside(OWN, 0), level(PREVIOUS, 0), level(NEXT, 0)
    features = [against(previous, following), against(own, beside(OWN, 1)),
                Term(((OWN, 0, 0),) * 2, ((EARLIER, 0, 0), (LATER, 0, 0))),
                against(own, panned(0, 0))]
    taps = [own, beside(OWN, 1), previous, following, level(PREVIOUS, 1), level(NEXT, 1),
            beside(EARLIER, 0), beside(LATER, 0)]
    if not chroma:
        features += [difference((OWN, 0, 0), (EARLIER, 0, 0)),
                     difference((OWN, 1, 0), (LATER, 1, 0)),
                     against(own, previous), against(own, following)]
        taps += [beside(OWN, 2), both(beside(EARLIER, 1), beside(LATER, 1)), panned(2, 0)]
        for column in (-1, 1):
            lines = [panned(0, column), beside(OWN, 0, column)]
            features += [difference(*line.plus) for line in lines]
            taps += [*lines, panned(1, column)]
    seeds = [{previous: 0.5, following: 0.5}, {own: 9 / 16, beside(OWN, 1): -1 / 16},
             {previous: 0.5, own: 0.25}, {following: 0.5, own: 0.25},
             {own: 0.5, previous: 1 / 8, following: 1 / 8, level(PREVIOUS, 1): -1 / 16,
              level(NEXT, 1): -1 / 16}]
    hidden, filters = (8, 8) if chroma else (24, 16)
    return Shape("deinterlace_chroma" if chroma else "deinterlace_luma", (4, 8), features, taps,
                 [hidden], filters, [([len(tap.plus) for tap in taps], 1)], seeds, fixed=1,
                 pooled=len(features))


def at_an_end(frames: torch.Tensor) -> torch.Tensor:
    """Now and then mirrors the fields that the end of a stream lacks, as FieldWindow does."""
    if not chance(0.08):
        return frames
    mirrors = [[0, 1, 2, 1, 0], [4, 3, 2, 3, 4], [0, 1, 2, 3, 0], [4, 1, 2, 3, 4]]
    return frames[random.choice(mirrors)]


def scene_examples(shape: Shape, scenes: Scenes, chroma: bool) -> Examples:
    frames = scenes.make()[:, random.choice([1, 2]) if chroma else 0]
    if chroma and chance(0.4):  # Upsampled on the way, as from 4:2:0 to 4:4:4.
        height, width = frames.shape[1:]
        frames = resize(resize(frames[None], height // 2, width // 2).round(), height, width)[0]
    frames = at_an_end(frames.round()) - 128
    fields = torch.stack([frames[time, time % 2::2] for time in range(5)])
    return examples(shape, fields, frames[OWN, 1::2], MARGIN, 24, in_bytes=chance(0.8))


def train(media: Media, effort: float) -> Iterator[Model]:
    scenes = Scenes(media, 5, 96, 112, (0.4, 1.4))
    for chroma in (False, True):
        shape = shape_for(chroma)
        share = effort * (0.4 if chroma else 1)
        data = Examples.join([scene_examples(shape, scenes, chroma)
                              for _ in range(int(24000 * share))])
        # The 16-bit kernel has no weight beyond one.
        yield fit(shape, data, int(25000 * share), 0.2 if chroma else 0.7, limit=0.97)
