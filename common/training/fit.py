"""Fits a gate and its bank of filters to examples."""

import math
import sys

import numpy as np

from bridge import Bridge
from model import INPUT_STEPS, Model, in_integers
from shape import Examples, Shape, Term

HELD_OUT = 0.08  # The first groups, which come from scenes of their own.
BATCH = 32  # Groups.
RATE = 0.015
ROUND_AT = 0.85  # An averaged bank is coarse, so the gate has the last steps to suit it.
LIMIT = 1.5  # On any weight, which leaves the kernels' integers room.


def weights_of(shape: Shape, by_tap: dict[Term, float]) -> np.ndarray:
    assert set(by_tap) <= set(shape.taps), set(by_tap) - set(shape.taps)
    return np.array([by_tap.get(tap, 0.0) for tap in shape.taps])


def free_directions(shape: Shape, data: Examples) -> np.ndarray:
    """[direction, tap]: the changes that keep the conditions, whitened so that Adam converges."""
    _, strength, axes = np.linalg.svd(np.array([row for row, _ in shape.conditions], float))
    free = axes[int((strength > 0.01).sum()):]
    taps = data.taps[::max(1, len(data.taps) // 1500), :, :, 0] / shape.code
    values = taps @ free.T
    values /= np.sqrt(np.mean(values**2, (1, 2), keepdims=True) + 1)
    values = values.reshape(-1, len(free))
    power, mix = np.linalg.eigh(values.T @ values / len(values))
    return (mix / np.sqrt(power + 0.003 * power.mean())).T @ free


class Fit:
    """The loss is the log of each group's squared error plus `floor`, so that it follows PSNR."""

    def __init__(self, shape: Shape, data: Examples, floor: float, errors: Bridge):
        self.shape, self.data, self.floor, self.errors = shape, data, floor, errors
        self.held = int(len(data.gate) * HELD_OUT)
        seeds = np.stack([weights_of(shape, seed) for seed in shape.seeds])
        for row, wanted in shape.conditions:
            assert np.abs(seeds @ row - wanted).max() < 1e-3
        order = list(range(len(seeds)))
        order += [order[shape.fixed:][i % (len(seeds) - shape.fixed)] for i in range(shape.filters)]
        self.start = seeds[order[:shape.filters]].astype(np.float32)
        self.rounded: np.ndarray | None = None
        self.directions = (0.05 * free_directions(shape, data)).astype(np.float32)
        # Features rise and fall together, so the gate learns on them partly decorrelated.
        typical = data.gate[self.held::max(1, len(data.gate) // 2000)]
        self.inputs = typical.reshape(-1, typical.shape[2]).astype(np.float32) / INPUT_STEPS
        self.centre = self.inputs.mean(0)
        power, mix = np.linalg.eigh(np.cov(self.inputs.T))
        self.whiten = (mix / np.sqrt(power + 0.1)).astype(np.float32)

    def squared_errors(self, groups: np.ndarray,
                       weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each group's mean in 8-bit codes, and the slope of that by each cell's weights."""
        _, cells, taps, pixels = self.data.taps.shape
        squares, slopes = np.empty(len(groups), np.float32), np.empty_like(weights)
        self.errors.call("scanline_errors", self.data.taps, self.data.truth, cells, taps, pixels,
                         groups, len(groups), weights, squares, slopes)
        scale = np.float32(1 / (cells * pixels * self.shape.code**2))
        return squares * scale, slopes * scale

    def held_out_decibels(self, model: Model) -> np.ndarray:
        inputs = self.data.gate[:self.held]
        weights = model.weights(inputs.reshape(-1, inputs.shape[2]))
        squares, _ = self.squared_errors(np.arange(self.held), weights)
        return 10 * np.log10(255**2 / (squares + self.floor))

    def bank(self, change: np.ndarray) -> np.ndarray:
        return self.start + change @ self.directions if self.rounded is None else self.rounded

    def slopes(self, values: list[np.ndarray]) -> list[np.ndarray]:
        first, first_biases, second, second_biases, change = values
        groups = np.random.randint(self.held, len(self.data.gate), BATCH)
        inputs = self.data.gate[groups].reshape(-1, len(self.centre))
        inputs = inputs * np.float32(1 / INPUT_STEPS) - self.centre
        hidden = np.maximum((first @ self.whiten.T) @ inputs.T + first_biases, 0)
        logits = second @ hidden + second_biases
        # The kernel's exp(x) is (1 + x / 16)^16. The least value here keeps denormals away.
        shares = np.maximum(1 + (logits - logits.max(0)) / 16, 0.25)
        for _ in range(4):
            shares *= shares
        shares /= shares.sum(0)
        bank = self.bank(change)
        squares, by_weight = self.squared_errors(groups, shares.T @ bank)
        by_weight.reshape(BATCH, -1)[:] *= 1 / (BATCH * (squares[:, None] + self.floor))
        # Taps are kept small, which strange pictures reward.
        by_bank = shares @ by_weight + 2e-4 * bank + 2 * (bank - bank.clip(-LIMIT, LIMIT))
        by_bank[:self.shape.fixed] = 0
        by_logit = shares * (bank @ by_weight.T)
        by_logit -= shares * by_logit.sum(0)
        by_hidden = (second.T @ by_logit) * (hidden > 0)
        return [by_hidden @ inputs @ self.whiten + 1e-5 * first, by_hidden.sum(1),
                by_logit @ hidden.T + 1e-5 * second, by_logit.sum(1), by_bank @ self.directions.T]

    def run(self, steps: int) -> Model:
        """Adam, with the rate rising for a tenth of the steps and then falling as a cosine."""
        inputs, hidden, filters = len(self.centre), self.shape.hidden, self.shape.filters
        shapes = [(hidden, inputs), (hidden, 1), (filters, hidden), (filters, 1),
                  (filters, len(self.directions))]
        sizes = [inputs**-0.5] * 2 + [hidden**-0.5] * 2 + [0.035]
        every = np.concatenate([np.random.uniform(-size, size, math.prod(shape))
                                for shape, size in zip(shapes, sizes)]).astype(np.float32)
        ends = np.cumsum([math.prod(shape) for shape in shapes])
        values = [part.reshape(shape) for part, shape in zip(np.split(every, ends), shapes)]
        values[4][:self.shape.fixed] = 0
        mean, power = np.zeros_like(every), np.zeros_like(every)
        self.rounded = None
        for step in range(1, steps + 1):
            if self.shape.averaged and step == int(steps * ROUND_AT):
                sums = (64 * self.bank(values[4]).cumsum(1)).round() / 64
                self.rounded = np.diff(sums, prepend=np.float32(0))
            slope = np.concatenate([each.ravel() for each in self.slopes(values)])
            slope /= max(1.0, math.sqrt(slope @ slope))
            mean += 0.1 * (slope - mean)
            power += 0.01 * (slope * slope - power)
            rate = RATE * min(10 * step / steps, 0.5 + 0.5 * math.cos(math.pi * step / steps))
            every -= rate * math.sqrt(1 - 0.99**step) * mean / (np.sqrt(power) + 1e-8)
            every[np.abs(every) < 1e-12] = 0  # A dead unit would decay into denormals.
        first = values[0] @ self.whiten.T
        return in_integers(self.shape, (first, values[1][:, 0] - first @ self.centre),
                           (values[2], values[3][:, 0]), self.bank(values[4]), self.inputs)

    def best_of(self, runs: int, steps: int) -> Model:
        """Runs are judged as the kernels will run them, on the held-out scenes alone."""
        models = [self.run(steps) for _ in range(runs)]
        scores = [float(self.held_out_decibels(model).mean()) for model in models]
        print(self.shape.name, *(f"{score:.3f}" for score in scores), "dB held out",
              file=sys.stderr)
        return models[int(np.argmax(scores))]
