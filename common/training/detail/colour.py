"""colourfocus's model. Its sources are those of common/restore/colour/focus_rows.h."""

import random
from typing import Iterator

import numpy as np

from bridge import Bridge
from detail import kernels
from detail.tapes import KEPT, Take, parts
from detail.terms import OWN, correction, curve, groups, slope, value
from shape import SIGNED_CODE, Examples, Shape
from wear import codes

(SHARPENED, NEAR_HIGHS, FAR_HIGHS, NEAR_MIDS, FAR_MIDS, NEAR_DOWN, FAR_DOWN, MISFIT, HIGHS,
 SMEAR_ACROSS, SMEAR_DOWN) = range(2, 13)
MARGIN = (4, 16)
GROUPS = 6  # From each plane of each scene.


def shape_for() -> Shape:
    features = [slope(0, 1), slope(1, 0), value(SHARPENED), value(MISFIT), value(NEAR_HIGHS),
                value(FAR_HIGHS), value(HIGHS), curve(1, 0), value(SMEAR_ACROSS), value(SMEAR_DOWN)]
    taps = [value(each) for each in range(SHARPENED, MISFIT)]
    taps += [curve(*each) for each in ((0, 1), (0, 3), (0, 7), (1, 0), (2, 0), (3, 0), (4, 0))]
    return correction("focus", 8, features, 4, taps, 16, 8)


def stored(take: Take) -> tuple[list[np.ndarray], np.ndarray]:
    """Y, Cb and Cr in one of the ways that they may come, and the true Cb and Cr."""
    kind = random.random()
    rows = np.s_[KEPT % 2::2] if kind < 0.08 else np.s_[:]
    luma, *given = parts((take.worn if kind < 0.08 else take.cleaned)[rows])
    colour = np.float32([*given, *parts(take.truth[rows])[1:]])
    if kind > 0.94:  # 4:4:4
        colour = colour.repeat(2, 2)
        colour = (colour + np.roll(colour, -1, 2)) / 2
    elif kind > 0.82:  # 4:2:0
        colour = (colour[:, 0::2] + colour[:, 1::2]) / 2
    return [luma, *codes(colour[:2])], colour[2:]


def gather(shape: Shape, takes: list[Take], bridge: Bridge) -> Examples:
    def each() -> Iterator[Examples]:
        for take in takes:
            planes, truth = stored(take)
            figures, sources, _ = kernels.focus(bridge, planes)
            # Now and then a small scene misleads the meter, and then there is nothing to learn.
            if figures[2] > 0 and abs(figures[0] - take.fault[0]) < 2.5:
                wanted = (truth - 128) * SIGNED_CODE - sources[:, OWN]
                yield groups(shape, sources, wanted, MARGIN, GROUPS)
    return Examples.join(each(), 2 * GROUPS * len(takes))
