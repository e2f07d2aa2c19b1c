"""The models that correct a deinterlaced picture with lines found along the motion.

Their sources are those of common/restore/fields/motion_sources.h, made by that very code.
"""

import numpy as np

from bridge import Bridge
from fields.adaptive import CELLS, KINDS, MARGIN, beside, level, worn_scenes
from shape import SIGNED_CODE, Examples, Sample, Shape, Term, difference, examples, total

RESIDUAL, WEIGHTED, SLOPED, WEIGHT, MISMATCH = range(5)
ESTIMATE, OWN, PREVIOUS, NEXT, SOURCES = range(20, 25)


def at(kind: int, neighbour: int, row: int = 0, column: int = 0) -> Sample:
    return 4 * kind + neighbour, row, column


def shape_for(chroma: bool) -> Shape:
    estimate, own = level(ESTIMATE, 0), beside(OWN, 0)
    still = total((PREVIOUS, 0, 0), (NEXT, 0, 0))
    features = [Term(estimate.plus * 2, own.plus), Term(own.plus, beside(OWN, 1).plus),
                difference((PREVIOUS, 0, 0), (NEXT, 0, 0))]
    features += [difference(at(RESIDUAL, a), at(RESIDUAL, b))
                 for a, b in ((1, 2), (0, 3), (0, 1), (2, 3))]
    features += [total(at(RESIDUAL, k)) for k in range(4)]
    taps = [estimate, level(ESTIMATE, 1), own, beside(OWN, 1), still]
    for k in range(4):
        taps += [level(4 * WEIGHTED + k, distance) for distance in range(2)]
        taps += [total(at(WEIGHTED, k, 0, -1), at(WEIGHTED, k, 0, 1))]
    if not chroma:
        features += [difference((OWN, 0, -1), (OWN, 0, 1)), Term(estimate.plus * 2, still.plus)]
        taps += [beside(OWN, 2)]
        for k in range(4):
            taps += [level(4 * WEIGHTED + k, 2), total(at(RESIDUAL, k)),
                     difference(at(SLOPED, k, -1), at(SLOPED, k, 1))]
    features += [total(at(kind, k)) for kind in (WEIGHT, MISMATCH) for k in range(4)]
    weighted = [total(at(WEIGHTED, k)) for k in range(4)]
    seeds: list[dict[Term, float]] = [
        {}, {weighted[1]: 0.4, weighted[2]: 0.4}, *({each: 0.6} for each in weighted),
        {own: 0.5, estimate: -1}]
    gain = [len(tap.plus) * float(tap.plus[0][0] >= ESTIMATE) for tap in taps]
    hidden, filters = (24, 16) if chroma else (32, 24)
    return Shape("motion_chroma" if chroma else "motion_luma", (4, 8), features, taps, hidden,
                 filters, [(gain, 0)], seeds, len(features), 1)


def gather(shape: Shape, pool: np.ndarray, chroma: bool, bridge: Bridge) -> Examples:
    def part(fields: np.ndarray, truth: np.ndarray) -> Examples:
        planes, _, rows, width = fields.shape[1:]
        sources = np.empty((len(fields), SOURCES, rows, width), np.int16)
        for scene, out in zip(fields, sources):
            end = np.random.randint(25)  # Now and then the stream starts or ends here.
            bridge.call("scanline_motion_sources", scene, planes, rows, width, int(end != 0),
                        int(end != 1), out)
        wanted = truth[:, -1].astype(np.int16) * SIGNED_CODE - sources[:, ESTIMATE]
        return examples(shape, sources, wanted, MARGIN, CELLS)
    return Examples.join((part(*chunk) for chunk in worn_scenes(pool, True, chroma)),
                         len(KINDS) * len(pool))
