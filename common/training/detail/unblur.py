"""The models of adaptpeak control=learnt, on the sources of restore/peaking/unblur_rows.h."""

from typing import Iterator

import numpy as np

from bridge import Bridge
from detail import kernels
from detail.tapes import KEPT, Take, parts
from detail.terms import OWN, correction, curve, groups, slope, step, value
from scenes import chance
from shape import SIGNED_CODE, Examples, Shape, Term

HELD, BLUR_ACROSS, HALO, BLUR_DOWN = range(2, 6)
MARGIN = (4, 16)
GROUPS = 12  # From each scene.


def shape_for(fast: bool) -> Shape:
    features = [step(0, 2), curve(0, 1)]
    taps = [curve(0, 1), curve(0, 2), curve(0, 3), curve(0, 5), slope(0, 1), curve(1, 0)]
    if fast:
        return correction("unblur_fast", 16, [*features, value(BLUR_ACROSS), value(HALO)], 0, taps,
                          8, 8)
    features += [curve(0, 3), step(1, 0), step(1, 1), step(1, -1), curve(1, 0)]
    features += [value(BLUR_ACROSS), value(HALO), value(BLUR_DOWN)]
    taps += [curve(*each) for each in ((0, 4), (0, 7), (1, 1), (1, -1), (1, 2), (1, -2), (2, 0))]
    taps += [slope(0, 3), value(HELD), Term(((HELD, 0, 1), (HELD, 0, -1)))]
    return correction("unblur", 8, features, 4, taps, 16, 16)


def gather(shape: Shape, takes: list[Take], bridge: Bridge) -> Examples:
    """The gate is shown what the meter reads, mistakes and all."""
    def each() -> Iterator[Examples]:
        for take in takes:
            field = chance(0.08)
            luma, truth = parts(take.worn if field else take.cleaned)[0], parts(take.truth)[0]
            figures = kernels.edges(bridge, luma)[1]
            if figures[-1] == 0:
                continue
            if field:
                luma, truth, figures[2] = luma[KEPT % 2::2], truth[KEPT % 2::2], 0
            sources = kernels.unblur(bridge, luma, figures, False)[0][None]
            wanted = (truth - np.float32(128)) * SIGNED_CODE - sources[:, OWN]
            yield groups(shape, sources, wanted, MARGIN, GROUPS)
    return Examples.join(each(), GROUPS * len(takes))
