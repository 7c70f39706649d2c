"""A Lagrangian bound, close to the clique LP's and found at once where the simplex method may need minutes.

The multipliers (`prices`) come from the primal-dual hybrid gradient method of Chambolle and Pock, with
diagonal preconditioning. Any multipliers give a valid bound, so nothing rests on convergence.
"""

import math
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from encoding.junction.formula.packing import Packing
from encoding.junction.objectives import Values, post_bound, scores
from optimizer.processes.context import spend
from optimizer.search.attempts import Refuter

_ROUNDS = (2, 16)
_STEPS_PER_ROUND = 50
_ROUNDING = 1e-9

_Vector = NDArray[np.float64]


def lagrangian_relaxation(packing: Packing, board: Refuter) -> None:
    """The work of a `Relaxation`: bound every open objective, with a few iterations and then with more."""
    for rounds in _ROUNDS:
        for rank in scores(board).open_ranks:
            floors = scores(board).values[:rank]
            for most in islice(lagrangian_bounds(packing, floors), rounds):
                post_bound(board, floors, most)


def lagrangian_bounds(packing: Packing, floors: Values) -> Iterator[int]:
    """Bounds on the objective after those that must reach `floors`. They tighten, but not monotonically."""
    return (bound for bound, _ in priced_bounds(packing, floors))


def priced_bounds(packing: Packing, floors: Values) -> Iterator[tuple[int, _Vector]]:
    """Each with its multipliers: of the rows, and then of the floors."""
    matrix = _Matrix(packing, floors)
    weights = np.array(packing.objectives[len(floors)], float)
    # The primal weight: fractions are at most 1, while multipliers are as large as the weights.
    balance = max(1.0, float(np.abs(weights).mean()))
    fraction_steps = 1 / (balance * np.maximum(1, matrix.column_sizes))
    price_steps = balance / np.maximum(1, matrix.row_sizes)
    fractions, prices = np.zeros(packing.size), np.zeros(len(matrix.limits))
    while True:
        for _ in range(_STEPS_PER_ROUND):
            ahead = np.clip(fractions + fraction_steps * (weights - matrix.costs(prices)), 0, 1)
            prices = np.maximum(
                0, prices + price_steps * (matrix.loads(2 * ahead - fractions) - matrix.limits)
            )
            fractions = ahead
            spend(40 + len(matrix.entries) // 100)
        yield matrix.bound(weights, prices), prices


class _Matrix:
    """The rows as `loads <= limits`, the floors among them."""

    def __init__(self, packing: Packing, floors: Values) -> None:
        rows = packing.all_rows
        lengths = [*(len(row.columns) for row in rows), *(packing.size for _ in floors)]
        members = chain(*(row.columns for row in rows), *(range(packing.size) for _ in floors))
        self._size = packing.size
        self._rows = np.repeat(np.arange(len(lengths)), lengths)
        self._columns = np.fromiter(members, np.intp)
        self.limits = np.array([*(row.limit for row in rows), *(-floor for floor in floors)], float)
        self.entries = np.append(
            np.ones(packing.entries), -np.array(packing.objectives[: len(floors)], float)
        )
        self.row_sizes = np.bincount(self._rows, np.abs(self.entries), len(lengths))
        self.column_sizes = np.bincount(self._columns, np.abs(self.entries), packing.size)

    def loads(self, fractions: _Vector) -> _Vector:
        return np.bincount(self._rows, self.entries * fractions[self._columns], len(self.limits)).astype(
            float
        )

    def costs(self, prices: _Vector) -> _Vector:
        return np.bincount(self._columns, self.entries * prices[self._rows], self._size).astype(float)

    def bound(self, weights: _Vector, prices: _Vector) -> int:
        """The Lagrangian dual function, plus a margin that exceeds any floating-point error."""
        most = math.fsum(prices * self.limits) + math.fsum(np.maximum(0, weights - self.costs(prices)))
        magnitude = math.fsum(prices * (np.abs(self.limits) + self.row_sizes)) + math.fsum(np.abs(weights))
        return math.floor(most + _ROUNDING * (1 + magnitude))
