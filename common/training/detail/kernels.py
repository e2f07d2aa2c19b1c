"""The functions of bridge.cpp, on arrays. It needs only NumPy, so the tests use it too."""

from typing import Sequence

import numpy as np

from bridge import Bridge
from shape import SIGNED_CODE

FOCUS_SOURCES, UNBLUR_SOURCES, EDGE_FEATURES = 13, 6, 44
SLACK = 80  # kGatedSlack.


def focus(bridge: Bridge, planes: list[np.ndarray],
          fault: Sequence[float] = (0, 0, 0, 0)) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Y, Cb and Cr to the shifts, smears and amount; the sources; and the repaired Cb and Cr."""
    (height, width), (rows, columns) = planes[0].shape, planes[1].shape
    samples = np.concatenate([plane.ravel() for plane in planes])
    figures, made = np.array([*fault, 0], float), np.empty_like(samples)
    sources = np.empty((2, FOCUS_SOURCES, rows, columns), np.int16)
    bridge.call("scanline_focus", samples, width, height, (width // columns).bit_length() - 1,
                (height // rows).bit_length() - 1, figures, sources, made)
    return figures, sources, made[width * height:].reshape(2, rows, columns)


def edges(bridge: Bridge, luma: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The features of its edges; and the blur across, halo, blur down and amount. Or zeros."""
    features, figures = np.zeros(EDGE_FEATURES, np.float32), np.zeros(4)
    bridge.call("scanline_edges", np.ascontiguousarray(luma), *luma.shape[::-1], features, figures)
    return features, figures


def unblur(bridge: Bridge, luma: np.ndarray, figures: np.ndarray,
           fast: bool) -> tuple[np.ndarray, np.ndarray]:
    """The sources, and the repaired luma."""
    sources = np.empty((UNBLUR_SOURCES, *luma.shape), np.int16)
    made = np.empty(luma.shape, np.uint8)
    bridge.call("scanline_unblur", np.ascontiguousarray(luma), *luma.shape[::-1], figures,
                int(fast), sources, made)
    return sources, made


def double(bridge: Bridge, plane: np.ndarray) -> np.ndarray:
    """In 1/256 of a code."""
    height, width = plane.shape
    words = np.empty((2 * height, 2 * (width + SLACK)), np.uint16)
    bridge.call("scanline_double", np.ascontiguousarray(plane), width, height, words)
    return words[:, :2 * width]


def doubler_sources(small: np.ndarray) -> np.ndarray:
    """[scene, y, x] in codes to [scene, source, y, x]."""
    own = (small.astype(np.int16) - 128) * SIGNED_CODE
    left, right, up, down = (np.roll(own, by, axis) for axis in (2, 1) for by in (1, -1))
    cross = np.stack([own, left, right, up, down])

    def gentler(before: np.ndarray, after: np.ndarray) -> np.ndarray:
        return np.clip(own - before, np.minimum(after - own, 0), np.maximum(after - own, 0))
    peak = own - (((left + right) >> 1) + ((up + down) >> 1) >> 1)
    held = np.clip(peak, cross.min(0) - own, cross.max(0) - own)
    return np.stack([own, 2 * own, held, gentler(left, right), gentler(up, down)], 1)
