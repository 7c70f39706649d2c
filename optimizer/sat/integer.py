"""Integer variables in the order encoding (Tamura et al.), and linear inequalities over them."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from operator import neg

from optimizer.sat.formula import FALSE, TRUE, Clauses, Formula, Literal
from optimizer.sat.oracle import Assignment


class IntVar:
    """One of `values`, which rise. It has a literal for "at least this" at each value but the first.

    Glucose first tries a variable false. With `prefer_high` the signs make that the highest value, not the
    lowest. With no values, the formula has no solution.
    """

    def __init__(self, formula: Formula, values: Sequence[int], prefer_high: bool = False) -> None:
        self.values = values
        fresh = formula.variables(max(0, len(values) - 1))
        inner = [-variable for variable in fresh] if prefer_high else fresh
        self.order = [TRUE, *inner, FALSE]
        """`order[k]` says that the value is at least `values[k]`."""
        formula.always.add_pairs(inner, map(neg, inner[1:]))
        if not values:
            formula.always.add(())

    def at_least(self, value: int) -> Literal:
        return self.order[bisect_left(self.values, value)]

    def at_most(self, value: int) -> Literal:
        return -self.order[bisect_right(self.values, value)]

    def fixed_to(self, value: int) -> list[Literal]:
        """Assumptions that give the variable this value."""
        return [literal for literal in (self.at_least(value), self.at_most(value)) if literal != TRUE]

    def phases(self, value: int) -> list[Literal]:
        """All its literals, as they are at the first value from this one on. For `Oracle.prefer`."""
        position = bisect_left(self.values, value)
        return [literal if k <= position else -literal for k, literal in enumerate(self.order[1:-1], 1)]

    def value(self, assignment: Assignment) -> int:
        return self.values[bisect_left(self.order, True, key=lambda literal: not assignment[literal]) - 1]

    def scaled(self, factor: int, offset: int = 0) -> "IntVar":
        """A view of `factor` × this + `offset`, on the same literals. `factor` is not 0."""
        view, values = copy(self), self.values
        if isinstance(values, range):
            view.values = range(
                factor * values.start + offset, factor * values.stop + offset, factor * values.step
            )
        else:
            view.values = [factor * value + offset for value in values]
        if factor < 0:
            view.values = view.values[::-1]
            view.order = list(map(neg, reversed(self.order)))
        return view


def precedes(clauses: Clauses, first: IntVar, second: IntVar, earliest: Callable[[int], int]) -> None:
    """`second` is at least `earliest(first)`, for a function that never falls."""
    consequences = ((-holds, second.at_least(earliest(v))) for v, holds in zip(first.values, first.order))  # noqa: B905
    clauses.extend(_strongest(consequences))


def difference_at_most(clauses: Clauses, minuend: IntVar, subtrahend: IntVar, limit: int) -> None:
    """`minuend` − `subtrahend` ≤ `limit`."""
    if not (_is_interval(minuend.values) and _is_interval(subtrahend.values)):
        precedes(clauses, minuend, subtrahend, lambda value: value - limit)
        return
    # The same clauses, from two slices: the k-th literal of one implies the (k + shift)-th of the other.
    shift = min(minuend.values[0] - limit - subtrahend.values[0], len(subtrahend.values))
    first = max(0, 1 - shift)
    clauses.add_pairs(map(neg, minuend.order[first:-1]), subtrahend.order[first + shift :])


def _is_interval(values: Sequence[int]) -> bool:
    return bool(values) and values[-1] - values[0] == len(values) - 1


def _strongest(implications: Iterable[tuple[Literal, Literal]]) -> list[tuple[Literal, Literal]]:
    """Of the clauses with one consequence, the first implies the others through the order."""
    kept, last = [], TRUE
    for clause in implications:
        if clause[1] != last:
            kept.append(clause)
            if (last := clause[1]) == FALSE:
                break
    return kept
