"""What a model looks at, and the same sums as common/gated/model.h describes."""

from dataclasses import dataclass

import torch
import torch.nn.functional as fn

Sample = tuple[int, int, int]  # source, row, column
FEATURE_FLOOR = 0.125  # In 8-bit codes; kFeatureFloor in model.h.


@dataclass(frozen=True)
class Term:
    plus: tuple[Sample, ...]
    minus: tuple[Sample, ...] = ()

    def signed(self) -> list[tuple[int, Sample]]:
        return [(1, each) for each in self.plus] + [(-1, each) for each in self.minus]


def total(*samples: Sample) -> Term:
    return Term(tuple(dict.fromkeys(samples)))


def difference(first: Sample, second: Sample) -> Term:
    return Term((first,), (second,))


@dataclass
class Shape:
    name: str
    cell: tuple[int, int]  # rows, columns
    features: list[Term]
    taps: list[Term]
    hidden: list[int]
    filters: int
    # Linear conditions on every filter: a value for each tap, and the sum they must give.
    conditions: list[tuple[list[float], float]]
    # Filters to start from, as weights by tap. The first `fixed` of them are never trained.
    seeds: list[dict[Term, float]]
    fixed: int = 0
    pooled: int = 0  # How many features, from the first, the gate also sees pooled 3x3.


@dataclass
class Examples:
    """Cells from many scenes."""

    gate: torch.Tensor  # [scene, cell, input]
    taps: torch.Tensor  # [scene, cell, pixel, tap]
    truth: torch.Tensor  # [scene, cell, pixel]

    @staticmethod
    def join(parts: list["Examples"]) -> "Examples":
        return Examples(torch.cat([part.gate for part in parts]),
                        torch.cat([part.taps for part in parts]),
                        torch.cat([part.truth for part in parts]))


def rough_log2(values: torch.Tensor) -> torch.Tensor:
    """Exact at powers of two and straight between them: a float's bits read as a number."""
    return values.contiguous().view(torch.int32).float() / 2**23 - 127


def evaluate(terms: list[Term], sources: torch.Tensor, margin: tuple[int, int]) -> torch.Tensor:
    """[source, y, x] to [term, y, x], less the margins."""
    rows, columns = sources.shape[1] - 2 * margin[0], sources.shape[2] - 2 * margin[1]
    planes = sources.numpy()
    result = torch.zeros(len(terms), rows, columns)
    for out, term in zip(result.numpy(), terms):
        for sign, (source, row, column) in term.signed():
            part = planes[source, margin[0] + row:, margin[1] + column:][:rows, :columns]
            if sign > 0:
                out += part
            else:
                out -= part
    return result


def evaluate_in_bytes(terms: list[Term], sources: torch.Tensor,
                      margin: tuple[int, int]) -> torch.Tensor:
    """As evaluate(), with each sum of two rounded up to an even number."""
    assert all(len(term.plus) == len(term.minus) for term in terms)
    sides = []
    for samples in ([term.plus for term in terms], [term.minus for term in terms]):
        counts = torch.tensor([len(each) for each in samples])[:, None, None]
        sums = evaluate([Term(each) for each in samples], sources, margin)
        sides.append((sums / counts).ceil() * counts)
    return sides[0] - sides[1]


def cells(planes: torch.Tensor, cell: tuple[int, int]) -> torch.Tensor:
    """[n, y, x] to [cell row, cell column, row, column, n]."""
    return planes.unfold(1, cell[0], cell[0]).unfold(2, cell[1], cell[1]).permute(1, 2, 3, 4, 0)


def gate_inputs(shape: Shape, sources: torch.Tensor, margin: tuple[int, int],
                in_bytes: bool = False) -> torch.Tensor:
    """[input, cell row, cell column]."""
    terms = (evaluate_in_bytes if in_bytes else evaluate)(shape.features, sources, margin)
    means = fn.avg_pool2d(terms.abs_()[None], shape.cell)
    if shape.pooled:
        wide = fn.pad(means[:, :shape.pooled], (1, 1, 1, 1), "replicate")
        means = torch.cat([means, fn.avg_pool2d(wide, 3, 1)], 1)
    return rough_log2(means[0] + FEATURE_FLOOR)


def examples(shape: Shape, sources: torch.Tensor, truth: torch.Tensor, margin: tuple[int, int],
             count: int, in_bytes: bool = False) -> Examples:
    """`count` random cells of one scene, none on its border. `truth` has the margins too."""
    gate = gate_inputs(shape, sources, margin, in_bytes).permute(1, 2, 0)
    row = torch.randint(1, gate.shape[0] - 1, (count,))
    column = torch.randint(1, gate.shape[1] - 1, (count,))
    taps = cells(evaluate(shape.taps, sources, margin), shape.cell)[row, column]
    wanted = cells(truth[None, margin[0]:-margin[0], margin[1]:-margin[1]], shape.cell)
    return Examples(gate[row, column][None], taps.flatten(1, 2)[None],
                    wanted[row, column].flatten(1)[None])
