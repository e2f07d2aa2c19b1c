"""What a model looks at, in the same integers as common/engines/gated/model.h describes."""

from dataclasses import dataclass
from typing import Iterable

import numpy as np

Sample = tuple[int, int, int]  # source, row, column
SIGNED_CODE = 64  # kSignedCode in model.h.
FEATURE_FLOOR = 4  # kFeatureFloor.


@dataclass(frozen=True)
class Term:
    plus: tuple[Sample, ...]
    minus: tuple[Sample, ...] = ()


def total(*samples: Sample) -> Term:
    return Term(tuple(dict.fromkeys(samples)))


def difference(first: Sample, second: Sample) -> Term:
    return Term((first,), (second,))


@dataclass
class Shape:
    name: str
    cell: tuple[int, int]  # rows, columns
    features: list[Term]
    taps: list[Term]
    hidden: int
    filters: int
    # Linear conditions on every filter: a value for each tap, and the sum they must give.
    conditions: list[tuple[list[float], float]]
    # Filters to start from, as weights by tap. The first `fixed` of them are never trained.
    seeds: list[dict[Term, float]]
    pooled: int  # How many features, from the first, the gate also sees pooled 3x3.
    fixed: int = 0
    averaged: bool = False  # Terms are means of 8-bit codes, not sums of signed samples.

    @property
    def code(self) -> int:
        return 1 if self.averaged else SIGNED_CODE

    def side(self, values: list[np.ndarray]) -> np.ndarray:
        if len(values) == 1:
            return values[0]
        both = self.side(values[:len(values) // 2]) + self.side(values[len(values) // 2:])
        return (both + 1) >> 1 if self.averaged else both


@dataclass
class Examples:
    """Groups of cells, each from one scene."""

    gate: np.ndarray  # [group, cell, input], uint8
    taps: np.ndarray  # [group, cell, tap, pixel], int16
    truth: np.ndarray  # [group, cell, pixel], float32, in the taps' units

    @staticmethod
    def join(parts: Iterable["Examples"], groups: int) -> "Examples":
        whole: list[np.ndarray] = []
        filled = 0
        for part in parts:
            arrays = part.gate, part.taps, part.truth
            whole = whole or [np.empty((groups, *each.shape[1:]), each.dtype) for each in arrays]
            for into, each in zip(whole, arrays):
                into[filled:filled + len(each)] = each
            filled += len(part.gate)
        return Examples(*(each[:filled] for each in whole))


def term_planes(shape: Shape, term: Term, sources: np.ndarray,
                margin: tuple[int, int]) -> np.ndarray:
    """[scene, source, y, x] of int16 to [scene, y, x], less the margins."""
    rows, columns = sources.shape[2] - 2 * margin[0], sources.shape[3] - 2 * margin[1]

    def side(samples: tuple[Sample, ...]) -> np.ndarray:
        return shape.side([sources[:, source, margin[0] + y:, margin[1] + x:][:, :rows, :columns]
                           for source, y, x in samples])
    if not term.minus:
        return side(term.plus)
    if len(term.plus) == 1 or shape.averaged:
        return side(term.plus) - side(term.minus)
    return (side(term.plus).astype(np.int32) - side(term.minus)).clip(-32767, 32767)


def cell_sizes(shape: Shape, terms: np.ndarray) -> np.ndarray:
    """The mean of |term| over each cell, in 1/32 of a code."""
    sizes = np.abs(terms).astype(np.uint16)
    rows = [sizes[:, row::4] for row in range(4)]
    if shape.averaged:
        down = rows[0] + rows[1] + rows[2] + rows[3]
    else:
        down = ((((rows[0] + rows[1] + 1) >> 1) + ((rows[2] + rows[3] + 1) >> 1) + 1) >> 1) >> 1
    columns = shape.cell[1]
    across = np.sum([down[:, :, x::columns] for x in range(columns)], 0, np.int32)
    return (across * 8 if shape.averaged else np.minimum(across, 32767)) // columns


def gate_inputs(shape: Shape, sources: np.ndarray, margin: tuple[int, int]) -> np.ndarray:
    """[scene, cell row, cell column, input]."""
    own = np.stack([cell_sizes(shape, term_planes(shape, term, sources, margin))
                    for term in shape.features], -1)
    wide = np.pad(own[..., :shape.pooled], ((0, 0), (1, 1), (1, 1), (0, 0)), "edge")
    wide = wide[:, :-2] + wide[:, 1:-1] + wide[:, 2:]
    wide = wide[:, :, :-2] + wide[:, :, 1:-1] + wide[:, :, 2:]
    sizes = np.concatenate([own + FEATURE_FLOOR, np.minimum(wide + 9 * FEATURE_FLOOR, 65535)], -1)
    return ((sizes.astype(np.float32).view(np.int32) >> 19) - 129 * 16).astype(np.uint8)


def examples(shape: Shape, sources: np.ndarray, truth: np.ndarray, margin: tuple[int, int],
             count: int) -> Examples:
    """`count` random cells of each scene, none on its border. `truth` has the margins too."""
    gate = gate_inputs(shape, sources, margin)
    scenes, planes, height, width = sources.shape
    rows, columns = gate.shape[1] - 2, gate.shape[2] - 2
    row, column = np.divmod(np.random.rand(scenes, rows * columns).argsort()[:, :count], columns)
    row, column, scene = row + 1, column + 1, np.arange(scenes)[:, None]
    down, across = np.divmod(np.arange(shape.cell[0] * shape.cell[1]), shape.cell[1])
    corner = (row * shape.cell[0] + margin[0]) * width + column * shape.cell[1] + margin[1]
    place = corner[..., None] + down * width + across
    flat, first = sources.reshape(-1), place + (scene * planes * height * width)[..., None]
    origin = margin[0] * width + margin[1]
    first -= origin

    def side(samples: tuple[Sample, ...]) -> np.ndarray:
        return shape.side([flat[origin + (source * height + y) * width + x:].take(first)
                           for source, y, x in samples])
    taps = [side(tap.plus) - side(tap.minus) if tap.minus else side(tap.plus) for tap in shape.taps]
    wanted = truth.reshape(-1).take(place + (scene * height * width)[..., None])
    return Examples(gate[scene, row, column], np.stack(taps, 2), wanted.astype(np.float32))
