"""Trains the two gates of common/scan. It measures as field_distances.cpp and gates.cpp do."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

import tables
from media import Media
from scan import scenes

WINDOW = (1, 5, 11, 15, 16, 16, 16, 16, 15, 11, 5, 1)
STRIP_STEP, TILE_WIDTH, TILE_HEIGHT = 8, 64, 16
FEATURES, HIDDEN, PATTERNS = 11, 32, 16
LAYERS = ("region_in", "region_out", "pattern_in", "pattern_out", "comb_in", "comb_middle",
          "comb_out")
BATCHES, BATCH_RUNS, HELD_OUT = 360, 24, 0.1
STEPS, STEP_SIZE = 16000, 128
# Between two pictures, in squared codes: a tile combs above one, and is whole below the other.
COMBS, WHOLE = 10, 0.25
# The same six distances with the fields swapped, and with time reversed.
SWAPPED, REVERSED = [0, 1, 3, 2, 5, 4], [1, 0, 3, 2, 4, 5]


@dataclass
class Steps:
    """Pairs of successive frames."""
    distances: Tensor  # [step, 6, row, column]
    motion: Tensor  # [step, 4, row, column]: the first four, between the clean pictures
    pattern: Tensor  # [step, 4]: first frame whole, joined across, second whole, bottom first

    def __getitem__(self, index: Tensor | slice) -> "Steps":
        return Steps(self.distances[index], self.motion[index], self.pattern[index])

    def turned(self, swap: bool, reverse: bool) -> "Steps":
        """Either turn reverses the order of the fields."""
        distances, motion, pattern = self.distances, self.motion, self.pattern.clone()
        for wanted, order in ((swap, SWAPPED), (reverse, REVERSED)):
            if wanted:
                distances, motion = distances[:, order], motion[:, order[:4]]
                pattern[:, 3] ^= 1
        return Steps(distances, motion, pattern[:, [2, 1, 0, 3]] if reverse else pattern)

    def classes(self) -> Tensor:
        """As Pattern::index(). With both frames whole there is no order to tell."""
        first, across, second, bottom_first = self.pattern.T
        return first + 2 * across + 4 * second + 8 * bottom_first * (1 - first * second)


def pairs(top: np.ndarray, bottom: np.ndarray, rows: int, count: int) -> np.ndarray:
    """The mean square of the first `count` differences, over tiles `rows` high."""
    sides = [(top[:-1], bottom[:-1]), (top[1:], bottom[1:]), (bottom[:-1], top[1:]),
             (top[:-1], bottom[1:]), (top[:-1], top[1:]), (bottom[:-1], bottom[1:])]
    shape = (len(top) - 1, -1, rows, top.shape[2] // TILE_WIDTH, TILE_WIDTH)
    return np.stack([np.square(a - b).reshape(shape).mean(4).mean(2) for a, b in sides[:count]], 1)


def measure(run: scenes.Run) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    rows = (scenes.HEIGHT - len(WINDOW) + STRIP_STEP) // TILE_HEIGHT * TILE_HEIGHT
    frames = run.frames.astype(np.float32)
    top, bottom = (np.add.reduce([WINDOW[n] * frames[:, n:n + rows:STRIP_STEP]
                                  for n in range(parity, len(WINDOW), 2)]) // 4 / 16
                   for parity in (0, 1))
    clean = run.clean[:, :, 2:2 + rows:2]
    first, second = run.picture[:, ::-1].T if run.bottom_first else run.picture.T
    pattern = [(first == second)[:-1], second[:-1] == first[1:], (first == second)[1:],
               np.full(len(first) - 1, run.bottom_first)]
    return (pairs(top, bottom, 2, 6), pairs(clean[:, 0], clean[:, 1], TILE_HEIGHT // 2, 4),
            np.stack(pattern, 1).astype(np.int64))


def gather(media: Media, seed: int) -> Steps:
    maker = scenes.Maker(media, seed)
    measured = [measure(run) for _ in range(BATCHES) for run in maker.batch(BATCH_RUNS)]
    return Steps(*(torch.from_numpy(np.concatenate(part)) for part in zip(*measured)))


def features(distances: Tensor) -> Tensor:
    """[step, 6, row, column] to [step, row, column, FEATURES]."""
    first, second, top_first, bottom_first, top, bottom = distances.unbind(1)
    logs = torch.log(distances + 0.02)
    level = logs.mean(1, keepdim=True)
    contrasts = torch.stack([first - second, top_first - bottom_first, top - bottom,
                             top_first + bottom_first - first - second], 1)
    shares = (contrasts / (top + bottom + 0.05)[:, None]).clamp(-2, 2)
    return torch.cat([(logs - level) / 2, level / 3, 2 * shares], 1).permute(0, 2, 3, 1)


class PatternGate(nn.Module):
    """Each region gives a description and a weight; their weighted mean gives the pattern."""

    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.ModuleList([
            nn.Linear(FEATURES, HIDDEN),
            nn.Linear(HIDDEN, HIDDEN),
            nn.Linear(HIDDEN, 2 * HIDDEN),
            nn.Linear(2 * HIDDEN, PATTERNS)
        ])

    def forward(self, distances: Tensor) -> Tensor:
        said = self.layers[1](self.layers[0](features(distances).flatten(1, 2)).relu())
        weight = said[..., :1].sigmoid()
        total = weight.sum(1) + 0.25
        mean = (weight * said[..., 1:].relu()).sum(1) / total
        pooled = torch.cat([total / (total + 4), mean], 1)
        return self.layers[3](self.layers[2](pooled).relu())


class CombGate(nn.Module):
    """From a tile and its mean with those on either side: whether each of four pairs combs."""

    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.ModuleList([
            nn.Linear(2 * FEATURES, HIDDEN),
            nn.Linear(HIDDEN, HIDDEN // 2),
            nn.Linear(HIDDEN // 2, 4)
        ])

    def forward(self, distances: Tensor) -> Tensor:
        wide = functional.avg_pool2d(distances, (1, 3), 1, (0, 1), count_include_pad=False)
        hidden = self.layers[0](torch.cat([features(distances), features(wide)], 3)).relu()
        return self.layers[2](self.layers[1](hidden).relu()).permute(0, 3, 1, 2)


def pattern_loss(gate: nn.Module, steps: Steps, prior: Tensor) -> Tensor:
    """With the prior added in here, the gate itself gives likelihoods."""
    rows, columns = ((1, 1), (2, 1), (3, 1), (2, 2), (4, 2))[int(torch.randint(5, ()))]
    regions = functional.avg_pool2d(steps.distances, (rows, columns), ceil_mode=True)
    return functional.cross_entropy(gate(regions) + prior, steps.classes())


def comb_loss(gate: nn.Module, steps: Steps) -> Tensor:
    """The gate is asked about pairs that are taken for film, so true video counts for little."""
    first, across, second, bottom_first = steps.pattern.T
    film = torch.stack([first, second, across * (1 - bottom_first), across * bottom_first], 1)
    combs = steps.motion > COMBS
    weight = (combs | (steps.motion < WHOLE)) * (0.06 + film[..., None, None])
    return functional.binary_cross_entropy_with_logits(gate(steps.distances), combs.float(), weight)


def fit(steps: Steps) -> list[nn.Linear]:
    split = int(len(steps.pattern) * (1 - HELD_OUT))
    turns = [(swap, reverse) for swap in (False, True) for reverse in (False, True)]
    counts = sum(
        torch.bincount(steps.turned(*turn).classes(), minlength=PATTERNS) for turn in turns)
    prior = torch.log(counts + torch.tensor(1e-3))
    patterns, combs = PatternGate(), CombGate()
    optimiser = torch.optim.AdamW([*patterns.parameters(), *combs.parameters()])
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.012, total_steps=STEPS)
    for number in range(STEPS):
        batch = steps[torch.randint(split, (STEP_SIZE,))].turned(*turns[number % 4])
        optimiser.zero_grad()
        (pattern_loss(patterns, batch, prior) + comb_loss(combs, batch[:STEP_SIZE // 2])).backward()
        for layers in (patterns.layers, combs.layers):
            nn.utils.clip_grad_norm_(layers.parameters(), 1)
        optimiser.step()
        schedule.step()
    held = steps[split:]
    right = (patterns(held.distances) + prior).argmax(1) == held.classes()
    print(f"scan: held out, {right.float().mean():.3f} of single steps right, stills included; "
          f"comb loss {comb_loss(combs, held):.4f}")
    return [*patterns.layers, *combs.layers]


def write(layers: list[nn.Linear], path: Path) -> None:
    tables.write(path, "common/scan/models.h", "scanline::models", "ScanGates kScanGates", {
        name: tables.float_layer((layer.weight.detach().numpy(), layer.bias.detach().numpy()))
        for name, layer in zip(LAYERS, layers)})


def train(media: Media, common: Path, seed: int = 1) -> None:
    steps = gather(media, seed)
    torch.manual_seed(seed)
    write(fit(steps), common / "scan/models/gates.cpp")
