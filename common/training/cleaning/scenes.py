"""Worn scenes with their originals, cut into examples by the noise reducer's own front end."""

import ctypes
import math
import os
import random
from dataclasses import dataclass, fields
from typing import Iterator

import torch
import torch.nn.functional as fn

from cleaning import wear
from cleaning.decoded import decoded_noise
from cleaning.wear import Clip
from media import Media
from scenes import Scenes, blur, chance, grey, log_uniform, pattern

LENGTH, HEIGHT, WIDTH = 10, 160, 224
RADIUS, CELL, CODE, SURVEYED = 3, 4, 32, 33
PATCH = (40, 64)
SCENES_AT_ONCE = 16  # They share their format and codec, and one run of each program.
WEARS = 3  # Of each scene.
DECODED_SHARE = 0.14
DRIFTING_SHARE = 0.12  # Of the sets of scenes: those that come with a set of drifting waves.


@dataclass
class Examples:
    """Patches, in the formats of common/restore/cleaning."""

    samples: torch.Tensor  # The centre, then the warped neighbours.
    features: torch.Tensor
    truth: torch.Tensor
    distances: torch.Tensor  # 0 for a neighbour that is missing.
    survey: torch.Tensor
    error: torch.Tensor  # typical_error() of the whole plane.

    def __getitem__(self, index: torch.Tensor | slice) -> "Examples":
        return Examples(*(getattr(self, each.name)[index] for each in fields(self)))

    @staticmethod
    def join(parts: list["Examples"]) -> "Examples":
        return Examples(*(torch.cat([getattr(part, each.name) for part in parts])
                          for each in fields(Examples)))


def passing_things(frames: torch.Tensor) -> torch.Tensor:
    """What no other frame has, and yet is picture: rain, a thin fast thing, or a patch of water."""
    if chance(0.45):  # A wire, or a racket's edge.
        x, y = torch.arange(WIDTH), torch.arange(HEIGHT)[:, None]
        angle = random.choice([0, math.pi / 2, random.uniform(0, 7), random.uniform(0, 7)])
        place = x * math.cos(angle) + y * math.sin(angle) + \
            random.uniform(9, 30) * torch.arange(LENGTH)[:, None, None]
        period = random.uniform(40, 160)
        change = torch.exp(-((place % period - period / 2) / random.uniform(0.5, 1.5)) ** 2) * \
            log_uniform(15, 90) * random.choice([-1, 1])
    elif chance(0.5):
        drops = (torch.rand(LENGTH, HEIGHT, WIDTH) < log_uniform(0.0001, 0.002)).float()
        length = log_uniform(0.5, 5)
        drops = blur(drops, *random.sample([log_uniform(0.4, 0.9), length], 2))
        change = drops / drops.max().clamp(min=1e-6) * log_uniform(25, 160) * random.choice([-1, 1])
    else:
        ripples = blur(torch.randn(LENGTH, HEIGHT, WIDTH), log_uniform(1, 5), log_uniform(0.6, 2))
        pond = blur(torch.randn(HEIGHT, WIDTH), 20, 14)
        wet = (4 * pond / pond.std() - 2).clamp(0, 1)
        change = ripples / ripples.std() * log_uniform(3, 20) * wet
    return frames + change[:, None] * torch.tensor([1, *0.2 * torch.randn(2)])[:, None, None]


def graphics(scenes: Scenes) -> torch.Tensor:
    """A test card or a menu: all is still but one part, which moves by whole samples."""
    def card() -> torch.Tensor:
        picture = random.choice(scenes.drawings)[:3] if chance(0.7) else scenes.still_picture()
        return scenes.crop(picture[None], HEIGHT, WIDTH)[0]

    frames, sprite = card().repeat(LENGTH, 1, 1, 1), card()
    size, speed, top = random.randint(0, 70), random.randint(1, 12), random.randrange(HEIGHT // 2)
    for time, frame in enumerate(frames):
        frame[:, top:top + size, speed * time:speed * time + size] = sprite[:, :size, :size]
    return frames


def shimmering(large: Scenes) -> torch.Tensor:
    """A sharp lens on a coarse sensor: fine texture is aliased, and so changes as it moves."""
    frames = large.move(large.still_picture(), False)
    return blur(frames, *[random.uniform(0.2, 0.6)] * 2)[..., ::2, ::2]


def combed(frames: torch.Tensor) -> torch.Tensor:
    """Interlace that was taken for frames, and perhaps scaled. Its teeth are not noise."""
    period = random.choice([2, random.uniform(2, 5)])
    teeth = (math.pi * torch.arange(HEIGHT)[:, None] / period).cos().square()
    return torch.lerp(frames, torch.cat([frames[1:], frames[-1:]]), teeth)


def with_events(frames: torch.Tensor, other: torch.Tensor) -> torch.Tensor:
    time = torch.arange(LENGTH)[:, None, None, None] - LENGTH / 2
    black = grey(16)
    event = random.random()
    if event < 0.06:  # A cut.
        frames = torch.where(time < random.randint(-3, 2), frames, other)
    elif event < 0.11:  # A dissolve, or a fade.
        share = (random.uniform(0.1, 0.7) + time * log_uniform(0.01, 0.1)).clamp(0, 1)
        frames = frames + share * ((other if chance(0.4) else black) - frames)
    elif event < 0.17:  # A flash, or flicker.
        gain = log_uniform(0.03, 0.8) * (time == random.randint(-2, 1)) if chance(0.5) else \
            log_uniform(0.004, 0.05) * torch.randn(time.shape)
        frames = frames + gain * (frames - black)
    if chance(0.16):
        frames = passing_things(frames)
    contrast = torch.tensor([log_uniform(0.6, 1.4), *[log_uniform(0.6, 2)] * 2])
    contrast[1:] *= torch.tensor([random.choice([-1, 1]) for _ in range(2)])
    frames = (frames - 128) * contrast[:, None, None] + 128
    return frames.flip([axis for axis in (0, 2, 3) if chance(0.5)]).clamp(0, 255)


def original(frames: torch.Tensor, noise: wear.Noise, halved: bool, interlaced: bool) -> Clip:
    if interlaced and chance(0.7):
        frames = blur(frames, 0, random.uniform(0.5, 0.8))
    luma, chroma = frames[:, 0], frames[:, 1:]
    if chance(0.7 if noise.kind in {"streaks", "lifted"} else 0.1):
        luma, chroma = blur(luma, log_uniform(0.6, 1.6), 0), blur(chroma, log_uniform(1.5, 6), 0)
    elif chance(0.2):
        luma = (luma + random.uniform(0.2, 0.8) * (luma - blur(luma, 1, 1))).clamp(0, 255)
    chroma = fn.avg_pool2d(chroma, 2) if halved else chroma
    return [plane.round() for plane in (luma, *chroma.unbind(1))]


def add_graphics(scenes: Scenes, clips: list[Clip]) -> None:
    """Letterbox bars, or a caption, laid alike over each clip once the noise is there."""
    if chance(0.6):
        layer = torch.tensor([16.0, 128, 128, 1])[:, None, None].repeat(1, HEIGHT, WIDTH)
        bar = random.randint(8, 36)
        layer[3, bar:-bar] = 0
    else:
        layer = random.choice(scenes.drawings)[:, :HEIGHT, :WIDTH]
    for clip in clips:
        for index, plane in enumerate(clip):
            fitted = fn.adaptive_avg_pool2d(layer, plane.shape[1:])
            clip[index] = torch.lerp(plane, fitted[index], fitted[3]).round()


def decoded(shots: list[torch.Tensor]) -> Iterator[tuple[Clip, Clip]]:
    """As combsep gives them: left interlaced, woven as film, or deinterlaced."""
    scan = random.choice(["fields", "fields", "progressive", "doubled"])
    truths = torch.stack([with_events(shot, random.choice(shots)) for shot in shots])
    truths[:, :, 1:] = blur(truths[:, :, 1:], random.uniform(1.2, 2.5), random.uniform(0, 1))
    truths = truths.round().clamp(0, 255)
    frames = truths.clone()
    if scan == "doubled":
        frames = frames[:, 0::2]
        frames[..., 1::2, :] = truths[:, 1::2, :, 1::2]
    frames = (frames + decoded_noise(frames)).clamp(0, 255)
    if scan == "fields":
        truths, frames = truths[..., ::2, :], frames[..., ::2, :]
    inputs = [list(clip.unbind(1)) for clip in frames]
    if scan == "doubled":
        inputs = wear.through_programs(inputs, None, "motion")
    return zip((list(truth.unbind(1)) for truth in truths), inputs)


def worn(scenes: Scenes, shots: list[torch.Tensor],
         lifted: list[Clip]) -> Iterator[tuple[Clip, Clip]]:
    scan = random.choices(["progressive", "doubled", "fields"], [50, 37, 13])[0]
    coded = chance(0.45 if scan == "doubled" else 0.22)
    codec = wear.choose_codec(scan == "doubled") if coded else None
    halved = codec is not None or chance(0.6 if scan == "progressive" else 0.25)
    truths, inputs = [], []
    for shot in shots:
        noise = wear.Noise.choose(lifted)
        frames = with_events(shot, random.choice(shots))
        if scan == "progressive" and chance(0.08):
            frames = combed(frames)
        truth = original(frames, noise, halved, scan != "progressive")
        if scan == "fields":
            truth = [plane[:, ::2] for plane in truth]
        clip = [wear.fields_of(plane) for plane in truth] if scan == "doubled" else list(truth)
        if not chance(0.55 if codec else 0.17):
            most = 20 if noise.kind == "white" and not codec else 9
            clip = wear.add_noise(clip, noise, log_uniform(2 if chance(0.6) else 0.7, most))
            low, high = (16, 235) if chance(0.15) and truth[0].min() >= 16 else (0, 255)
            clip = [plane.clamp(low, max(high, float(each.max())))
                    for plane, each in zip(clip, truth)]
        if scan != "doubled" and chance(0.15):
            add_graphics(scenes, [truth, clip])
        if scan != "doubled" and chance(0.06):  # Film and cartoons repeat frames, noise and all.
            time = torch.arange(LENGTH) + random.random()
            shown = (time / random.choice([1.25, 2, 2.5])).long()
            truth, clip = ([plane[shown] for plane in each] for each in (truth, clip))
        truths.append(truth)
        inputs.append([wear.weave(plane) for plane in clip] if scan == "doubled" else clip)
    if codec or scan == "doubled":
        method = random.choice(["motion", "motion", "adaptive"]) if scan == "doubled" else None
        inputs = wear.through_programs(inputs, codec, method)
    elif chance(0.75):  # The rest are deep pictures.
        inputs = [[plane.round() for plane in clip] for clip in inputs]
    return zip(truths, inputs)


def drifting_waves(scenes: Scenes) -> Iterator[tuple[Clip, Clip]]:
    """Fine drawn detail, in colour too, and as often clean as not. Warping it leaves errors that
    could pass for noise."""
    noise, halved = wear.Noise("white", None), chance(0.5)
    for _ in range(SCENES_AT_ONCE):
        waves = [pattern(320) for _ in range(3)]
        picture = torch.stack([each[0] for each in waves]) if chance(0.5) else waves[0]
        truth = original(scenes.move(picture, False, scaled=False).clamp(0, 255), noise, halved,
                         False)
        clip = wear.add_noise(truth, noise, log_uniform(0.7, 8)) if chance(0.5) else truth
        yield truth, [plane.round().clamp(0, 255) for plane in clip]


def typical_error(error: torch.Tensor) -> torch.Tensor:
    """The median block's mean square. Bars and captions have no error, and are left out."""
    blocks = fn.avg_pool2d(error.square()[None], (8, 16)).flatten()
    touched = blocks[blocks > 0]
    return (touched if 8 * len(touched) > len(blocks) else blocks).median()[None]


def cut_up(bridge: ctypes.CDLL, truth: Clip, clip: Clip) -> Iterator[Examples]:
    def pointers(tensors: list[torch.Tensor]) -> "ctypes.Array[ctypes.c_void_p]":
        return (ctypes.c_void_p * 3)(*(each.data_ptr() for each in tensors))

    now = LENGTH // 2 - random.randint(0, 1)
    radius = random.choices([1, 2, 3], [1, 1, 8])[0]
    before, after = random.choices([(radius, radius), (radius, 0), (0, 0),
                                    (random.randint(0, radius), radius)], [78, 10, 3, 9])[0]
    planes = [(plane[now - before:now + after + 1] * 256).int().short().contiguous()
              for plane in clip]
    samples = [torch.zeros(2 * RADIUS + 1, *plane.shape[1:], dtype=torch.int16) for plane in clip]
    features = [torch.zeros(4 * len(each), each.shape[1] // CELL, each.shape[2] // CELL,
                            dtype=torch.int16) for each in samples]
    surveys, distances = torch.zeros(3, SURVEYED), torch.zeros(3, 2 * RADIUS, dtype=torch.int32)
    height, width = clip[0].shape[1:]
    bridge.scanline_clean_sources(pointers(planes), width, height, int(clip[1].shape[2] < width),
                                  before, after, pointers(samples), pointers(features),
                                  ctypes.c_void_p(surveys.data_ptr()),
                                  ctypes.c_void_p(distances.data_ptr()))
    errors = [typical_error(plane[now] - wanted[now]) for plane, wanted in zip(clip, truth)]
    for index in (0, 0, 0, 0, 0, 0, 1, 2, random.choice([1, 2])):
        wanted = truth[index][now]
        top, left = (random.randint(0, (have - need) // CELL)
                     for have, need in zip(wanted.shape, PATCH))
        cells = (None, ..., slice(top, top + PATCH[0] // CELL),
                 slice(left, left + PATCH[1] // CELL))
        patch = (None, ..., slice(top * CELL, top * CELL + PATCH[0]),
                 slice(left * CELL, left * CELL + PATCH[1]))
        yield Examples(samples[index][patch], features[index][cells], wanted[patch].byte(),
                       distances[index][None], surveys[index][None], errors[index])


def make_examples(media: Media, lifted: list[Clip], count: int) -> Examples:
    """From about `count` worn scenes. Those of one original stay together."""
    bridge = ctypes.CDLL(
        os.environ.get("SCANLINE_CLEAN_BRIDGE", "build/common/training/libclean-bridge.so"))
    scenes = Scenes(media, LENGTH, HEIGHT, WIDTH, (0.4, 1.3))
    large = Scenes(media, LENGTH, 2 * HEIGHT, 2 * WIDTH, (0.7, 1.2))

    def shot() -> torch.Tensor:
        if chance(0.06):
            return graphics(scenes)
        return shimmering(large) if chance(0.1) else scenes.shot()

    parts = []
    for _ in range(max(2, count // (SCENES_AT_ONCE * WEARS))):
        shots = [shot() for _ in range(SCENES_AT_ONCE)]
        wears = [decoded(shots) if chance(DECODED_SHARE) else worn(scenes, shots, lifted)
                 for _ in range(WEARS)]
        wears += [drifting_waves(scenes)] * chance(DRIFTING_SHARE)
        parts.append(Examples.join([example for pairs in wears for truth, clip in pairs
                                    for example in cut_up(bridge, truth, clip)]))
    return Examples.join(parts)
