"""Damaged scenes, and what the detector sees of them."""

import random
import subprocess
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from bridge import Bridge
from scenes import Scenes, chance, log_uniform
from spots import marks

LENGTH, HEIGHT, WIDTH = 8, 160, 240
TILES = 3  # Scenes go through a codec three by three, as one frame of DV.
FEATURES, RUN = 42, 16
MAX_RUNS = 100  # Of one view, so that no scene rules.
PROGRESSIVE, TOP_FIRST, BOTTOM_FIRST = range(3)  # Scan
AS_SCANNED, TOP_FIELD = 0, 2  # Split
CODECS = [
    "-pix_fmt yuv420p -c:v mpeg2video -flags +ildct+ilme+bitexact -bf 2 -q:v {q} -f mpeg2video",
    "-pix_fmt yuv420p -c:v libx264 -preset veryfast -crf 2{q} -f h264",
    "-pix_fmt yuv411p -c:v dvvideo -f dv"]


@dataclass
class Scene:
    frames: np.ndarray  # [frame, y, x]
    spots: np.ndarray  # What the spots added to them,
    things: np.ndarray  # and what the small things did.
    scan: int


def coded(frames: np.ndarray, codec: str) -> np.ndarray:
    """[scene, frame, y, x], in limited range."""
    count = frames.shape[1]
    whole = frames.reshape(TILES, TILES, count, HEIGHT, WIDTH).transpose(2, 0, 3, 1, 4)
    planes = np.pad(whole.reshape(count, TILES * HEIGHT, -1),
                    ((0, 0), (0, TILES * HEIGHT // 2), (0, 0)), constant_values=128)
    start, raw = "ffmpeg -v error -threads 1", "-f rawvideo -pix_fmt yuv420p"
    data = planes.tobytes()
    container = codec.split()[-1].replace("mpeg2", "mpeg")
    for words in (f"{raw} -s {TILES * WIDTH}x{TILES * HEIGHT} -r 30000/1001 -i - -threads 1 "
                  + codec.format(q=random.randint(2, 7)),
                  f"-f {container} -i - -fps_mode passthrough {raw}"):
        data = subprocess.run(f"{start} {words} -".split(), input=data, stdout=subprocess.PIPE,
                              check=True).stdout
    whole = np.frombuffer(data, np.uint8).reshape(planes.shape)[:, :TILES * HEIGHT]
    return whole.reshape(count, TILES, HEIGHT, TILES, WIDTH).transpose(1, 3, 0, 2, 4).reshape(
        frames.shape)


def lit(scenes: Scenes) -> np.ndarray:
    """[2, time, y, x]: without and with the small things."""
    bare = scenes.make()[:, 0].numpy().clip(10, 245)
    both = np.stack([bare, bare])
    if chance(0.3):
        marks.things(both[1])
    if chance(0.06):  # A flash, or a strobe.
        both[:, random.randrange(LENGTH)::random.choice([2, 3, 99])] *= log_uniform(0.4, 2)
    return both.clip(0, 255)


def tape(scenes: Scenes) -> Scene:
    pictures = lit(scenes)
    if chance(0.8):
        pictures = ndimage.convolve1d(pictures, np.array([0.22, 0.56, 0.22]), -2)
    fields = np.stack([pictures[:, time, time % 2::2] for time in range(LENGTH)], 1)[[0, 1, 1]]
    rate, band = log_uniform(0.7, 6) * chance(0.85), random.randrange(HEIGHT // 2 - 4)
    band_rows = random.randint(3, 14) * chance(0.08)
    for field in fields[2]:
        for _ in range(np.random.poisson(rate)):
            marks.dropout(field)
        marks.tracking_band(field, max(band + random.randint(-3, 1), 0), band_rows)
    soft = ndimage.gaussian_filter1d(fields, log_uniform(0.5, 1.8))
    fields = soft + random.uniform(0, 0.7) * (soft - np.roll(
        ndimage.gaussian_filter1d(soft, log_uniform(1.5, 3.5)), random.randint(0, 1), -1))
    if chance(0.5):  # What is left of the jitter.
        wobble = ndimage.gaussian_filter1d(np.random.randn(LENGTH, HEIGHT // 2, 1), 2, 1)
        fields += log_uniform(0.2, 1.5) * wobble * np.gradient(fields, axis=-1)
    noise = ndimage.gaussian_filter1d(np.random.randn(*fields.shape[1:]), log_uniform(0.4, 2))
    parts = np.stack([fields[2] + noise * log_uniform(0.7, 7) / noise.std(), fields[2] - fields[1],
                      fields[1] - fields[0]])
    frames, spots, things = parts.reshape(3, -1, 2, HEIGHT // 2, WIDTH).swapaxes(2, 3).reshape(
        3, -1, HEIGHT, WIDTH)
    return Scene(frames, spots, things, TOP_FIRST if chance(0.93) else BOTTOM_FIRST)


def film(scenes: Scenes) -> Scene:
    pictures = lit(scenes)[[0, 1, 1]]
    rate, dark_share = log_uniform(1, 10) * chance(0.85), random.choice([0.2, 0.5, 0.7, 0.9])
    for time in range(LENGTH):
        for _ in range(np.random.poisson(rate)):
            marks.dirt(pictures[2, time:time + (2 if chance(0.12) else 1)], dark_share)
    if chance(0.3):
        softness = log_uniform(0.4, 1.2)
        pictures = ndimage.gaussian_filter(pictures, (0, 0, softness, softness))
    gain, across, down = log_uniform(0.005, 0.07) * np.random.randn(3, LENGTH, 1, 1)
    y, x = np.ogrid[-1:1:HEIGHT * 1j, -1:1:WIDTH * 1j]  # type: ignore[misc]
    flickering = 16 + (pictures[2] - 16) * (1 + gain + (across * x + down * y) / 4)
    size = log_uniform(0.2, 1)
    grain = ndimage.gaussian_filter(np.random.randn(LENGTH, HEIGHT, WIDTH), (0, size, size))
    return Scene(flickering + grain * log_uniform(0.5, 7) / grain.std(),
                 pictures[2] - pictures[1], pictures[1] - pictures[0], PROGRESSIVE)


def seen(scene: Scene, bridge: Bridge) -> list[np.ndarray]:
    """For a few views, [run, feature, sample]; the last two features are its spots and things."""
    count, found = len(scene.frames), []
    fields = scene.scan != PROGRESSIVE
    split = TOP_FIELD if not fields and chance(0.12) else AS_SCANNED
    for index in [2, 3, 4, 5] + random.sample([0, 1, 6, 7], chance(0.5)):
        frame, view = divmod(index, 2) if fields else (index, 0)
        rows = np.s_[(view + (scene.scan == BOTTOM_FIRST)) % 2::2] if fields or split else np.s_[:]
        runs, room = np.zeros(1, np.int32), HEIGHT * WIDTH // RUN
        places, features = np.empty((room, 2), np.int32), np.empty((room, FEATURES, RUN), np.int16)
        bridge.call("spot_features", scene.frames, count, HEIGHT, WIDTH, scene.scan, split, frame,
                    view, runs, places, features)
        kept = np.random.permutation(runs[0])[:MAX_RUNS]
        x, y = places[kept, :1] + np.arange(RUN), places[kept, 1:]
        truths = [each[frame, rows][y, x][:, None] for each in (scene.spots, scene.things)]
        found.append(np.concatenate([features[kept], *truths], 1, dtype=np.int16, casting="unsafe"))
    return found


def gather(scenes: Scenes, kind: str, batches: int, bridge: Bridge) -> np.ndarray:
    found = []
    for _ in range(batches):
        batch = [(tape if kind == "tape" else film)(scenes) for _ in range(TILES**2)]
        frames = np.stack([scene.frames for scene in batch]).round().clip(0, 255).astype(np.uint8)
        if chance(0.35):
            frames = coded(frames, random.choice(CODECS))
        for scene, codes in zip(batch, frames):
            scene.frames = np.ascontiguousarray(codes)
            found += seen(scene, bridge)
    return np.concatenate(found)
