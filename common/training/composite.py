"""Encodes scenes as NTSC or PAL, with the faults of real captures, and makes from them the planes
that common/comb/comb_field.h describes."""

import math
import random
from dataclasses import dataclass

import torch

from scenes import blur, chance, log_uniform, resize

FIELDS = 6  # Three frames.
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
    """Each is [field, row, x]. The fields alternate between a frame's even and odd rows."""

    signal: torch.Tensor
    angle: torch.Tensor  # As the bursts tell it.
    switch: torch.Tensor
    luma: torch.Tensor
    u: torch.Tensor
    v: torch.Tensor


def shift(planes: torch.Tensor, columns: int) -> torch.Tensor:
    return planes.roll(-columns, -1)


def band_pass(signal: torch.Tensor) -> torch.Tensor:
    for _ in range(2):
        signal = (2 * signal - shift(signal, -2) - shift(signal, 2)) / 4
    return signal


def encode(scene: torch.Tensor, system: System, faults: bool = True) -> Encoded:
    height, width = scene.shape[2:]
    if faults and chance(0.75):  # Most pictures have had their colour subsampled.
        colour = resize(resize(scene[:, 1:], height // 2, width // random.choice([2, 2, 3])),
                        height, width)
        scene = torch.cat([scene[:, :1], colour], 1)
    fields = torch.stack([scene[time, :, time % 2::2] for time in range(FIELDS)], 1)
    luma, u, v = fields[0] - 16, (fields[1] - 128) * U_PER_CB, (fields[2] - 128) * V_PER_CR

    time = torch.arange(FIELDS, dtype=torch.float64)[:, None, None]
    line = (time * system.field_lines).ceil() + torch.arange(height // 2)[:, None]
    degrees = line * system.line_degrees + 90 * torch.arange(width) + random.uniform(0, 360)
    angle = (degrees % 360).float().deg2rad()
    switch = (1 - 2 * ((line + random.randrange(2)) % 2)).float() ** int(system.pal)

    def wobble(size: float, rows: int = 1) -> torch.Tensor:
        return size * torch.randn(FIELDS, rows, 1)

    rough = faults and chance(0.3)
    fault = log_uniform(0.1, 1) if rough else 0
    angle = angle + wobble(0.06 * fault) + wobble(0.04 * fault, height // 2)
    true_angle = angle + wobble(0.02 * fault, height // 2)
    if rough and system.pal:
        true_angle += math.radians(random.uniform(-10, 10))
    sent_u, sent_v = blur(torch.stack([u, v]), random.uniform(*system.chroma_sigma), 0)
    luma = luma * (1 + wobble(0.004 * fault)) + wobble(0.5 * fault)
    chroma = sent_u * true_angle.sin() + switch * sent_v * true_angle.cos()
    noise = torch.randn_like(luma) * (log_uniform(0.5, 9) if rough else 0)
    signal = luma + chroma * (1 + wobble(0.02 * fault)) + noise
    # The comb is no noise reducer: only noise near the subcarrier counts against it.
    return Encoded(signal, angle, switch, luma + noise - band_pass(noise), u, v)


def planes(encoded: Encoded, system: System) -> torch.Tensor:
    """[kind, field, row, x]: the signal, its band round the subcarrier, and PAL's mirror image."""
    band = band_pass(encoded.signal)
    if not system.pal:
        return torch.stack([encoded.signal, band])
    quadrature = (shift(band, 1) - shift(band, -1)) / 2
    mirror = band * (2 * encoded.angle).sin() + quadrature * (2 * encoded.angle).cos()
    return torch.stack([encoded.signal, band, mirror])


def around(kinds: torch.Tensor, field: int) -> torch.Tensor:
    """The comb's sources, 5 kind + time + 2. Row 0 of the fields either side is half a line up."""
    window = kinds[:, field - 2:field + 3].clone()
    if field % 2 == 0:
        window[:, 1::2] = window[:, 1::2].roll(1, 2)
    return window.flatten(0, 1)
