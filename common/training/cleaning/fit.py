"""Trains the noise reducer, and writes common/restore/cleaning/models/clean.cpp."""

import math
from pathlib import Path
from typing import Callable, Iterable

import torch
import torch.nn.functional as fn
from torch import nn

import tables
from cleaning.network import LEVEL_RANGE, LEVELS, Cleaner, inner
from cleaning.scenes import CODE, Examples, make_examples
from cleaning.wear import lifted_spectra
from media import Media
from pools import seed

SCENES, STEPS, BATCH = 5200, 30000, 24
HELD_OUT = 0.04
MAX_WEIGHT = 1.999
SHIFT_WEIGHT = 4  # A change in a patch's brightness is seen as flicker.
# So is the fading of a thin, fast thing, though it has too few samples to count in the mean.
PASSING_WEIGHT, PASSING_NOISES = 3, 4
MIN_NOISE = 0.01  # A mean square: what a clean picture is taken to have.


def descend(parameters: Iterable[nn.Parameter], steps: int, rate: float,
            loss: Callable[[], torch.Tensor], decay: float = 0.01) -> None:
    learnt = [each for each in parameters if each.requires_grad]
    optimiser = torch.optim.AdamW(learnt, rate, (0.9, 0.99), weight_decay=decay)
    for step in range(steps):
        optimiser.param_groups[0]["lr"] = rate * min((step + 1) / 200, 1, 1.5 * (1 - step / steps))
        optimiser.zero_grad(set_to_none=True)
        loss().backward()
        nn.utils.clip_grad_norm_(learnt, 1)
        optimiser.step()


def shaken(survey: torch.Tensor, octaves: float) -> torch.Tensor:
    """So that no scene can be known by its survey."""
    return survey + fn.pad(octaves * torch.randn(len(survey), LEVELS + 2), (0, 4))


def true_level(error: torch.Tensor) -> torch.Tensor:
    return (error[:, None] + MIN_NOISE).log2() / 2


def fit_judge(model: Cleaner, examples: Examples, steps: int) -> None:
    def loss() -> torch.Tensor:
        chosen = torch.randint(len(examples.error), (256,))
        # It has few surveys to learn from. Shaken less, its readings differ by 10% between runs.
        judged = model.judge(shaken(examples.survey[chosen], 0.12))
        wanted = true_level(examples.error[chosen])
        # Mostly above half a code, or the clean scenes, whose level hardly matters, would rule.
        seen = [torch.log2(2**level + 0.5) for level in (judged, wanted)]
        return fn.smooth_l1_loss(*seen, beta=0.1) + \
            0.1 * fn.smooth_l1_loss(judged, wanted, beta=0.1)

    descend([*model.judge_in.parameters(), *model.judge_out.parameters()], steps, 5e-3, loss, 0.2)


def errors(model: Cleaner, batch: Examples) -> tuple[torch.Tensor, torch.Tensor]:
    """Each patch's error, before and after."""
    level = model.judge(batch.survey).detach().clamp(*LEVEL_RANGE)
    truth = inner(batch.truth).float()
    return inner(batch.samples[:, 0]) / CODE - truth, model(batch, level) - truth


def power(error: torch.Tensor) -> torch.Tensor:
    return error.square().mean((1, 2))


def passing(batch: Examples) -> torch.Tensor:
    """The samples that neither of the nearest frames has, by far more than the noise."""
    nearest = inner(batch.samples[:, 1:3]) / CODE
    apart = (nearest - inner(batch.truth)[:, None]).abs().amin(1)
    bar = (PASSING_NOISES * batch.error.sqrt() + 2)[:, None, None]
    return (apart > bar) & (batch.distances[:, 1] > 0)[:, None, None]


def fit_gates(model: Cleaner, examples: Examples, steps: int) -> None:
    def loss() -> torch.Tensor:
        for layer in model.cell_layers():
            layer.weight.data.clamp_(-MAX_WEIGHT, MAX_WEIGHT)
        batch = examples[torch.randint(len(examples.error), (BATCH,))]
        batch.survey = shaken(batch.survey, 0.04)
        before, after = errors(model, batch)
        shift = (after - before).mean((1, 2))
        faded = PASSING_WEIGHT * power(after * passing(batch))
        before, after = power(before), power(after) + SHIFT_WEIGHT * shift.square()
        # A patch counts by its ratio, but not once it is far better than the rest of its picture.
        # One that comes out worse than it went in counts twice.
        floor = 0.6 + 0.15 * batch.error
        return ((after + faded + floor).log() + ((after + 1) / (before + 1)).log().relu()).mean()

    descend(model.parameters(), steps, 6e-3, loss)


def report(model: Cleaner, examples: Examples) -> None:
    with torch.no_grad():
        parts = [errors(model, examples[part])
                 for part in torch.arange(len(examples.error)).split(64)]
        before, after = (power(torch.cat(each)) for each in zip(*parts))
        misjudged = (model.judge(examples.survey) - true_level(examples.error))[:, 0].abs()
    for low, high in ((0, 0.1), (0.1, 2), (2, 5), (5, 30)):
        chosen = (examples.error >= low**2) & (examples.error < high**2)
        decibels = [10 * math.log10(255**2 / (each[chosen] + 0.1).log().mean().exp())
                    for each in (before, after)]
        print(f"clean, noise {low} to {high}: {decibels[0]:.2f} to {decibels[1]:.2f} dB; "
              f"median error of the level {2 ** misjudged[chosen].median() - 1:.0%}", flush=True)


def write(model: Cleaner, folder: Path) -> None:
    layers = {}
    for name, layer in model.named_children():
        assert isinstance(layer, nn.Linear)
        form = tables.cell_layer if layer in model.cell_layers() else tables.float_layer
        layers[name] = form((layer.weight.detach().numpy(), layer.bias.detach().numpy()))
    tables.write(folder / "clean.cpp", "common/restore/cleaning/model.h", "scanline::cleaning",
                 "Model kModel", layers)


def train(media: Media, effort: float, folder: Path, captures: Path | None = None) -> None:
    """`captures` is a folder of decoded captures (*.mkv), whose noise is imitated too."""
    seed("clean scenes")
    lifted = lifted_spectra(captures) if captures else []
    examples = make_examples(media, lifted, int(SCENES * effort))
    held = int(HELD_OUT * len(examples.error))
    seed("clean")
    model = Cleaner()
    fit_judge(model, examples[held:], int(STEPS * effort / 3))
    fit_gates(model, examples[held:], int(STEPS * effort))
    report(model, examples[:held])
    write(model, folder)
