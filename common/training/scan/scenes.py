"""Short runs of fields whose scan is known, for the gates of common/scan. Luma only."""

import subprocess
from dataclasses import dataclass
from functools import cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from media import Media
from scan import graphics
from scan.graphics import Shot

WIDTH, HEIGHT, FRAMES = 384, 192, 6
FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"
CODECS = [  # Each is given a quantiser.
    "mpeg2video -flags +ildct+ilme+bitexact -g 6 -bf 2 -f mpeg2video -q:v",
    "mpeg2video -flags +bitexact -g 6 -bf 2 -f mpeg2video -q:v",
    "libx264 -preset veryfast -flags +ildct -f h264 -qp",
]


@dataclass
class Run:
    frames: np.ndarray  # [frame, y, x], as stored
    clean: np.ndarray  # [frame, parity, y, x]: the whole picture that each field was cut from
    picture: np.ndarray  # [frame, parity]: which of the main film's pictures that is
    bottom_first: bool


def blurred(plane: np.ndarray, side: float, axis: int) -> np.ndarray:
    return (1 - 2 * side) * plane + side * (np.roll(plane, 1, axis) + np.roll(plane, -1, axis))


def window(source: np.ndarray, x: float, y: float) -> np.ndarray:
    """A Catmull-Rom crop of a source that repeats without end."""
    for axis, start, size in ((0, y, HEIGHT), (1, x, WIDTH)):
        whole, t = int(start // 1), start % 1
        source = source.take(np.arange(whole - 1, whole + size + 2), axis, mode="wrap")
        taps = (t * ((2 - t) * t - 1), t * t * (3 * t - 5) + 2, t * ((4 - 3 * t) * t + 1),
                t * t * (t - 1))
        parts = [source[n:n + size] if axis == 0 else source[:, n:n + size] for n in range(4)]
        source = np.add.reduce([np.float32(tap / 2) * part for tap, part in zip(taps, parts)])
    return source


class Maker:
    def __init__(self, media: Media, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.clips = [clip[:, 0].numpy() for clip in media.clips]
        self.photographs = []
        for still in media.stills:
            image = Image.fromarray(still[0].numpy())
            for scale, kernel in ((1, Image.BOX), (0.6, Image.LANCZOS), (0.5, Image.NEAREST),
                                  (2, Image.BICUBIC)):
                size = (int(image.width * scale), int(image.height * scale))
                plane = np.asarray(image.resize(size, kernel))
                self.photographs.append(np.pad(plane, [(0, n) for n in plane.shape], "symmetric"))
        self.pages = [self.page() for _ in range(16)]
        self.drawings = self.pages + [self.waves()
                                      for _ in range(32)] + [self.bars() for _ in range(12)]
        self.drawings += [graphics.facade(self.random) for _ in range(24)]
        self.noise = self.random.standard_normal(1 << 22, np.float32)

    def chance(self, probability: float) -> bool:
        return bool(self.random.random() < probability)

    def spread(self, low: float, high: float) -> float:
        return float(np.exp(self.random.uniform(np.log(low), np.log(high))))

    def pick(self, items: list[np.ndarray]) -> np.ndarray:
        return items[self.random.integers(len(items))]

    def grain(self) -> np.ndarray:
        start = self.random.integers(len(self.noise) - WIDTH * HEIGHT)
        return self.noise[start:start + WIDTH * HEIGHT].reshape(HEIGHT, WIDTH)

    def page(self) -> np.ndarray:
        """Print, ruled like a table."""
        paper, ink = self.random.permutation(
            [self.random.integers(90), self.random.integers(150, 250)])
        image, size = Image.new("L", (512, 256), int(paper)), int(self.spread(7, 36))
        draw, ruled = ImageDraw.Draw(image), self.chance(0.5)
        for y in range(0, 256, size + int(self.random.integers(1, 9))):
            text = "".join(map(chr, self.random.integers(40, 123, 120)))
            draw.text((0, y), text, int(ink), ImageFont.truetype(FONT, size))
            if ruled:
                draw.line((0, y, 512, y + int(self.random.integers(6))), int(ink))
        return np.asarray(image, np.float32)

    def waves(self) -> np.ndarray:
        """A few sinusoids, smooth or squared off, as in test patterns."""
        y, x = np.mgrid[:256, :512] * (np.pi / 128)
        total, count = np.zeros(x.shape), int(self.spread(1, 16))
        for _ in range(count):
            cycles, angle = self.spread(2, 110), self.random.uniform(0, np.pi) * self.chance(0.8)
            total += np.sin(round(cycles * np.cos(angle)) * x + round(cycles * np.sin(angle)) * y
                            + self.random.uniform(0, 7)) / cycles ** 0.4
        total = np.sign(total) if self.chance(0.3) else total / np.abs(total).max()
        return (128 + 100 * total).astype(np.float32)

    def bars(self) -> np.ndarray:
        """Upright and evenly spaced: in motion they can pass for a still, or for noise."""
        row = np.arange(512) * int(self.spread(6, 80)) // 256 % 2
        return np.tile(row * self.random.uniform(60, 220) + 20, (256, 1)).astype(np.float32)

    def pan(self, source: np.ndarray, speed: float, angle: float, shake: float = 0) -> Shot:
        start = self.random.uniform(0, 1000, 2)
        step = speed * np.array([np.cos(angle), np.sin(angle)])
        if self.chance(0.3):
            start, step = start.round(), step.round() if speed > 1 else step
        path = start + np.cumsum(step + shake * speed * self.random.standard_normal((96, 2)), 0)
        return lambda time: window(source, *path[time if speed else 0])

    def plain_shot(self, still: bool) -> Shot:
        if not still and self.chance(0.08):
            return graphics.animation(self.random, HEIGHT, WIDTH)
        if not still and self.chance(0.25):
            clip, step = self.pick(self.clips), int(self.random.integers(1, 3))
            first, shrink = self.random.integers(len(clip)), int(self.random.integers(1, 4))
            shrink = max(1, min(shrink, clip.shape[1] // HEIGHT))
            x, y = self.random.integers(0, 200, 2)
            last = len(clip) - 1
            return lambda time: window(
                clip[abs((first + step * time) % (2 * last) - last), ::shrink, ::shrink], x, y)
        source = self.pick(self.drawings if self.chance(0.3) else self.photographs)
        angle = (self.random.integers(4) * np.pi / 2 if self.chance(0.4)
                 else self.random.uniform(0, 7))
        return self.pan(source, 0 if still else self.spread(0.04, 24), angle,
                        0.4 * self.chance(0.3))

    def blotches(self, size: float) -> np.ndarray:
        """Smooth noise, whose blotches are about `size` samples across."""
        coarse = self.grain()[:int(HEIGHT / size) + 2, :int(WIDTH / size) + 2]
        return np.asarray(Image.fromarray(coarse).resize((WIDTH, HEIGHT), Image.BILINEAR))

    def fluttering(self, shot: Shot) -> Shot:
        """As leaves and water do: each part goes its own way, and soon forgets which. Some region
        then always has two fields that happen to be alike, in video too."""
        size, pace, flicker = self.spread(2, 16), self.spread(0.3, 3), self.spread(0.001, 0.03)
        reach = self.spread(0.1, 1) * np.exp(0.8 * self.blotches(self.spread(20, 100)))
        poses = cache(lambda _: np.stack([self.blotches(size), self.blotches(size)]))

        def draw(time: int) -> np.ndarray:
            picture, pose, part = shot(time), int(time * pace), time * pace % 1
            moved = np.tanh(reach * ((1 - part) * poses(pose) + part * poses(pose + 1)))
            picture = picture + (moved * np.gradient(picture)).sum(0)
            return picture * np.float32(1 + flicker * self.random.standard_normal())
        return draw

    def patch(self, most: float) -> tuple[slice, slice]:
        height, width = (int(self.spread(12, most * size)) for size in (HEIGHT, WIDTH))
        y, x = self.random.integers(HEIGHT - height), self.random.integers(WIDTH - width)
        return slice(y, y + height), slice(x, x + width)

    def shot(self) -> Shot:
        flutters = self.chance(0.15)
        back = self.plain_shot(self.chance(0.7 if flutters else 0.25))
        back = self.fluttering(back) if flutters else back
        if self.chance(0.06):
            back = graphics.doubled(back, self.chance(0.2))
        fronts = [(self.plain_shot(False), self.patch(0.9))
                  for _ in range(self.chance(0.25 if flutters else 0.5))]
        contrast = self.spread(0.08, 1) if self.chance(0.3) else 1
        vertical = self.random.choice([0, 0, 0.25, -0.12, -0.3])
        film_grain = self.spread(0.5, 4) * self.chance(0.15)
        fade = self.random.uniform(-0.04, 0.04) * self.chance(0.08)
        bar = int(self.random.integers(60)) * self.chance(0.2)

        @cache
        def draw(time: int) -> np.ndarray:
            picture = back(time)
            for front, place in fronts:
                picture[place] = front(time)[place]
            picture = blurred(picture, vertical, 0) if vertical else picture
            picture = picture * np.float32(contrast * (1 + fade * time)) + film_grain * self.grain()
            picture[:bar] = 16
            return picture.astype(np.float32)
        return draw

    def times(self) -> tuple[np.ndarray, np.ndarray]:
        """For each field in order: which picture it is of, and that picture's time."""
        fields_each = self.random.choice([1, 2, 2.5], p=[0.33, 0.29, 0.38])
        picture = ((np.arange(2 * FRAMES) + self.random.integers(10)) / fields_each).astype(int)
        if fields_each == 2.5 and self.chance(0.2):  # 2:3:3:2.
            field = np.arange(2 * FRAMES) + 2 * self.random.integers(5)
            picture = field // 10 * 4 + np.array([0, 0, 1, 1, 1, 2, 2, 2, 3, 3])[field % 10]
        time = picture - picture[0]
        if fields_each == 1 and self.chance(0.3):  # Uneven steps, as after a change of rate.
            steps = self.random.integers(1, 4, 2 if self.chance(0.7) else 5)
            time = np.cumsum(np.resize(steps, 2 * FRAMES)) - steps[0]
        if self.chance(0.12):  # The motion turns back on itself.
            time = np.abs(time - self.random.integers(time[-1]))
        if self.chance(0.06):  # It stops.
            time = np.minimum(time, self.random.integers(time[-1]))
        if fields_each != 2.5 and self.chance(0.15):  # A frame stands in for the next.
            at = 2 * self.random.integers(1, FRAMES)
            time[at:at + 2] = time[at - 2:at]
        return picture, time

    def titles(self, fields: np.ndarray) -> None:
        """Lays a ticker or an inset over the fields, at their own rate or half of it."""
        if self.chance(0.6):
            place = (self.patch(0.25)[0], slice(None))
            shot = self.pan(self.pick(self.pages if self.chance(0.5) else self.drawings),
                            self.spread(0.4, 16), np.pi / 2 * self.chance(0.15))
        else:
            place, shot = self.patch(0.45), self.plain_shot(False)
        keyed, slower = self.chance(0.4), 1 + self.chance(0.15)
        for index, field in enumerate(fields):
            title = shot(index // slower)[place]
            field[place] = np.maximum(title, field[place]) if keyed else title

    def jittered(self, frame: np.ndarray, size: float, smoothing: int) -> np.ndarray:
        """Each line is moved sideways, like those near it in its own field."""
        white = self.random.standard_normal((2, HEIGHT // 2 + smoothing - 1))
        shifts = np.stack([np.convolve(each, np.ones(smoothing), "valid") for each in white], 1)
        turns = np.fft.rfftfreq(WIDTH) * shifts.reshape(-1, 1) * size / smoothing**0.5
        return np.fft.irfft(np.fft.rfft(frame) * np.exp(2j * np.pi * turns))

    def wear(self, frames: np.ndarray) -> np.ndarray:
        """Noise, white or in streaks, and a tape's softness, jitter and flicker."""
        tape, level = self.chance(0.35), self.spread(0.4, 9) * self.chance(0.7)
        flicker = self.spread(0.02, 0.4) * (tape and self.chance(0.5))
        jitter = self.spread(0.05, 0.9) * self.chance(0.5 if tape else 0.2)
        smoothing = int(self.spread(1, 24)) if self.chance(0.5) else 1  # Down the lines.
        for frame in frames:
            noise = self.grain()
            if tape:
                frame[:] = blurred(blurred(frame, 0.25, 1), 0.25, 1)
                noise = 2 * blurred(blurred(noise, 0.3, 1), 0.3, 1)
                frame += flicker * np.resize(self.random.standard_normal(2), (HEIGHT, 1))
            if jitter:
                frame[:] = self.jittered(frame, jitter, smoothing)
            frame += level * noise
        return np.rint(frames).clip(0, 255).astype(np.uint8)

    def run(self) -> Run:
        picture, time = self.times()
        shots = [self.shot()] * (2 * FRAMES)
        if self.chance(0.4):  # An edit: to another scene or cadence, most often between frames.
            at = 2 * self.random.integers(1, FRAMES) - self.chance(0.3)
            later_picture, later_time = self.times()
            if self.chance(0.7):
                shots[at:] = [self.shot()] * (2 * FRAMES - at)
            else:
                later_time += time[at - 1] + 1
            picture[at:], time[at:] = 100 + later_picture[at:], later_time[at:]
        fields = np.stack([shot(int(moment)) for shot, moment in zip(shots, time)])
        if self.chance(0.4):
            self.titles(fields)
        bottom_first = self.chance(0.5)
        order = slice(None, None, -1 if bottom_first else 1)
        clean = fields.reshape(FRAMES, 2, HEIGHT, WIDTH)[:, order].clip(0, 255)
        frames = clean[:, 0].copy()
        frames[:, 1::2] = clean[:, 1, 1::2]
        return Run(self.wear(frames), clean, picture.reshape(FRAMES, 2)[:, order], bottom_first)

    def batch(self, count: int) -> list[Run]:
        """Runs that share a codec, or have none."""
        runs = [self.run() for _ in range(count)]
        if self.chance(0.55):
            return runs
        codec = CODECS[self.random.choice(3, p=[0.6, 0.2, 0.2])]
        quantiser = self.random.integers(18, 34) if "264" in codec else int(self.spread(2, 12))
        luma = np.concatenate([run.frames for run in runs]).reshape(count * FRAMES, -1)
        data = np.hstack([luma, np.full((len(luma), luma.shape[1] // 2), 128, np.uint8)]).tobytes()
        for words in (f"-f rawvideo -s {WIDTH}x{HEIGHT} -i - -threads 1 -c:v {codec} {quantiser} -",
                      "-threads 1 -i - -fps_mode passthrough -f rawvideo -"):
            data = subprocess.check_output(["ffmpeg", "-v", "error", *words.split()], input=data)
        decoded = np.frombuffer(data, np.uint8).reshape(count, FRAMES, -1, WIDTH)[:, :, :HEIGHT]
        for run, frames in zip(runs, decoded):
            run.frames = frames
        return runs
