"""Fits the two detectors. common/restore/spots/model.h is the same model in C++."""

from pathlib import Path

import numpy as np
import torch
import torch.nn.functional as fn

import tables
from bridge import Bridge
from pools import Pools, seed
from scenes import Scenes
from spots import examples
from spots.examples import FEATURES

UNITS = {"first": (FEATURES, 24), "second": (24, 12), "logits": (12, 2)}
JOBS = {"tape": (130, 30000), "film": (60, 20000)}  # Batches of scenes, and steps.
SAMPLES = 1024
MARKED = 5  # Codes by which a sample must have changed.
PER_CODE = 128  # kPerCode
HELD_OUT = 0.08


class Detector(torch.nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.layers = torch.nn.ModuleDict({name: torch.nn.Linear(*size)
                                           for name, size in UNITS.items()})

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        hidden = self.layers["first"](features).clamp(0, 8)
        return self.layers["logits"](self.layers["second"](hidden).clamp(0, 8))


def loss(detector: Detector, samples: torch.Tensor) -> torch.Tensor:
    """Each sample counts by the size of the error that a wrong answer would leave."""
    features = samples[:, :FEATURES].float()
    spot, thing = (samples[:, FEATURES:].abs() >= MARKED).T
    weight = 0.3 + (features[:, :4].mean(1).abs() / (24 * PER_CODE)).clamp(max=4)
    marked, is_spot = detector(features / tables.UNIT).T
    either = (spot | thing).float()
    return (fn.binary_cross_entropy_with_logits(marked, either, weight) +
            fn.binary_cross_entropy_with_logits(is_spot, spot.float(), weight * either) / 2)


def fit(runs: np.ndarray, steps: int) -> Detector:
    samples = torch.from_numpy(runs).transpose(1, 2).flatten(0, 1)
    held = int(HELD_OUT * len(samples))
    detector = Detector()
    optimiser = torch.optim.Adam(detector.parameters())
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.012, total_steps=steps)
    for _ in range(steps):
        optimiser.zero_grad()
        loss(detector, samples[torch.randint(held, len(samples), (SAMPLES,))]).backward()
        optimiser.step()
        schedule.step()
        for weights in detector.parameters():
            weights.data.clamp_(-1.99, 1.99)
    print(f"{len(runs)} runs, held-out loss {loss(detector, samples[:held]):.4f}")
    return detector


def train(pools: Pools, build: Path, folder: Path) -> None:
    bridge = Bridge(build, "spots-bridge")
    for kind, (batches, steps) in JOBS.items():
        cached = pools.cache / f"spots-{kind}-{pools.effort:g}.npy" if pools.cache else None
        if cached and cached.exists():
            runs = np.load(cached)
        else:
            seed(f"{kind} scenes")
            scenes = Scenes(pools.media, examples.LENGTH, examples.HEIGHT, examples.WIDTH,
                            (0.4, 1.4))
            runs = examples.gather(scenes, kind, int(batches * pools.effort), bridge)
            if cached:
                np.save(cached, runs)
        seed(f"{kind} spots")
        detector = fit(runs, int(steps * pools.effort))
        tables.write(folder / f"{kind}.cpp", "common/restore/spots/model.h", "scanline::spots",
                     f"Model k{kind.title()}Model",
                     {name: tables.cell_layer((layer.weight.detach().numpy(),
                                               layer.bias.detach().numpy()))
                      for name, layer in detector.layers.items()})
