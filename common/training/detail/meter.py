"""The network that reads blur and halos from the shape of edges: see peaking/edge_profile.h."""

import random
import sys
from pathlib import Path

import numpy as np
import torch

import tables
from bridge import Bridge
from detail import kernels, tapes
from media import Media
from scenes import chance, log_uniform
from wear import codes, soften_down

SCENES, STEPS = 3000, 10000
LOSSES = 4  # For each scene.
HELD_OUT = 0.08
NAMES = ("first", "second", "out")
Readings = tuple[np.ndarray, np.ndarray]  # [picture, feature] and [picture, figure]


def quick_readings(media: Media, count: int, bridge: Bridge) -> Readings:
    """Single pictures with no earlier repairs, which are cheap enough to be many."""
    scenes = tapes.scenes_of(media, 1)
    grains = [tapes.noise((2 * tapes.HEIGHT, tapes.WIDTH), log_uniform(0.3, 2), 1)
              for _ in range(40)]
    features, figures = [], []
    for _ in range(count):
        picture = tapes.shot(scenes)[0].numpy()
        luma = soften_down(picture[0]) * random.uniform(0.5, 1.1)
        for _ in range(LOSSES):
            loss = tapes.random_loss()
            worn = tapes.along_lines(tapes.blur_down(luma, loss.down), loss.response)
            if chance(0.1):
                worn = tapes.along_lines(worn, 1 - tapes.colour_band(tapes.random_subcarrier()))
            if chance(0.12):
                worn = worn + tapes.dots(np.stack([worn, *picture[1:]])[:, None])[0]
            grain = random.choice(grains)[random.randrange(tapes.HEIGHT):][:tapes.HEIGHT]
            features.append(kernels.edges(bridge, codes(worn + log_uniform(0.2, 5) * grain))[0])
            figures.append(loss.figures())
    return np.array(features), np.array(figures, np.float32)


def readings(takes: list[tapes.Take], bridge: Bridge) -> Readings:
    """Each scene as the survey sees it, and as the element does."""
    features = [kernels.edges(bridge, tapes.parts(picture)[0])[0]
                for take in takes for picture in (take.worn, take.cleaned)]
    return np.array(features), np.float32([take.loss.figures() for take in takes]).repeat(2, 0)


def fit(sets: list[Readings], steps: int) -> list[tables.Layer]:
    sets = [(x[x.any(1)], y[x.any(1)]) for x, y in sets]
    held = [int(HELD_OUT * len(x)) for x, _ in sets]
    inputs, wanted = (torch.from_numpy(np.concatenate([each[i][n:] for each, n in zip(sets, held)]))
                      for i in (0, 1))
    centre, spread = inputs.mean(0), inputs.std(0)
    layers = [torch.nn.Linear(*size) for size in ((len(centre), 32), (32, 16), (16, 3))]
    network = torch.nn.Sequential(layers[0], torch.nn.ReLU(), layers[1], torch.nn.ReLU(), layers[2])
    adam = torch.optim.AdamW(network.parameters(), weight_decay=0.1)
    rates = torch.optim.lr_scheduler.OneCycleLR(adam, 0.01, total_steps=steps)
    for _ in range(steps):
        batch = torch.randint(len(inputs), (256,))
        said = network((inputs[batch] - centre) / spread + 0.05 * torch.randn(256, len(centre)))
        # Below zero is as good as zero.
        error = torch.where(wanted[batch] > 0, said - wanted[batch], said.relu())
        adam.zero_grad()
        torch.nn.functional.smooth_l1_loss(error, 0 * error, beta=0.15).backward()
        adam.step()
        rates.step()
    with torch.no_grad():
        layers[0].weight /= spread
        layers[0].bias -= layers[0].weight @ centre
        for (x, y), count in zip(sets, held):
            errors = np.abs(network(torch.from_numpy(x[:count])).relu().numpy() - y[:count])
            print("loss meter", errors.mean(0).round(3), "mean errors held out", file=sys.stderr)
    return [(each.weight.detach().numpy(), each.bias.detach().numpy()) for each in layers]


def write(layers: list[tables.Layer], folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    tables.write(folder / "loss.cpp", "common/restore/peaking/edge_profile.h", "scanline::peaking",
                 "LossModel kLossModel", dict(zip(NAMES, map(tables.float_layer, layers))))
