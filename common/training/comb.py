"""The models that take luma out of a composite signal, and those that then filter its colour."""

import itertools
import random
from dataclasses import dataclass
from typing import Iterator

import torch
import torch.nn.functional as fn

import composite
from composite import System
from fit import Model, fit
from media import Media
from scenes import Scenes, chance
from shape import Examples, Sample, Shape, Term, difference, evaluate, examples, total

MARGIN = (2, 16)
SIGNAL, BAND, MIRROR = range(3)
SPANS = {"2d": [0], "past": [-2, -1, 0], "3d": [-2, -1, 0, 1, 2]}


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


def luma_taps(lines: list[Line], full: bool) -> list[Term]:
    own = lines[0]
    taps = [own.even(SIGNAL, x) for x in range(3)] + [own.even(BAND, x) for x in (0, 2)]
    extras = [own.even(BAND, 1)]
    for line in lines[1:]:
        if is_near(line):
            taps += [line.even(SIGNAL, 0), line.even(BAND, 0)]
            extras += [line.even(SIGNAL, 1), line.even(SIGNAL, 2), line.even(BAND, 1)]
            if line.quarters % 2:
                taps += [line.even(MIRROR, 0)]
            if line.time:
                taps += [difference(line.at(SIGNAL, -x), line.at(SIGNAL, x)) for x in (1, 2)]
        else:
            taps += [line.even(BAND, x) for x in ((0, 2) if line.time == 0 else (0,))]
    return taps + extras * full


def flat_colour_conditions(system: System, taps: list[Term]) -> list[tuple[list[float], float]]:
    """Whatever the gate does, a flat colour gives its luma and no dots."""
    exact = system
    if system.pal:  # 312 lines are half a cycle; with a whole 270 degrees a line, so are 2.
        exact = System(system.name, 270, 2.5, (1, 1))
    conditions = []
    for component in range(3):
        scene = torch.tensor([16.0, 128, 128])[None, :, None, None].repeat(6, 1, 16, 48)
        scene[:, component] += 64
        kinds = composite.planes(composite.encode(scene, exact, False), system)
        values = evaluate(taps, composite.around(kinds, 2), MARGIN)[:, 1, 4:6] / 64
        conditions += [(row, float(component == 0)) for row in values.T.tolist()]
    return conditions


def luma_shape(system: System, span: str) -> Shape:
    lines = lines_of(system, span)
    own = lines[0]
    full = span != "2d"
    taps = luma_taps(lines, full)
    notch = {own.even(SIGNAL, 0): 1.0, own.even(BAND, 0): -1.0}
    seeds = [notch]
    for line in filter(is_near, lines[1:]):
        sign, sample = line.colour()
        if line.quarters:
            seeds.append(notch | {own.even(BAND, 0): -0.5, total(sample): -sign / 2})
    if span == "3d":  # The frame comb, which is exact on a still picture.
        share = 0.5 if system.pal else 0.25
        frames = {Line(time, 0, system).even(SIGNAL, 0): share for time in (-2, 2)}
        seeds.insert(0, frames | {own.even(SIGNAL, 0): 1 - 2 * share})
    features = luma_features(lines, full)
    return Shape(f"{system.name}_luma_{span}", (4, 4 if full else 8), features, taps,
                 [32 if full else 16], 16 if full else 8, flat_colour_conditions(system, taps),
                 seeds, fixed=int(span == "3d"), pooled=len(features))


def chroma_shape(system: System) -> Shape:
    """On woven frames. Source 0 is U or V, demodulated; source 1 is luma."""
    def row(y: int, x: int) -> Term:
        return total((0, y, -x), (0, y, x))

    def rows(y: int, x: int) -> Term:
        return total(*row(-y, x).plus, *row(y, x).plus)

    def bend(y: int, x: int) -> Term:
        return Term(((0, -y, -x), (0, y, x)), ((0, 0, 0),) * 2)

    features = [bend(0, 1), bend(0, 2), bend(1, 0), bend(2, 0), bend(2, 2), bend(2, -2),
                difference((0, 0, -2), (0, 0, 2)), difference((0, -1, 0), (0, 1, 0)),
                difference((0, 0, 0), (0, 2, 0)), difference((1, 0, -1), (1, 0, 1)),
                difference((1, -1, 0), (1, 1, 0)), difference((1, 0, 0), (1, 1, 0))]
    taps = [row(0, x) for x in range(8)] + [row(y, x) for y in (-2, -1, 1, 2) for x in range(5)]
    taps += [rows(y, x) for y in (3, 4) for x in (0, 2)]
    return Shape(f"{system.name}_chroma", (4, 8), features, taps, [16], 16,
                 [([len(tap.plus) for tap in taps], 1)],
                 [{row(0, 0): 1}, {row(0, 0): 0.5, row(0, 2): 0.25}], pooled=len(features))


def chroma_examples(shape: Shape, comb: Model, encoded: composite.Encoded,
                    system: System) -> Examples:
    def woven(fields: torch.Tensor) -> torch.Tensor:
        return fields[:, MARGIN[0]:-MARGIN[0]].transpose(0, 1).flatten(0, 1)

    kinds = composite.planes(encoded, system)
    luma = torch.stack([comb.run(composite.around(kinds, field), MARGIN) for field in (2, 3)])
    luma = fn.pad(luma, (MARGIN[1], MARGIN[1], MARGIN[0], MARGIN[0]))
    carrier, truth = random.choice([(encoded.angle.sin(), encoded.u),
                                    (encoded.angle.cos() * encoded.switch, encoded.v)])
    mixed = (encoded.signal[2:4] - luma) * carrier[2:4]
    colour = mixed + (composite.shift(mixed, -1) + composite.shift(mixed, 1)) / 2
    return examples(shape, torch.stack([woven(colour), woven(luma)]), woven(truth[2:4]),
                    (4, MARGIN[1] + 8), 20)


def comb_scene(scenes: Scenes) -> torch.Tensor:
    """Now and then each field has its own picture, as in stereo tapes and strobe effects."""
    frames = scenes.make()
    if chance(0.02):
        frames[1::2] = scenes.make()[1::2]
    return frames


def train(system: System, media: Media, effort: float) -> Iterator[Model]:
    scenes = Scenes(media, composite.FIELDS, 56, 112, (0.55, 1.8), stretch=1.4, still_share=0.15)
    encoded = [composite.encode(comb_scene(scenes), system) for _ in range(int(9000 * effort))]
    combs = {}
    for span in SPANS:
        shape = luma_shape(system, span)
        data = Examples.join([
            examples(shape, composite.around(composite.planes(each, system), 2), each.luma[2],
                     MARGIN, 160 // shape.cell[1]) for each in encoded])
        combs[span] = fit(shape, data, int((25000 if span == "3d" else 10000) * effort), 0.3)
        yield combs[span]
    shape = chroma_shape(system)
    spans = random.choices(list(SPANS), [1, 2, 9], k=len(encoded))
    data = Examples.join([chroma_examples(shape, combs[span], each, system)
                          for span, each in zip(spans, encoded)])
    yield fit(shape, data, int(12000 * effort), 0.3)
