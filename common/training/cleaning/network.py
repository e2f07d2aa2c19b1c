"""The noise reducer's gates and filters, as common/restore/cleaning runs them, but in floats."""

import torch
import torch.nn.functional as fn
from torch import nn

from cleaning.scenes import CELL, CODE, RADIUS, SURVEYED, Examples

UNIT, LEVELS, CELL_FLOOR = 4096, 27, 48
LEVEL_RANGE = (-3.5, 4.6)
MERGE_UNITS, FINISH_UNITS = 12, 24
MARGIN = (4, 8)  # Of a patch, where the filters lack their neighbours and nothing is scored.
BORDER = 2  # Added around a patch, so that the longest tap stays inside it.

# Sources: merged, that smoothed, and as it came in. Both lists are those of finish.cpp.
M, S, C = range(3)
COMPARED = [((M, 1, 0), (M, 0, 0)), ((M, 0, 1), (M, 0, 0)), ((M, 1, 1), (M, 0, 0)),
            ((M, 0, 1), (M, 1, 0)), ((C, 0, 0), (M, 0, 0)), ((S, 0, 0), (M, 0, 0)),
            ((S, 2, 0), (S, -2, 0)), ((S, 0, 2), (S, 0, -2))]
TAPPED = [(M, 1, 0), (M, 0, 1), (M, 1, 1), (M, 1, -1), (M, 2, 0), (M, 0, 2), (M, 2, 1), (M, 2, -1),
          (M, 1, 2), (M, 1, -2), (S, 3, 0), (S, 0, 3), (S, 3, 3), (S, 3, -3), (S, 6, 0), (S, 0, 6),
          (S, 9, 0), (C, 0, 0), (C, 1, 0), (C, 0, 1)]


def padded(planes: torch.Tensor, border: int) -> torch.Tensor:
    return fn.pad(planes[:, None], (border,) * 4, "replicate")[:, 0]


def binomial(planes: torch.Tensor) -> torch.Tensor:
    """(1, 2, 1) / 4 both ways, losing a sample all round."""
    planes = planes[..., 1:, :] + planes[..., :-1, :]
    planes = planes[..., 1:, :] + planes[..., :-1, :]
    planes = planes[..., 1:] + planes[..., :-1]
    return (planes[..., 1:] + planes[..., :-1]) / 16


def straight_log(values: torch.Tensor) -> torch.Tensor:
    return values.view(torch.int32) / 2**23 - 127


def straight_power(logs: torch.Tensor) -> torch.Tensor:
    whole = logs.detach().floor()
    return torch.exp2(whole) * (1 + logs - whole)


def inner(planes: torch.Tensor, x: int = 0, y: int = 0, border: int = 0) -> torch.Tensor:
    top, left = MARGIN[0] + border, MARGIN[1] + border
    return planes[..., top + y:planes.shape[-2] - top + y, left + x:planes.shape[-1] - left + x]


def across_cells(values: torch.Tensor) -> torch.Tensor:
    """[..., row, column] of cells, to suit planes seen as [..., row, CELL, x]."""
    return torch.stack([values] * CELL, -1).flatten(-2)[..., None, :]


def by_cell_rows(planes: torch.Tensor) -> torch.Tensor:
    return planes.unflatten(-2, (-1, CELL))


class Bends(torch.autograd.Function):
    """Each tap's pair less twice the centre. Autograd alone would clear a plane for every slice."""

    @staticmethod
    def forward(context: torch.autograd.function.FunctionCtx,  # type: ignore[override]
                sources: torch.Tensor) -> torch.Tensor:
        bends = torch.empty(len(TAPPED), *inner(sources[M], border=BORDER).shape)
        for bend, (source, x, y) in zip(bends, TAPPED):
            torch.add(inner(sources[source], x, y, BORDER), inner(sources[source], -x, -y, BORDER),
                      out=bend)
        return bends.sub_(2 * inner(sources[M], border=BORDER))

    @staticmethod
    def backward(context: torch.autograd.function.FunctionCtx,  # type: ignore[override]
                 slopes: torch.Tensor) -> torch.Tensor:
        sizes = [size + 2 * (margin + BORDER) for size, margin in zip(slopes.shape[2:], MARGIN)]
        sources = torch.zeros(3, slopes.shape[1], *sizes)
        for slope, (source, x, y) in zip(slopes, TAPPED):
            inner(sources[source], x, y, BORDER).add_(slope)
            inner(sources[source], -x, -y, BORDER).add_(slope)
        inner(sources[M], border=BORDER).sub_(2 * slopes.sum(0))
        return sources


def finish_features(sources: torch.Tensor) -> torch.Tensor:
    """compare_cells() and log_cells() for the scored cells: [feature, patch, row, column]."""
    def around(source: int, x: int, y: int) -> torch.Tensor:
        top, left = (margin + BORDER - CELL for margin in MARGIN)
        rows, columns = sources.shape[2] - 2 * top, sources.shape[3] - 2 * left
        return sources[source, :, top + y:top + y + rows, left + x:left + x + columns + 1]

    differences = torch.stack([around(*a) - around(*b) for a, b in COMPARED])
    pairs = differences[..., 0::2, :] + differences[..., 1::2, :]
    low = (pairs[..., 1:] + pairs[..., :-1]).abs_().unflatten(-2, (-1, 2)).sum(-2)
    fine = by_cell_rows(differences.abs_()[..., :-1]).sum(-2)
    columns = torch.stack([fine, low], 1)
    sums = CODE * sum((columns[..., x::CELL] for x in range(1, CELL)), columns[..., ::CELL])
    both = torch.stack([sums[..., 1:-1, 1:-1], binomial(sums)], 2).flatten(0, 2)
    return (straight_log(both.clamp_(max=65535) + CELL_FLOOR) - 9) / 2


def survey_inputs(survey: torch.Tensor, level: torch.Tensor) -> torch.Tensor:
    return torch.cat([(survey[:, :LEVELS] - level) / 2, level / 2, survey[:, LEVELS:]], 1)


def run(layer: nn.Linear, cells: torch.Tensor) -> torch.Tensor:
    """On [input, ...]."""
    flat = torch.addmm(layer.bias[:, None], layer.weight, cells.flatten(1))
    return flat.unflatten(1, cells.shape[1:])


class Cleaner(nn.Module):
    """The layers are in the order of common/restore/cleaning/model.h."""

    def __init__(self) -> None:
        super().__init__()
        self.judge_in, self.judge_out = nn.Linear(SURVEYED + 1, 48), nn.Linear(48, 1)
        self.tune_in = nn.Linear(SURVEYED + 1, 24)
        self.tune_out = nn.Linear(24, RADIUS * MERGE_UNITS + FINISH_UNITS)
        self.merge_shared, self.merge_own = nn.Linear(5, MERGE_UNITS), nn.Linear(4, MERGE_UNITS)
        self.merge_out = nn.Linear(MERGE_UNITS, 2)
        self.finish_in = nn.Linear(4 * len(COMPARED) + 2, FINISH_UNITS)
        self.finish_mix, self.finish_bank = nn.Linear(FINISH_UNITS, 16), nn.Linear(16, len(TAPPED))
        with torch.no_grad():
            self.tune_out.weight *= 0.2
            self.tune_out.bias.fill_(0.3)
            self.finish_mix.bias.fill_(0.3)
            self.finish_bank.weight *= 0.1
            self.finish_bank.bias.zero_()
            self.merge_out.bias.fill_(-0.5)
        for layer in (self.merge_own, self.finish_in):  # The tuning gives their biases.
            layer.bias.requires_grad_(False).zero_()

    def cell_layers(self) -> list[nn.Linear]:
        return [self.merge_shared, self.merge_own, self.merge_out, self.finish_in, self.finish_mix,
                self.finish_bank]

    def judge(self, survey: torch.Tensor) -> torch.Tensor:
        guess = survey[:, LEVELS - 3, None]
        return guess + self.judge_out(self.judge_in(survey_inputs(survey, guess)).relu())

    def merge(self, batch: Examples, samples: torch.Tensor, level: torch.Tensor,
              biases: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        """The merged planes, and the centre's shares of both bands."""
        features = batch.features.transpose(0, 1).contiguous() / UNIT - level / 2
        own = features[4:].unflatten(0, (-1, 4)).transpose(0, 1).contiguous()
        present = (batch.distances.T > 0)[..., None, None].float()
        best = (own[1] + 8 * (1 - present)).amin(0, keepdim=True)
        chosen = fn.one_hot((batch.distances.long() - 1).clamp(min=0), RADIUS).float() @ biases
        hidden = run(self.merge_own, own) + chosen.permute(2, 1, 0)[..., None, None] + \
            run(self.merge_shared, torch.cat([features[:4], best]))[:, None]
        weights = straight_power(2 * run(self.merge_out, hidden.relu()).clamp(-8, 8)) * present
        share = 1 / (1 + weights.sum(1))
        differences = by_cell_rows(samples[1:] - samples[0])
        high, low = ((across_cells(each) * differences).sum(0).flatten(1, 2)
                     for each in weights * share[:, None])
        return samples[0] + high + binomial(padded(low - high, 1)), share

    def forward(self, batch: Examples, level: torch.Tensor) -> torch.Tensor:
        """The inner() part of each patch, cleaned. `level` is [patch, 1]."""
        biases = self.tune_out(self.tune_in(survey_inputs(batch.survey, level)).relu())
        level = level[..., None]
        samples = batch.samples.transpose(0, 1).contiguous() / CODE
        merged, shares = self.merge(batch, samples, level,
                                    biases[:, :-FINISH_UNITS].unflatten(1, (RADIUS, -1)))
        wide = padded(merged, BORDER + 1)
        sources = torch.stack([wide[:, 1:-1, 1:-1], binomial(wide), padded(samples[0], BORDER)])
        rows, columns = (margin // CELL for margin in MARGIN)
        features = torch.cat([finish_features(sources.detach()) - level / 2,
                              2 * shares.detach()[..., rows:-rows, columns:-columns]])
        hidden = run(self.finish_in, features) + biases[:, -FINISH_UNITS:].T[..., None, None]
        taps = run(self.finish_bank, run(self.finish_mix, hidden.clamp(0, 8)).clamp(0, 8)) / 8
        change = (across_cells(taps) * by_cell_rows(Bends.apply(sources))).sum(0).flatten(1, 2)
        return inner(merged) + change
