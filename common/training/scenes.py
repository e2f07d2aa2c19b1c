"""Short random scenes, a picture for each field: [time, component, y, x] in 8-bit codes."""

import math
import random
import string

import numpy as np
import torch
import torch.nn.functional as fn
from PIL import Image, ImageDraw, ImageFont

from media import Media

FONTS = ["DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSerif.ttf", "DejaVuSansMono.ttf"]
PAN_ROOM = 48  # The most that a moving picture needs beyond each edge of the scene.


def chance(probability: float) -> bool:
    return random.random() < probability


def log_uniform(low: float, high: float) -> float:
    return math.exp(random.uniform(math.log(low), math.log(high)))


def blur(pictures: torch.Tensor, across: float, down: float) -> torch.Tensor:
    """Gaussian, over the last two axes."""
    for sigma, axis in ((across, -1), (down, -2)):
        if sigma > 0:
            place = torch.arange(pictures.shape[axis], dtype=torch.float32)
            matrix = torch.exp(-0.5 * ((place[:, None] - place) / sigma) ** 2)
            matrix /= matrix.sum(1, keepdim=True)
            pictures = pictures @ matrix.T if axis == -1 else matrix @ pictures
    return pictures


def resize(pictures: torch.Tensor, height: int, width: int, smooth: bool = True) -> torch.Tensor:
    return fn.interpolate(pictures, (height, width), mode="bicubic", antialias=smooth)


def grey(luma: float) -> torch.Tensor:
    return torch.tensor([luma, 128.0, 128.0])[:, None, None]


def random_colour() -> tuple[int, int, int]:
    if chance(0.3):
        return (random.choice([0, 255, random.randrange(256)]),) * 3
    red, green, blue = (random.choice([0, 191, 255, random.randrange(256)]) for _ in range(3))
    return red, green, blue


def drawing(size: int = 320) -> torch.Tensor:
    """Text, thin lines, stripes and blocks of saturated colour: Y, Cb, Cr and opacity."""
    image = Image.new("RGBA", (size, size), random_colour() + (0,))
    pen = ImageDraw.Draw(image)
    for _ in range(random.randint(8, 40)):
        x, y = random.randrange(-40, size), random.randrange(-20, size)
        right, bottom = x + random.randint(8, 160), y + random.randint(4, 100)
        kind, ink = random.random(), random_colour()
        if kind < 0.4:
            font = ImageFont.truetype(random.choice(FONTS), int(log_uniform(9, 44)))
            pen.text((x, y), "".join(random.choices(string.ascii_letters, k=14)), ink, font)
        elif kind < 0.55:
            pen.rectangle((x, y, right, bottom), ink)
        elif kind < 0.65:
            pen.ellipse((x, y, right, bottom), ink)
        elif kind < 0.92:
            end = random.choice([(right, y), (x, bottom), (right, bottom)])
            pen.line((x, y, *end), ink, random.choice([1, 1, 2, 3]))
        else:
            pen.rectangle((x, y, right, bottom), random_colour())
            for row in range(y, bottom, random.choice([2, 2, 3, 4])):
                pen.line((x, row, right, row), ink)
    rgba = torch.from_numpy(np.asarray(image).astype(np.float32) / 255).permute(2, 0, 1)
    luma = 0.299 * rgba[0] + 0.587 * rgba[1] + 0.114 * rgba[2]
    return torch.stack([16 + 219 * luma, 128 + 224 * (rgba[2] - luma) / 1.772,
                        128 + 224 * (rgba[0] - luma) / 1.402, rgba[3]])


def pattern(size: int = 256) -> torch.Tensor:
    """Waves, or a zone plate, as on a test card or a fabric: Y, Cb, Cr."""
    x, y = torch.arange(size)[None, :] - size / 2, torch.arange(size)[:, None] - size / 2
    if chance(0.2):
        luma = 100 * ((x**2 + y**2) * log_uniform(0.002, 0.012)).cos()
        return 128 + torch.stack([luma, 0 * luma, 0 * luma])
    count, slope = random.choice([2, 6, 16, 40]), random.uniform(0.3, 1)
    waves = torch.zeros(3, size, size)
    for _ in range(count):
        radians, angle = log_uniform(0.08, 2.6), random.uniform(0, 7)
        wave = (radians * (x * math.cos(angle) + y * math.sin(angle)) + random.uniform(0, 7)).sin()
        waves += wave * radians**-slope * torch.tensor([1, *torch.randn(2) / 4])[:, None, None]
    return 128 + waves * log_uniform(10, 40) / waves[0].std()


class Scenes:
    """`enlarge` is the range of magnification, drawn apart for each axis by up to `stretch`."""

    def __init__(self, media: Media, length: int, height: int, width: int,
                 enlarge: tuple[float, float], stretch: float = 1.0, still_share: float = 0.12):
        self.media, self.length, self.height, self.width = media, length, height, width
        self.enlarge, self.stretch, self.still_share = enlarge, stretch, still_share
        self.drawings = [drawing() for _ in range(150)]
        self.patterns = [pattern() for _ in range(80)]

    def crop(self, pictures: torch.Tensor, height: int, width: int) -> torch.Tensor:
        """A random part of [time, component, y, x], scaled to this size."""
        scale = 1.0 if chance(0.3) else log_uniform(*self.enlarge)
        wider = scale * log_uniform(1, self.stretch)
        rows = min(round(height / scale), pictures.shape[2])
        columns = min(round(width / wider), pictures.shape[3])
        top = random.randint(0, pictures.shape[2] - rows)
        left = random.randint(0, pictures.shape[3] - columns)
        part = pictures[:, :, top:top + rows, left:left + columns].float()
        if (rows, columns) == (height, width):
            return part
        return resize(part, height, width, smooth=chance(0.7))

    def move(self, picture: torch.Tensor, still: bool, scaled: bool = True) -> torch.Tensor:
        """One picture under a sub-pixel pan, zoom, turn and sway."""
        speed = 0 if still else log_uniform(0.05, 2) if chance(0.65) else log_uniform(1, 10)
        margin = 0 if still else min(int(speed * self.length / 2) + 6, PAN_ROOM)
        height, width = self.height + 2 * margin, self.width + 2 * margin
        canvas = self.crop(picture[None], height, width) if scaled else \
            picture[None, :, :height, :width]
        if still:
            return canvas.expand(self.length, -1, -1, -1)
        angle = random.choice([0, math.pi, random.uniform(0, 7), random.uniform(0, 7)])
        time = torch.arange(self.length)[:, None, None] - (self.length - 1) / 2
        if chance(0.12):  # Many progressive masters keep a trace of having been interlaced.
            time = time + random.uniform(-0.5, 0.5) * (torch.arange(self.height)[:, None] % 2)
        shake = random.choice([0, 0.1, 0.3]) * speed * torch.randn(2, self.length, 1, 1)
        zoom, turn = (random.gauss(0, 0.003) * min(speed, 2) * chance(0.6) for _ in range(2))
        x = torch.arange(self.width)[None, None, :] - (self.width - 1) / 2
        y = torch.arange(self.height)[None, :, None] - (self.height - 1) / 2
        across = x + time * (speed * math.cos(angle) + zoom * x - turn * y) + shake[0]
        down = y + time * (0.7 * speed * math.sin(angle) + zoom * y + turn * x) + shake[1]
        if chance(0.25):  # Leaves, water and cloth: every part goes its own way.
            cells = random.choice([4, 8, 16, 24])
            sway = resize(torch.randn(2, 2, cells, cells), self.height, self.width, smooth=False)
            sway = min(speed, 2) * time * (0.5 * sway[0, :, None] + 0.1 * time * sway[1, :, None])
            across, down = across + sway[0], down + sway[1]
        grid = torch.stack([(across + random.random()) * 2 / canvas.shape[3],
                            (down + random.random()) * 2 / canvas.shape[2]], -1)
        # Sampling a doubled picture keeps the sharpness the same at every sub-pixel phase.
        doubled = resize(canvas, 2 * canvas.shape[2], 2 * canvas.shape[3], smooth=False)
        moved = fn.grid_sample(doubled, grid.reshape(1, -1, self.width, 2), "bilinear",
                               "reflection", False)
        return moved.reshape(-1, self.length, self.height, self.width).transpose(0, 1)

    def still_picture(self) -> torch.Tensor:
        if chance(0.07):
            return random.choice(self.patterns)
        if chance(0.15):
            clip = random.choice(self.media.clips)
            return clip[random.randrange(len(clip))]
        picture = random.choice(self.media.stills)
        return picture.transpose(1, 2) if chance(0.3) else picture

    def filmed(self) -> torch.Tensor:
        clip = random.choice(self.media.clips)
        step = min(random.choice([1, 1, 1, 2]), len(clip) // self.length)
        first = random.randint(0, len(clip) - step * self.length)
        frames = clip[first:first + step * self.length:step]
        return self.crop(frames.transpose(2, 3) if chance(0.25) else frames,
                         self.height, self.width)

    def layer(self, still: bool) -> torch.Tensor:
        """Something with an outline, with its opacity as a fourth component."""
        if chance(0.4):
            layer = self.move(random.choice(self.drawings), still, scaled=chance(0.4))
            return torch.cat([layer[:, :3], layer[:, 3:].clamp(0, 1)], 1)
        height, width = self.height + 2 * PAN_ROOM, self.width + 2 * PAN_ROOM
        picture = self.crop(self.still_picture()[None], height, width)
        cells = random.randint(4, 12)
        blobs = resize(torch.randn(1, 1, cells, cells), height, width, False)
        opacity = ((blobs - random.uniform(0, 1.2)) * log_uniform(5, 40)).clamp(0, 1)
        return self.move(torch.cat([picture, opacity], 1)[0], False, scaled=False)

    def shot(self) -> torch.Tensor:
        if chance(0.33):
            frames = self.filmed()
        elif chance(0.08):
            frames = self.move(random.choice(self.drawings)[:3], chance(0.5), scaled=chance(0.5))
        else:
            still = chance(self.still_share + 0.12)
            frames = self.move(self.still_picture(), still)
            if still and chance(self.still_share / (self.still_share + 0.12)):
                return frames
            if still:
                return self.cover(frames, False)
        return self.cover(frames, chance(0.4)) if chance(0.2) else frames

    def cover(self, frames: torch.Tensor, still: bool) -> torch.Tensor:
        layer = self.layer(still)
        return torch.lerp(frames, layer[:, :3], layer[:, 3:])

    def make(self, cadences: tuple[float, ...] = (2, 2.5)) -> torch.Tensor:
        """`cadences` are the fields that each picture of a film may last."""
        if chance(0.03):  # Still graphics under slight noise, where any shimmer is plain to see.
            frames = self.move(random.choice(self.drawings)[:3], True, scaled=False)
            return (frames + log_uniform(0.4, 2.5) * torch.randn_like(frames)).clamp(0, 255)
        frames = self.shot()
        time = torch.arange(self.length)
        effect = random.random()
        if effect < 0.05:  # A cut.
            cut = random.randint(1, self.length - 1)
            frames = torch.cat([frames[:cut], self.shot()[cut:]])
        elif effect < 0.08:  # A dissolve.
            share = random.uniform(0.2, 0.8) + (time - self.length / 2) * random.uniform(0, 0.05)
            frames = torch.lerp(frames, self.shot(), share[:, None, None, None])
        elif effect < 0.15:  # Film.
            fields_each = random.choice(cadences)
            frames = frames[((time + random.randrange(5)) / fields_each).long()]
        if chance(0.15):
            softness = log_uniform(0.4, 1.5)
            frames = blur(frames, softness * log_uniform(1, 2), softness)
        elif chance(0.15):
            frames = frames + random.uniform(0.2, 1) * (frames - blur(frames, 1, 1))
        contrast = torch.tensor([log_uniform(0.6, 1.3), *[log_uniform(0.6, 2)] * 2])
        contrast[1:] *= torch.tensor([random.choice([-1, 1]) for _ in range(2)])
        frames = (frames - 128) * contrast[:, None, None] + 128
        if chance(0.3):
            frames = frames + log_uniform(0.3, 3) * torch.randn_like(frames)
        return frames.flip([axis for axis in (0, 2, 3) if chance(0.5)]).clamp(0, 255)
