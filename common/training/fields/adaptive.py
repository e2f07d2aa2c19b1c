"""The models that make a field's missing lines from five fields, with no motion search."""

import random
from typing import Iterator

import numpy as np

from scenes import chance
from shape import Examples, Shape, Term, difference, examples, total
from wear import CHUNK, Wear, codes, resizing

# Row 0 of the fields that lack the missing line is the line above it.
EARLIER, PREVIOUS, OWN, NEXT, LATER = range(5)
MARGIN = (4, 8)
KINDS = ("clean", "clean", "clean", "worn")  # Each scene is seen once as each.
QUICK_KINDS = ("clean", "worn", "worn", "worn")  # It is for broadcasts and discs, played live.
CELLS = 20
# The pictures that the fields show when motion turns back on itself, or a frame is sent twice.
REPEATS = [[0, 1, 2, 3, 2, 1], [2, 1, 2, 3, 4, 5], [0, 1, 2, 1, 0, 1], [2, 3, 2, 3, 4, 5],
           [0, 1, 2, 1, 2, 3]]


def beside(source: int, distance: int, slant: int = 0) -> Term:
    """The lines above and below the missing one."""
    return total((source, -distance, -slant), (source, distance + 1, slant))


def level(source: int, distance: int, column: int = 0) -> Term:
    """The missing line itself in another field, or the lines either side of it."""
    return total((source, -distance, column), (source, distance, column))


def both(first: Term, second: Term) -> Term:
    return Term(first.plus + second.plus)


def against(first: Term, second: Term) -> Term:
    return Term(first.plus, second.plus)


def panned(distance: int, column: int) -> Term:
    return both(level(PREVIOUS, distance, -column), level(NEXT, distance, column))


def shape_for(chroma: bool) -> Shape:
    own, previous, following = beside(OWN, 0), level(PREVIOUS, 0), level(NEXT, 0)
    above, below = total((OWN, 0, 0)), total((OWN, 1, 0))  # Apart, so that no mean is rounded.
    changes = [against(previous, following), against(above, below)]
    bends = [against(panned(0, 0), panned(1, 0)), Term(above.plus, ((OWN, 0, -1), (OWN, 0, 1)))]
    weaves = [against(own, previous), against(own, following)]
    # Like taps are neighbours, since each takes up the rounding of the one before.
    taps = [level(NEXT, 1), level(PREVIOUS, 1), following, previous, beside(OWN, 2), beside(OWN, 1),
            above, below, beside(LATER, 0), beside(EARLIER, 0)]
    if chroma:
        features = [changes[0], against(above, total((EARLIER, 0, 0), (LATER, 0, 0))),
                    against(both(above, total((PREVIOUS, 1, 0))), both(below, previous)),
                    against(own, beside(OWN, 1)), against(above, level(OWN, 1)), *weaves, bends[1]]
    else:
        features = [*changes, against(own, panned(0, 0)), *bends,
                    difference((OWN, 0, 0), (EARLIER, 0, 0)),
                    difference((OWN, 1, 0), (LATER, 1, 0)), *weaves]
        features += [difference(*line.plus) for column in (-1, 1)
                     for line in (panned(0, column), beside(OWN, 0, column))]
        taps = [level(NEXT, 1), panned(1, 1), panned(1, -1), panned(0, -1), following, panned(0, 1),
                previous, level(PREVIOUS, 1), panned(2, 0), beside(OWN, 2), beside(OWN, 1), above,
                beside(OWN, 0, 1), beside(OWN, 0, -1), below, beside(LATER, 0),
                both(beside(EARLIER, 1), beside(LATER, 1)), beside(EARLIER, 0)]
    seeds = [{previous: 0.5, following: 0.5},
             {above: 9 / 16, below: 9 / 16, beside(OWN, 1): -1 / 8},
             {previous: 0.5, above: 0.25, below: 0.25}, {following: 0.5, above: 0.25, below: 0.25},
             {above: 0.5, below: 0.5, previous: 1 / 8, following: 1 / 8,
              level(PREVIOUS, 1): -1 / 8, level(NEXT, 1): -1 / 8}]
    conditions: list[tuple[list[float], float]] = [([1] * len(taps), 1)]
    if chroma:
        # Colour often steps by one code. The least bias to one line would decide every such tie,
        # well in one field and badly in the next.
        conditions += [([(tap == above) - (tap == below) for tap in taps], 0)]
    name, cell = ("deinterlace_chroma", (4, 16)) if chroma else ("deinterlace_luma", (4, 8))
    return Shape(name, cell, features, taps, 24, 16, conditions, seeds, len(features), 1,
                 averaged=True)


def quick_shape() -> Shape:
    """For method=quick: half the taps and features, and cells twice as wide."""
    full = shape_for(False)
    own, previous, following = beside(OWN, 0), level(PREVIOUS, 0), level(NEXT, 0)
    above, below = total((OWN, 0, 0)), total((OWN, 1, 0))
    features = [against(previous, following), against(above, below), against(own, previous),
                against(own, following), against(panned(0, 0), panned(1, 0)),
                difference((OWN, 0, 0), (EARLIER, 0, 0)), difference((OWN, 1, 0), (LATER, 1, 0)),
                Term(above.plus, ((OWN, 0, -1), (OWN, 0, 1)))]
    taps = [level(NEXT, 1), following, previous, level(PREVIOUS, 1), beside(OWN, 2), beside(OWN, 1),
            above, below, beside(LATER, 0), beside(EARLIER, 0)]
    return Shape("deinterlace_quick", (4, 16), features, taps, 16, 8, [([1] * len(taps), 1)],
                 full.seeds, len(features), 1, averaged=True)


def subsampled(colour: np.ndarray) -> np.ndarray:
    """Through 4:2:2 or 4:2:0 and back, as a good or a crude converter would do it."""
    height, width = colour.shape[1:]
    rows = height if chance(0.2) else height // 2
    small = np.rint(resizing(height, rows).T @ colour @ resizing(width, width // 2))
    tall = small.repeat(height // rows, 1) if chance(0.15) else resizing(rows, height).T @ small
    return codes(tall @ resizing(width // 2, width))


def nudged(luma: np.ndarray) -> np.ndarray:
    """Moved by up to a sample each way. One field is given that, as by jitter or an earlier
    interlacing, so that colour does not always go where luma's flow says."""
    moved = luma.astype(np.float32)
    for axis in (1, 2):
        moved += random.random() * (np.roll(moved, random.choice([-1, 1]), axis) - moved)
    return codes(moved)


def varied(scene: np.ndarray, components: list[int]) -> np.ndarray:
    """[time, component, y, x] to [plane, time, y, x], turned over at random."""
    planes = scene[:, components].swapaxes(0, 1)
    # Before it is turned over, or a missing line would always share its colour with the line above,
    # and the model would be wrong for every other field.
    if components[-1] > 0 and chance(0.6):
        planes[-1] = subsampled(planes[-1])
    planes = np.flip(planes, [axis for axis in (1, 2, 3) if chance(0.5)]).copy()
    if chance(0.05):
        planes = planes[:, random.choice(REPEATS)]
    if len(components) > 1 and chance(0.3):
        planes[0, :, 1::2] = nudged(planes[0])[:, 1::2]
    return planes


def worn_scenes(pool: np.ndarray, luma: bool, chroma: bool,
                kinds: tuple[str, ...] = KINDS) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Chunks of five fields, [scene, plane, time, y, x], with the centre's missing lines."""
    wear = Wear()
    for first in range(0, len(pool), CHUNK):
        # Colour is mostly very clean, and faint noise is hard to tell from its own changes.
        for kind in ["clean"] * len(KINDS) if chroma and first // CHUNK % 2 else kinds:
            scenes = np.stack([varied(scene, [0] * luma + [random.choice([1, 2])] * chroma)
                               for scene in pool[first:first + CHUNK]])
            truth, woven = wear(scenes, [False] * luma + [True] * chroma, kind)
            fields = np.stack([woven[:, :, time // 2, time % 2::2] for time in range(5)], 2)
            yield fields, truth[:, :, OWN, 1::2]


def gather(shape: Shape, pool: np.ndarray, chroma: bool,
           kinds: tuple[str, ...] = KINDS) -> Examples:
    def part(fields: np.ndarray, truth: np.ndarray) -> Examples:
        sources = fields[:, 0].astype(np.int16)
        for scene in sources:
            if chance(0.08):  # The end of a stream, where FieldWindow mirrors what it lacks.
                scene[:] = scene[random.choice([[0, 1, 2, 1, 0], [4, 3, 2, 3, 4], [0, 1, 2, 3, 0],
                                                [4, 1, 2, 3, 4]])]
        return examples(shape, sources, truth[:, 0], MARGIN, CELLS)
    return Examples.join((part(*chunk) for chunk in worn_scenes(pool, not chroma, chroma, kinds)),
                         len(kinds) * len(pool))
