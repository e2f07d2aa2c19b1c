"""Scenes that have been through a tape, and then through the plugin's own earlier repairs."""

import os
import random
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.fft
import torch
from PIL import Image, ImageDraw, ImageFilter
from scipy.ndimage import gaussian_filter, gaussian_filter1d

from media import Media
from pools import seed
from scenes import Scenes, chance, drawing, log_uniform, random_colour
from wear import codes, soften_down, weave

WIDTH, HEIGHT, LENGTH = 384, 240, 10
PLAIN_SHARE = 0.17  # Photographs have few clean steps, where a halo is plainest.
KEPT = 5  # The picture of each scene that is learnt from.
ROOM = 48  # Beyond either side, so that nothing wraps round.
FREQUENCY = np.fft.rfftfreq(WIDTH + 2 * ROOM).astype(np.float32)
BLACK = np.float32([16, 128, 128])[:, None, None, None]
CHAIN = {False: "linetbc ! linedouble method=motion ! motionclean",
         True: "linetbc ! linedouble ! motionclean radius=1"}  # By --quality fast.


@dataclass
class Loss:
    """What a deck does to luma. The blurs are in samples."""

    across: float = 0
    halo: float = 0
    down: float = 0
    response: np.ndarray | float = 1

    def figures(self) -> list[float]:
        return [self.across, self.halo, self.down]


@dataclass
class Take:
    """Pictures in codes, as packed() gives them."""

    truth: np.ndarray
    worn: np.ndarray  # The frame that holds that picture's field.
    cleaned: np.ndarray
    loss: Loss
    fault: list[float]  # Of colour: its shift across and down, then its smear.


def along_lines(planes: np.ndarray, response: np.ndarray | float) -> np.ndarray:
    padded = np.pad(planes, [(0, 0)] * (planes.ndim - 1) + [(ROOM, ROOM)], "edge")
    spectrum = scipy.fft.rfft(padded)
    spectrum *= response
    return scipy.fft.irfft(spectrum)[..., ROOM:-ROOM]


def gaussian(sigma: float) -> np.ndarray:
    return np.exp(-2 * (np.pi * sigma * FREQUENCY)**2)


def late(samples: np.ndarray | float) -> np.ndarray:
    angle = -2 * np.float32(np.pi) * FREQUENCY * np.asarray(samples, np.float32)[..., None]
    return np.cos(angle) + 1j * np.sin(angle)


def low_pass(sigma: float) -> np.ndarray:
    """Gaussian, or with a steeper or gentler cut. All halve the same frequency."""
    ratio = FREQUENCY * sigma / 0.1874
    return 0.5**(ratio**random.choice([2, 2, random.uniform(1.5, 4)]))


def random_loss() -> Loss:
    kind = random.random()
    if kind < 0.15:
        return Loss()
    if kind < 0.23:  # A soft lens, or an earlier enlargement.
        sigma = random.uniform(1, 2.4)
        return Loss(sigma, 0, sigma, gaussian(sigma))
    sigma = random.triangular(0.4, 2.2, 0.9)
    halo = random.triangular(0, 1.1, 0.1) * chance(0.8)
    ring = gaussian(log_uniform(1.3, 4)) * late(random.uniform(-0.4, 1.4))
    return Loss(sigma, halo, 0, low_pass(sigma) * (1 + halo * (1 - ring)))


def noise(shape: tuple[int, ...], sigma: float, level: float) -> np.ndarray:
    white = np.random.default_rng(random.getrandbits(32)).standard_normal(shape, np.float32)
    response = gaussian(sigma)
    return along_lines(white, response * (level / np.sqrt(np.mean(response**2))))


def wobble(size: float) -> np.ndarray:
    """[frame, y]: each line's offset is much like that of the line before it in its field."""
    steps = np.random.randn(LENGTH // 2, HEIGHT // 2, 2)
    memory = random.uniform(0.85, 0.98)
    for line in range(1, HEIGHT // 2):
        steps[:, line] = memory * steps[:, line - 1] + np.sqrt(1 - memory**2) * steps[:, line]
    return size * steps.reshape(-1, HEIGHT)


def random_subcarrier() -> float:
    """NTSC's or PAL's, in cycles a sample."""
    return random.choice([0.2652, 0.3284])


def colour_band(cycles: float) -> np.ndarray:
    return np.exp(-0.5 * ((FREQUENCY - cycles) / log_uniform(0.03, 0.07))**2)


def carriers_for(cycles: float, frames: int) -> np.ndarray:
    """[component of colour, frame, y, x]"""
    line = np.arange(HEIGHT)[:, None]
    turn = random.choice([0.5, 0.75]) * (line // 2 + 263 * (line % 2) +
                                         525 * np.arange(frames)[:, None, None])
    phase = (2 * np.pi * ((cycles * np.arange(WIDTH) + turn) % 1)).astype(np.float32)
    return np.stack([np.sin(phase), np.cos(phase)])


def dots(frames: np.ndarray) -> np.ndarray:
    """[component, frame, y, x] to the subcarrier that a capture leaves in luma, most at edges."""
    left = np.gradient(frames[0], axis=-1) * random.uniform(0, 0.3)
    left = left + (frames[1:] - 128) * random.uniform(0, 0.25)
    return (left * carriers_for(random_subcarrier(), frames.shape[1])).sum(0)


def through_notch(frames: np.ndarray) -> None:
    """[component, frame, y, x]: leaves a cheap decoder's dots and rainbows."""
    cycles = random_subcarrier()
    carriers = carriers_for(cycles, frames.shape[1])
    signal = frames[0] + (along_lines(frames[1:] - 128, gaussian(1.5)) * carriers).sum(0)
    band = along_lines(signal, colour_band(cycles))
    frames[0] = signal - band
    frames[1:] = 128 + along_lines(band * carriers, 2 * gaussian(log_uniform(1, 2)))


def through_deck(truth: np.ndarray, loss: Loss) -> tuple[np.ndarray, list[float]]:
    """[component, time, y, x] to [component, frame, y, x], top field first, and Take.fault."""
    frames = weave(truth)
    if loss.down:
        frames[0] = weave(blur_down(truth[0], loss.down))
    taped = loss.across > 0 and not loss.down
    if taped:
        frames[..., :random.randint(4, 10)] = frames[..., -random.randint(4, 10):] = BLACK
    moved = late(wobble(log_uniform(0.1, 1.3))) if taped and chance(0.7) else 1
    frames[0] = along_lines(frames[0], loss.response * moved)
    if chance(0.12 if taped else 0.4):
        through_notch(frames)
    copies = random.choice([0, 1, 1, 1, 2, 2, 3] if taped else [0, 0, 1])
    for _ in range(copies):
        frames[1:, :, 2:] = (frames[1:, :, 2:] + frames[1:, :, :-2]) / 2
    smear = random.triangular(1.5, 9, 4.5) if taped else random.uniform(0.5, 3.5)
    delay = random.uniform(-4, 9) * chance(0.8 if taped else 0.3)
    frames[1:] = along_lines(frames[1:], low_pass(smear) * late(delay) * moved)
    if chance(0.1):
        frames[0] += dots(frames)
    level = log_uniform(1, 6) if taped else log_uniform(0.2, 3)
    frames[0] += noise(frames[0].shape, log_uniform(0.5, 2), level)
    frames[1:] += noise(frames[1:].shape, smear * log_uniform(0.5, 1.2),
                        level * log_uniform(0.25, 1))
    return frames, [delay, copies, smear, copies**0.5]


def blur_down(planes: np.ndarray, sigma: float) -> np.ndarray:
    return gaussian_filter1d(planes, sigma, -2) if sigma else planes


def halved(colour: np.ndarray) -> np.ndarray:
    """4:2:2's colour, which lies on the even samples."""
    wide = np.pad(colour, [(0, 0)] * (colour.ndim - 1) + [(1, 1)], "edge")
    return (wide[..., :-2:2] + 2 * wide[..., 1:-1:2] + wide[..., 2::2]) / 4


def packed(planes: np.ndarray) -> np.ndarray:
    """[component, ..., y, x] to [..., y, x]: luma, with the halved colours on its right."""
    return np.concatenate([planes[0], *halved(planes[1:])], -1)


def parts(picture: np.ndarray) -> list[np.ndarray]:
    return np.split(picture, [WIDTH, WIDTH * 3 // 2], -1)


def restored(frames: np.ndarray, chain: str) -> np.ndarray:
    """Packed frames, perhaps by way of a codec, to packed pictures."""
    raw = np.hstack([each.reshape(len(frames), -1) for each in parts(frames)]).tobytes()
    if chance(0.25):
        codec = random.choice([f"mpeg2video -q:v {random.randint(2, 9)} -f mpeg2video",
                               f"libx264 -preset veryfast -crf {random.randint(16, 28)} -f h264"])
        for words in (f"-f rawvideo -pix_fmt yuv422p -s {WIDTH}x{HEIGHT} -i - -vf setfield=tff "
                      f"-flags +ildct+ilme -threads 1 -c:v {codec}",
                      "-threads 1 -i - -fps_mode passthrough -f rawvideo"):
            raw = subprocess.check_output(f"ffmpeg -v error {words} -".split(), input=raw)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_bytes(raw)
        launch = (f"filesrc location=in blocksize={len(raw)} ! rawvideoparse format=y42b "
                  f"width={WIDTH} height={HEIGHT} interlaced=true top-field-first=true ! "
                  + f"{chain} !".replace(" !", " n-threads=1 !") + " filesink location=out")
        subprocess.run(["gst-launch-1.0", "-q", *launch.split()], check=True, cwd=folder)
        made = np.fromfile(Path(folder, "out"), np.uint8).reshape(LENGTH, -1)
    planes = np.split(made, [WIDTH * HEIGHT, WIDTH * HEIGHT * 3 // 2], 1)
    return np.concatenate([each.reshape(LENGTH, HEIGHT, -1) for each in planes], 2)


def scenes_of(media: Media, length: int) -> Scenes:
    scenes = Scenes(media, length, HEIGHT, WIDTH, (0.55, 1.5))
    scenes.drawings = [drawing(2 * HEIGHT + 96) for _ in range(40)]
    return scenes


def plain_shapes() -> torch.Tensor:
    """Flat shapes in a heap, those at the back perhaps out of focus: Y, Cb, Cr."""
    width, height = 2 * (WIDTH + 32), 2 * (HEIGHT + 32)
    image, size = Image.new("RGB", (width, height), random_colour()), log_uniform(25, 130)
    for layer in range(2):
        pen = ImageDraw.Draw(image)
        for _ in range(int(width * height / size**2 * log_uniform(0.03, 0.5)) + 1):
            middle = random.uniform(0, width), random.uniform(0, height)
            pen.regular_polygon((middle, size * log_uniform(0.4, 2)), random.choice([3, 4, 4, 24]),
                                random.choice([0, random.randrange(90)]),
                                tuple(random.randrange(20, 236) for _ in range(3)))
        if layer == 0 and chance(0.4):
            image = image.filter(ImageFilter.GaussianBlur(log_uniform(2, 10)))
    planes = np.float32(image.reduce(2).convert("YCbCr")).transpose(2, 0, 1)
    return torch.from_numpy(gaussian_filter(planes, (0, *[random.uniform(0.1, 0.7)] * 2)))


def shot(scenes: Scenes) -> torch.Tensor:
    if chance(PLAIN_SHARE):
        return scenes.move(plain_shapes(), chance(0.5), scaled=False)[..., :HEIGHT, :WIDTH].clone()
    return scenes.filmed() if chance(0.3) else scenes.shot()


def filmed(scenes: Scenes) -> np.ndarray:
    """[component, time, y, x], as an interlaced camera would see it."""
    frames = shot(scenes)
    if frames[0, 1:].std() < 1 and chance(0.8):  # Many of the sample pictures are grey.
        return filmed(scenes)
    frames = frames.flip([axis for axis in (0, 2, 3) if chance(0.5)]).transpose(0, 1)
    angle, gain = random.uniform(0, 7), log_uniform(0.7, 2)
    turn = gain * np.float32([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    planes = frames.numpy()
    if chance(0.6):  # Colour is seldom as sharp as luma, even before the tape.
        planes[1:] = gaussian_filter(planes[1:], (0, 0, *[log_uniform(0.5, 1.3)] * 2))
    planes[1:] = 128 + np.tensordot(turn, planes[1:] - 128, 1)
    return soften_down(planes).clip(0, 255)


def take(scenes: Scenes) -> Take:
    truth, loss = filmed(scenes), random_loss()
    frames, fault = through_deck(truth, loss)
    worn = codes(packed(frames))
    # Some people use these elements with no noise reduction before them.
    chain = "linedouble" if chance(0.1) else CHAIN[chance(0.15)]
    return Take(codes(packed(truth[:, KEPT])), worn[KEPT // 2].copy(),
                restored(worn, chain)[KEPT].copy(), loss, fault)


def takes(media: Media, count: int, build: Path) -> list[Take]:
    subprocess.run(["ninja", "-C", str(build), "gst/libgstscanline.so"], check=True,
                   stdout=subprocess.DEVNULL)
    os.environ["GST_PLUGIN_PATH"] = str(build / "gst")
    seed("tapes")
    scenes = scenes_of(media, LENGTH)
    return [take(scenes) for _ in range(count)]
