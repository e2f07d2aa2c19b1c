"""Fits a gate and its bank of filters to examples."""

import sys
from dataclasses import dataclass

import torch
from torch import nn

from shape import Examples, Shape, Term, gate_inputs, evaluate

HELD_OUT = 0.08


@dataclass
class Model:
    shape: Shape
    layers: list[tuple[torch.Tensor, torch.Tensor]]  # Weights [out, in] and biases.
    bank: torch.Tensor  # [filter, tap]

    def run(self, sources: torch.Tensor, margin: tuple[int, int]) -> torch.Tensor:
        values = gate_inputs(self.shape, sources, margin).permute(1, 2, 0)
        for index, (weights, biases) in enumerate(self.layers):
            values = (values.relu() if index else values) @ weights.T + biases
        mixed = (values.softmax(-1) @ self.bank).permute(2, 0, 1)
        for axis, size in enumerate(self.shape.cell):
            mixed = mixed.repeat_interleave(size, axis + 1)
        return (mixed * evaluate(self.shape.taps, sources, margin)).sum(0)


def weights_of(shape: Shape, by_tap: dict[Term, float]) -> torch.Tensor:
    assert set(by_tap) <= set(shape.taps), set(by_tap) - set(shape.taps)
    return torch.tensor([by_tap.get(tap, 0.0) for tap in shape.taps], dtype=torch.float64)


def free_directions(shape: Shape, data: Examples) -> torch.Tensor:
    """[direction, tap]: the changes that keep the conditions, whitened so that Adam converges."""
    _, strength, axes = torch.linalg.svd(
        torch.tensor([row for row, _ in shape.conditions], dtype=torch.float64))
    free = axes[int((strength > 1e-3).sum()):]
    values = data.taps[:1500, :24].flatten(1, 2).double() @ free.T
    values = (values / (values.square().mean((1, 2), keepdim=True) + 1).sqrt()).flatten(0, 1)
    power, mix = torch.linalg.eigh(values.T @ values / len(values))
    return (mix / (power + 0.003 * power.mean()).sqrt()).T @ free


def fit(shape: Shape, data: Examples, steps: int, floor: float, limit: float = 2) -> Model:
    """The loss is the log of each scene's squared error plus `floor`, so that it follows PSNR.

    Taps are kept small, which strange pictures reward, and within `limit`.
    """
    seeds = torch.stack([weights_of(shape, seed) for seed in shape.seeds])
    for row, wanted in shape.conditions:
        assert (seeds @ torch.tensor(row, dtype=torch.float64) - wanted).abs().max() < 1e-4
    order = list(range(len(seeds)))
    order += [order[shape.fixed:][i % (len(seeds) - shape.fixed)] for i in range(shape.filters)]
    start = seeds[order[:shape.filters]].float()
    directions = free_directions(shape, data).float() * 0.05
    movable = (torch.arange(shape.filters) >= shape.fixed)[:, None]
    change = nn.Parameter(0.02 * torch.randn(shape.filters, len(directions)))

    # Features rise and fall together, so the gate learns on them partly decorrelated.
    inputs = data.gate[:2000].flatten(0, 1)
    centre = inputs.mean(0)
    power, mix = torch.linalg.eigh(torch.cov(inputs.T))
    whiten = mix / (power + 0.1).sqrt()
    sizes = [len(centre), *shape.hidden, shape.filters]
    layers = [nn.Linear(before, after) for before, after in zip(sizes, sizes[1:])]

    def loss_on(scenes: torch.Tensor) -> torch.Tensor:
        values = (data.gate[scenes] - centre) @ whiten
        for index, layer in enumerate(layers):
            values = layer(values.relu() if index else values)
        bank = start + movable * change @ directions
        mixed = values.softmax(-1) @ bank
        error = (data.taps[scenes] * mixed[:, :, None]).sum(-1) - data.truth[scenes]
        size = 1e-4 * bank.square().sum() + (bank.abs() - limit).relu().square().sum()
        return (error.square().mean((1, 2)) + floor).log().mean() + size * torch.is_grad_enabled()

    optimiser = torch.optim.Adam(
        [change, *(each for layer in layers for each in layer.parameters())], betas=(0.9, 0.99))
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.015, steps, pct_start=0.1,
                                                   cycle_momentum=False)
    held = int(len(data.gate) * HELD_OUT)
    for step in range(1, steps + 1):
        optimiser.zero_grad()
        loss_on(torch.randint(held, len(data.gate), (32,))).backward()
        nn.utils.clip_grad_norm_(optimiser.param_groups[0]["params"], 1.0)
        optimiser.step()
        schedule.step()
        if step % (steps // 2) == 0:
            with torch.no_grad():
                loss = torch.stack([loss_on(part) for part in torch.arange(held).chunk(16)]).mean()
            print(f"{shape.name} step {step}: {48.13 - 4.343 * loss:.3f} dB held out",
                  file=sys.stderr)

    weights = [(layer.weight.detach(), layer.bias.detach()) for layer in layers]
    first = weights[0][0] @ whiten.T
    weights[0] = first, weights[0][1] - first @ centre
    return Model(shape, weights, (start + movable * change @ directions).detach())
