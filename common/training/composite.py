"""Encodes scenes as NTSC or PAL, with the faults of real captures, and makes from them the planes
that common/signal/comb/comb_field.h describes."""

import functools
import math
import random
from dataclasses import dataclass
from typing import Iterator

import numpy as np

from pools import FINE
from scenes import chance, log_uniform
from shape import SIGNED_CODE
from wear import CHUNK, QUANTISERS, codes, gaussian, resizing, through_mpeg2, weave

FIELDS = 6  # Three frames.
CENTRE = 100  # kCombCentre in comb_field.h.
U_PER_CB = 219 / 224 * 1.772 * 0.492111
V_PER_CR = 219 / 224 * 1.402 * 0.877283


@dataclass(frozen=True)
class System:
    name: str
    line_degrees: float  # The subcarrier's advance over one line.
    field_lines: float
    chroma_sigma: tuple[float, float]  # The Gaussians, in samples, that the standard allows.

    @property
    def pal(self) -> bool:
        return self.name == "pal"


NTSC = System("ntsc", 180, 262.5, (1.05, 1.6))
PAL = System("pal", 270.576, 312.5, (1.4, 2.0))


@dataclass
class Encoded:
    """Each is [..., field, row, x]. The fields alternate between a frame's even and odd rows."""

    signal: np.ndarray
    sine: np.ndarray  # Of the subcarrier's angle, as the bursts tell it.
    cosine: np.ndarray
    switch: np.ndarray
    luma: np.ndarray
    noise: np.ndarray
    burst_noise: np.ndarray  # What Carrier::noise() would read.
    u: np.ndarray
    v: np.ndarray


def shift(planes: np.ndarray, columns: int) -> np.ndarray:
    return np.roll(planes, -columns, -1)


def band_pass(signal: np.ndarray) -> np.ndarray:
    for _ in range(2):
        signal = (2 * signal - shift(signal, -2) - shift(signal, 2)) / 4
    return signal


def signed(values: np.ndarray) -> np.ndarray:
    return np.rint(values * SIGNED_CODE).clip(-16383, 16383).astype(np.int16)


@functools.cache
def subsampling(size: int, factor: int) -> np.ndarray:
    """A matrix that takes rows down and up again, from the right."""
    return resizing(size, size // factor) @ resizing(size // factor, size)


@functools.cache
def noises(width: int) -> np.ndarray:
    """[spectrum, row, x] of unit power: white, and then rising or falling to several ends."""
    frequency = np.fft.rfftfreq(width)
    spectra = [1 + 0 * frequency] * 3
    spectra += [(low + frequency * slope) / np.hypot(1, (frequency / end)**6)
                for low, slope in ((0.03, 1), (0.2, 1), (1, -1)) for end in (0.26, 0.33)]
    white = np.fft.rfft(np.random.default_rng(0).standard_normal((4096, width)))
    rows = np.fft.irfft(white * np.array(spectra)[:, None])
    return (rows / rows.std((1, 2), keepdims=True)).astype(np.float32)


def carrier(angles: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray]:
    """Sine and cosine along rows that start at these angles."""
    cycle = (angles + np.arange(4) * math.pi / 2) % (2 * math.pi)
    return (np.tile(np.sin(cycle).astype(np.float32), width // 4),
            np.tile(np.cos(cycle).astype(np.float32), width // 4))


def burst_noise(level: float) -> float:
    """A timebase corrector may put in clean bursts, and a ringing burst reads as slight noise."""
    if chance(0.08):
        return log_uniform(0.1, 2) * chance(0.5)
    return level * log_uniform(0.7, 1.4) + log_uniform(0.01, 0.3) * chance(0.5)


def encode(frames: np.ndarray, system: System, faults: bool = True) -> Encoded:
    """`frames` is [component, frame, y, x], woven."""
    fields = np.stack([frames[:, time // 2, time % 2::2] for time in range(FIELDS)], 1)
    rows, width = fields.shape[2:]
    luma, u, v = fields[0] - 16, (fields[1] - 128) * U_PER_CB, (fields[2] - 128) * V_PER_CR
    line = np.ceil(np.arange(FIELDS)[:, None, None] * system.field_lines) + np.arange(rows)[:, None]
    angle = np.radians(line * system.line_degrees + random.uniform(0, 360))
    switch = ((1 - 2 * ((line + random.randrange(2)) % 2)) ** int(system.pal)).astype(np.float32)

    def wobble(size: float, count: int = 1) -> np.ndarray:
        return size * np.random.randn(FIELDS, count, 1).astype(np.float32)

    rough = faults and chance(0.33)
    fault = log_uniform(0.1, 1) if rough else 0
    angle = angle + wobble(0.06 * fault) + wobble(0.04 * fault, rows)
    true_angle = angle + wobble(0.02 * fault, rows)
    if rough and system.pal:
        true_angle += math.radians(random.uniform(-10, 10))
    low_pass = gaussian(width, random.uniform(*system.chroma_sigma))
    luma = luma * (1 + wobble(0.004 * fault)) + wobble(0.5 * fault)
    sine, cosine = carrier(true_angle, width)
    chroma = (u @ low_pass) * sine + (v @ low_pass) * cosine * switch
    noise = random.choice(noises(width))[np.random.randint(4096, size=(FIELDS, rows))]
    level = log_uniform(0.7, 11) if rough else 0
    noise *= level
    signal = luma + chroma * (1 + wobble(0.02 * fault)) + noise
    return Encoded(signal, *carrier(angle, width), switch, luma, noise,
                   np.full_like(luma, burst_noise(level) if faults else 0), u, v)


def woven_frames(scene: np.ndarray, other: np.ndarray) -> np.ndarray:
    """[time, component, y, x] from the pool to [component, frame, y, x] in codes."""
    pictures = scene.swapaxes(0, 1).astype(np.float32, order="C") / FINE
    if chance(0.02):  # Each field has its own picture, as in stereo tapes and strobe effects.
        pictures[:, 1::2] = other.swapaxes(0, 1)[:, 1::2] / FINE
    if chance(0.7):  # Most pictures have had their colour subsampled.
        pictures[1:] = (subsampling(scene.shape[2], 2).T @ pictures[1:]
                        @ subsampling(scene.shape[3], random.choice([2, 2, 3])))
    return weave(np.flip(pictures, [axis for axis in (1, 2, 3) if chance(0.5)]))


def encoded_scenes(pool: np.ndarray, system: System, times: int) -> Iterator[Encoded]:
    """Chunks of scenes, each seen so many `times`. Some come from a DVD player."""
    for first in range(0, len(pool), CHUNK):
        scenes = pool[first:first + CHUNK]
        for _ in range(times):
            frames = np.stack([woven_frames(scene, random.choice(scenes)) for scene in scenes])
            if chance(0.06):
                frames[:] = through_mpeg2(codes(frames).reshape(-1, *frames.shape[2:]),
                                          random.choice(QUANTISERS)).reshape(frames.shape)
            parts = [vars(encode(each, system)).values() for each in frames]
            yield Encoded(*map(np.stack, zip(*parts)))


def planes(encoded: Encoded, system: System) -> list[np.ndarray]:
    """The signal, its band round the subcarrier, its noise, and PAL's mirror image of the band."""
    band = band_pass(encoded.signal)
    kinds = [encoded.signal - CENTRE, band, encoded.burst_noise]
    if system.pal:
        sine, cosine = encoded.sine, encoded.cosine
        kinds.append(2 * sine * cosine * band
                     + (0.5 - sine * sine) * (shift(band, 1) - shift(band, -1)))
    return kinds


def around(kinds: list[np.ndarray], field: int) -> np.ndarray:
    """[scene, 5 kind + time + 2, y, x]. Row 0 of the fields either side is half a line up."""
    window = np.stack([kind[:, field - 2:field + 3] for kind in kinds], 1)
    if field % 2 == 0:
        window[:, :, 1::2] = np.roll(window[:, :, 1::2], 1, 3)
    return window.reshape(len(window), -1, *window.shape[3:])
