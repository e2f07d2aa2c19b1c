"""The models that find the colour in a composite signal, and those that then filter it."""

import itertools
from dataclasses import dataclass

import numpy as np

import composite
from composite import Encoded, System, signed
from model import Model
from shape import (SIGNED_CODE, Examples, Sample, Shape, Term, difference, examples, term_planes,
                   total)

MARGIN = (2, 16)
SIGNAL, BAND, NOISE, MIRROR = range(4)
SPANS = {"2d": [0], "past": [-2, -1, 0], "3d": [-2, -1, 0, 1, 2]}
# The share of the noise that luma should keep, outside the colour band and inside it. With one
# field, taking any from outside would blur; with several, a third can go and the picture stays
# sharp. What luma loses inside becomes noise in the colour, so the two share it.
NOISE_KEPT = {"2d": (1.0, 0.3), "past": (0.65, 0.4), "3d": (0.65, 0.4)}


@dataclass(frozen=True)
class Line:
    time: int
    row: int
    system: System

    @property
    def height(self) -> int:
        """In frame rows, below the output's."""
        return 2 * self.row - self.time % 2

    @property
    def quarters(self) -> int:
        lines = self.time * self.system.field_lines + self.height / 2
        return round(lines * self.system.line_degrees / 90) % 4

    def at(self, kind: int, column: int = 0) -> Sample:
        return 5 * kind + self.time + 2, self.row, column

    def even(self, kind: int, column: int) -> Term:
        return total(self.at(kind, -column), self.at(kind, column))

    def colour(self) -> tuple[int, Sample]:
        """The sample, and its sign, that has the output line's colour in its phase."""
        sign = 1 if self.quarters in (0, 3) else -1
        return sign, self.at(MIRROR if self.quarters % 2 else BAND)


def gap(first: tuple[int, Sample], second: tuple[int, Sample]) -> Term:
    return difference(first[1], second[1]) if first[0] == second[0] else total(first[1], second[1])


def lines_of(system: System, span: str) -> list[Line]:
    """The output's own line first, and then the nearest."""
    reach = {0: 4, 1: 3, 2: 2}
    lines = [Line(time, row, system) for time in SPANS[span] for row in range(-2, 3)]
    return sorted((line for line in lines if abs(line.height) <= reach[abs(line.time)]),
                  key=lambda line: (abs(line.height), abs(line.time)))


def is_near(line: Line) -> bool:
    return abs(line.height) <= (2 if line.time == 0 else 1)


def luma_features(lines: list[Line], full: bool) -> list[Term]:
    own = lines[0]
    near = [line for line in lines[1:] if is_near(line)]
    features = [total(own.at(BAND)), difference(own.at(SIGNAL, -2), own.at(SIGNAL, 2))]
    extras = [total(own.at(BAND, -1), own.at(BAND, 1))]
    for line in near:
        kind = BAND if line.quarters else SIGNAL
        features += [gap(own.colour(), line.colour()), difference(own.at(kind), line.at(kind))]
        extras += [Term(own.even(SIGNAL, 1).plus, line.even(SIGNAL, 1).plus)]
    for first, second in itertools.combinations(near, 2):
        if (first.time, first.height) != (-second.time, -second.height):
            continue
        if first.quarters == second.quarters:
            features += [difference(first.at(SIGNAL), second.at(SIGNAL))]
        else:
            features += [total(first.at(BAND), second.at(BAND))]
            extras += [difference(first.at(BAND), second.at(BAND)),
                       Term((first.at(BAND), second.at(BAND)), (own.at(BAND),) * 2)]
    features += [gap(own.colour(), line.colour()) for line in lines
                 if line.time == 0 and not is_near(line)]
    return features + extras * full


def luma_taps(lines: list[Line], full: bool, extended: bool) -> list[Term]:
    """All are even in x: the gate sees only sizes, so it cannot tell which way a thing moves."""
    own = lines[0]
    taps = [own.even(SIGNAL, x) for x in range(3)] + [own.even(BAND, x) for x in (0, 2)]
    extras = [own.even(BAND, 1)]
    for line in lines[1:]:
        if is_near(line):
            # From one field of PAL, training finds no use for the signal of the next line.
            taps += [line.even(SIGNAL, 0)] * (full or line.quarters % 2 == 0)
            taps += [line.even(BAND, 0)]
            extras += [line.even(SIGNAL, 2), line.even(BAND, 1)]
            if line.quarters % 2:
                taps += [line.even(MIRROR, 0)]
        else:
            taps += [line.even(BAND, x) for x in ((0, 2) if line.time == 0 else (0,))]
    return taps + extras * extended


def flat_colour_conditions(system: System, shape: Shape) -> list[tuple[list[float], float]]:
    """Whatever the gate does, a flat colour gives its subcarrier and none of its luma."""
    exact = system
    if system.pal:  # 312 lines are half a cycle; with a whole 270 degrees a line, so are 2.
        exact = System(system.name, 270, 2.5, (1, 1))
    conditions = []
    for component in range(3):
        frames = np.zeros((3, 3, 16, 48)) + np.array([16, 128, 128])[:, None, None, None]
        frames[component] += 64
        encoded = composite.encode(frames, exact, False)
        kinds = [kind[None] for kind in composite.planes(encoded, system)]
        kinds[SIGNAL] += composite.CENTRE
        sources = composite.around(kinds, 2) / 64
        values = np.stack([term_planes(shape, tap, sources, MARGIN)[0, 1, 4:6]
                           for tap in shape.taps])
        conditions += [(row, row[0] * (component > 0)) for row in values.T.tolist()]
    return conditions


def luma_shape(system: System, span: str) -> Shape:
    """The model gives what luma is to lose: the modulated colour."""
    lines = lines_of(system, span)
    own = lines[0]
    full = span != "2d"
    seeds = [{own.even(BAND, 0): 1.0}]
    for line in filter(is_near, lines[1:]):
        sign, sample = line.colour()
        if line.quarters:
            seeds.append({own.even(BAND, 0): 0.5, total(sample): sign / 2})
    if span == "3d":  # The frame comb, which is exact on a still picture.
        share = 0.5 if system.pal else 0.25
        frames = {Line(time, 0, system).even(SIGNAL, 0): -share for time in (-2, 2)}
        seeds.insert(0, frames | {own.even(SIGNAL, 0): 2 * share})
    features = luma_features(lines, full)
    taps = luma_taps(lines, full, full and not system.pal)  # PAL spends that on its mirror images.
    shape = Shape(f"{system.name}_luma_{span}", (4, 4 if full else 8),
                  [*features, total(own.at(NOISE))], taps, 32 if full else 16, 24 if full else 8,
                  [], seeds, len(features), int(span == "3d"))
    shape.conditions = flat_colour_conditions(system, shape)
    return shape


def chroma_shape(system: System) -> Shape:
    """On woven frames. Source 0 is U or V, demodulated; 1 is luma, and 2 the noise."""
    def row(y: int, x: int) -> Term:
        return total((0, y, -x), (0, y, x))

    def across(y: int, x: int) -> Term:
        return total((0, -y, -x), (0, y, x))

    def bend(y: int, x: int) -> Term:
        return Term(across(y, x).plus, ((0, 0, 0),) * 2)

    features = [bend(0, 1), bend(0, 2), bend(1, 0), bend(2, 0),
                difference((0, 0, -2), (0, 0, 2)), difference((0, -1, 0), (0, 1, 0)),
                difference((1, 0, -1), (1, 0, 1)),
                difference((1, -1, 0), (1, 1, 0)), difference((1, 0, 0), (1, 1, 0))]
    taps = [row(0, x) for x in range(7)] + [row(y, x) for y in (-2, -1, 1, 2) for x in (0, 1, 2, 4)]
    taps += [across(y, x) for y in (3, 4) for x in (-2, 0, 2)]
    taps += [row(0, 9), row(-1, 6), row(1, 6), across(3, -4), across(3, 4)]  # For heavy noise.
    return Shape(f"{system.name}_chroma", (4, 8), [*features, total((2, 0, 0))], taps, 24, 16,
                 [([len(tap.plus) for tap in taps], 1)],
                 [{row(0, 0): 1}, {row(0, 0): 0.5, row(0, 2): 0.25}], len(features))


def gather_luma(shape: Shape, pool: np.ndarray, system: System, span: str) -> Examples:
    def part(encoded: Encoded) -> Examples:
        outside, inside = NOISE_KEPT[span]
        noise = encoded.noise[:, 2]
        kept = outside * noise + (inside - outside) * composite.band_pass(noise)
        colour = encoded.signal[:, 2] - encoded.luma[:, 2] - kept
        kinds = [signed(kind) for kind in composite.planes(encoded, system)]
        return examples(shape, composite.around(kinds, 2), colour * SIGNED_CODE, MARGIN,
                        128 // shape.cell[1])
    times = 3 if span == "3d" else 1
    return Examples.join(map(part, composite.encoded_scenes(pool, system, times)),
                         times * len(pool))


def gather_chroma(shape: Shape, pool: np.ndarray, system: System,
                  combs: dict[str, Model]) -> Examples:
    def woven(fields: np.ndarray) -> np.ndarray:
        return fields.swapaxes(1, 2).reshape(len(fields), -1, fields.shape[3])

    def inner(fields: np.ndarray) -> np.ndarray:
        return fields[:, 2:4, MARGIN[0]:-MARGIN[0], MARGIN[1]:-MARGIN[1]]

    def part(index: int, encoded: Encoded) -> Examples:
        comb = combs[{4: "past", 8: "past", 11: "2d"}.get(index % 12, "3d")]
        kinds = [signed(kind) for kind in composite.planes(encoded, system)]
        colour = np.stack([comb.run(composite.around(kinds, field), MARGIN) for field in (2, 3)], 1)
        colour /= SIGNED_CODE
        luma = signed(woven(inner(encoded.signal) - colour - composite.CENTRE))
        noise = signed(woven(inner(encoded.burst_noise)))
        sources = []
        for carrier in (encoded.sine, encoded.cosine * encoded.switch):
            mixed = woven(colour * inner(carrier))
            mixed += (composite.shift(mixed, -1) + composite.shift(mixed, 1)) / 2
            sources.append(np.stack([signed(mixed), luma, noise], 1))
        truth = np.concatenate([woven(inner(encoded.u)), woven(inner(encoded.v))]) * SIGNED_CODE
        return examples(shape, np.concatenate(sources), truth, (4, 12), 20)
    chunks = enumerate(composite.encoded_scenes(pool, system, 1))
    return Examples.join(itertools.starmap(part, chunks), 2 * len(pool))
