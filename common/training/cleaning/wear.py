"""What time and copying do to a picture: noise of many shapes, interlace and compression.

A plane is [time, y, x] in 8-bit codes, and a clip is its Y, Cb and Cr.
"""

import random
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
import torch.nn.functional as fn

from media import decode
from scenes import chance, log_uniform

Clip = list[torch.Tensor]


def lifted_spectra(captures: Path) -> list[Clip]:
    """For each decoded capture (*.mkv), the amplitude spectra of its flattest areas' noise."""
    found = []
    for path in sorted(captures.glob("*.mkv")):
        raw = subprocess.check_output(["ffmpeg", "-nostdin", "-v", "error", "-i", f"file:{path}",
                                       "-frames:v", "1", "-pix_fmt", "yuv444p16le",
                                       "-f", "rawvideo", "-"])
        frame = torch.from_numpy(np.frombuffer(raw, "<u2") / np.float32(256))
        spectra = []
        for plane in frame.reshape(decode(path).shape[1:])[:, 24:-24:2, 40:-40]:
            blocks = plane.unfold(0, 16, 8).unfold(1, 64, 16).reshape(-1, 16, 64)
            blocks = blocks - blocks.mean((1, 2), keepdim=True)
            quiet = blocks[blocks.var((1, 2)).argsort()[len(blocks) // 50:len(blocks) // 10]]
            spectra.append(torch.fft.rfft2(quiet).abs().square().mean(0).sqrt() + 1e-3)
        found.append(spectra)
    return found


@dataclass
class Noise:
    """One kind of noise, drawn afresh for each plane."""

    kind: str
    lifted: Clip | None

    @staticmethod
    def choose(lifted: list[Clip]) -> "Noise":
        kind = random.choices(["white", "streaks", "grain", "rising", "any", "lifted"],
                              [30, 25, 10, 13, 10, 12 if lifted else 0])[0]
        return Noise(kind, random.choice(lifted) if kind == "lifted" else None)

    def spectrum(self, component: int, height: int, width: int) -> torch.Tensor:
        x, y = torch.fft.rfftfreq(width)[None, :], torch.fft.fftfreq(height)[:, None]

        def soft(across: float, down: float) -> torch.Tensor:
            return torch.exp(-2 * torch.pi**2 * ((across * x) ** 2 + (down * y) ** 2))

        def stretched(coarse: torch.Tensor) -> torch.Tensor:
            return fn.interpolate(coarse[None, None], (height, width // 2 + 1), mode="bilinear",
                                  align_corners=True)[0, 0]

        if self.lifted is not None:
            return stretched(self.lifted[component])
        if self.kind == "white":
            return soft(0, 0)
        if self.kind == "grain":
            size = log_uniform(0.4, 1.3)
            return soft(size, size) + log_uniform(0.01, 0.2)
        if self.kind == "any":
            coarse = (0.7 * torch.randn(3, 5)).exp()
            return stretched(torch.cat([coarse, coarse[:2].flip(0)]))
        if component > 0:  # Colour has a narrow band, and a comb averages its lines.
            return soft(log_uniform(1, 6), log_uniform(0.3, 0.9) * chance(0.4))
        if self.kind == "streaks":
            return soft(log_uniform(0.5, 2.5), 0) + log_uniform(0.01, 0.3) * chance(0.4)
        # A disc's FM noise rises with frequency; a comb then takes some out around the subcarrier.
        edge, carrier = random.uniform(0.2, 0.42), random.uniform(0.22, 0.33)
        notch = torch.exp(-((x - carrier) / 0.07) ** 2) * \
            (torch.pi * y + random.choice([0, torch.pi / 4])).sin() ** 2
        return (log_uniform(0.02, 0.3) + x) / (1 + (x / edge) ** 12).sqrt() * \
            (1 - random.random() * notch)

    def make(self, component: int, shape: torch.Size) -> torch.Tensor:
        noise = torch.randn(shape)
        if self.kind != "white":
            spectrum = self.spectrum(component, shape[1], shape[2])
            noise = torch.fft.irfft2(torch.fft.rfft2(noise) * spectrum, shape[1:])
        return noise / noise.std()


def add_noise(clip: Clip, noise: Noise, level: float) -> Clip:
    colour = 1 if noise.kind == "white" and chance(0.6) else log_uniform(0.25, 1.2)
    gain = torch.ones(1, 1, 1)
    if chance(0.2):  # Film and sensors are noisier in the shadows, or in the lights.
        gain = 2 ** (random.uniform(-1, 1) * (clip[0] - 110) / 128)
    lasting = random.uniform(0, 0.6) * chance(0.1)  # It has been through a noise reducer already.
    noisy = []
    for component, plane in enumerate(clip):
        made = noise.make(component, plane.shape)
        made = made + lasting * made.roll(1, 0)
        noisy.append(plane + level * made * (gain if component == 0 else colour))
    return noisy


def weave(plane: torch.Tensor) -> torch.Tensor:
    """Frames, top field first, from fields."""
    return plane.unflatten(0, (-1, 2)).transpose(1, 2).flatten(1, 2)


def fields_of(plane: torch.Tensor) -> torch.Tensor:
    return torch.stack([plane[0::2, 0::2], plane[1::2, 1::2]], 1).flatten(0, 1)


def choose_codec(interlaced: bool) -> list[str]:
    def quantiser(low: float, high: float) -> list[str]:
        return ["-q:v", str(round(log_uniform(low, high)))]

    flags = ["-flags", "+bitexact+ildct+ilme" if interlaced else "+bitexact", "-top", "1"]
    group = ["-g", str(random.choice([11, 13, 15])), "-bf", str(random.choice([0, 2, 2, 2]))]
    return random.choices([
        ["-c:v", "mpeg2video", *quantiser(2, 12), *flags, *group],
        ["-c:v", "mpeg2video", *quantiser(2, 10), *flags, "-g", "1"],  # As DV and D-10 are.
        ["-c:v", "mpeg4", *quantiser(3, 10), *flags, *group],
        ["-c:v", "libx264", "-preset", "veryfast", "-crf", str(random.randint(17, 29)), *flags],
    ], [6, 1, 1, 2])[0]


def through_programs(clips: list[Clip], codec: list[str] | None, method: str | None) -> list[Clip]:
    """End to end through a codec, and then through linedouble with that method."""
    height, width = clips[0][0].shape[1:]
    shapes = [plane.shape[1:] for plane in clips[0]]
    pixels, form = ("yuv444p", "y444") if shapes[0] == shapes[1] else ("yuv420p", "i420")
    with tempfile.TemporaryDirectory() as folder:
        def run(*command: str) -> None:
            subprocess.run(command, check=True, cwd=folder, stdin=subprocess.DEVNULL)

        frames = torch.cat([torch.cat([plane.flatten(1) for plane in clip], 1) for clip in clips])
        frames.round().clamp(0, 255).byte().numpy().tofile(Path(folder, "in"))
        if codec:
            quiet = ["ffmpeg", "-v", "error", "-y", "-threads", "1"]
            run(*quiet, "-f", "rawvideo", "-pix_fmt", pixels, "-s", f"{width}x{height}", "-i", "in",
                *codec, "-threads", "1", "coded.nut")
            run(*quiet, "-i", "coded.nut", "-fps_mode", "passthrough", "-f", "rawvideo", "in")
        if method:
            run(*(f"gst-launch-1.0 -q filesrc location=in blocksize=1000000 ! rawvideoparse "
                  f"format={form} width={width} height={height} interlaced=true "
                  f"top-field-first=true ! linedouble method={method} n-threads=1 "
                  "! filesink location=out").split())
        made = torch.from_numpy(np.fromfile(Path(folder, "out" if method else "in"), np.uint8))
    return [[part.reshape(-1, *shape).float()
             for part, shape in zip(each.split([shape.numel() for shape in shapes], 1), shapes)]
            for each in made.reshape(len(clips), -1, frames.shape[1])]
