"""Terms that are zero in a flat area, so that no mix of them can change one."""

import numpy as np

from shape import Examples, Shape, Term, examples

OWN, TWICE = range(2)  # Every model's first sources: the plane, and the plane times two.
GROUP = 1024  # Samples.


def curve(row: int, column: int) -> Term:
    """The second difference through the sample."""
    return Term(((OWN, row, column), (OWN, -row, -column)), ((TWICE, 0, 0),))


def slope(row: int, column: int, source: int = OWN) -> Term:
    return Term(((source, row, column),), ((source, -row, -column),))


def step(row: int, column: int, source: int = OWN) -> Term:
    return Term(((source, row, column),), ((source, 0, 0),))


def value(source: int) -> Term:
    return Term(((source, 0, 0),))


def correction(name: str, columns: int, features: list[Term], pooled: int, taps: list[Term],
               hidden: int, filters: int, fixed: int = 1) -> Shape:
    """A model of what to add. Its first `fixed` filters add nothing."""
    return Shape(name, (4, columns), features, taps, hidden, filters, [([0.0] * len(taps), 0)],
                 [{}, {}], pooled, fixed)


def groups(shape: Shape, sources: np.ndarray, wanted: np.ndarray, margin: tuple[int, int],
           count: int) -> Examples:
    """`count` groups of random cells from each of these large scenes."""
    cells = GROUP // (shape.cell[0] * shape.cell[1])
    drawn = examples(shape, sources, wanted, margin, count * cells)
    return Examples(*(each.reshape(-1, cells, *each.shape[2:])
                      for each in (drawn.gate, drawn.taps, drawn.truth)))
