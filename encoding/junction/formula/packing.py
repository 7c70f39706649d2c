"""A packing problem, and its ranked objectives as one number."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from encoding.junction.formula.bits import Bits, bits
from optimizer.search.goals import lexicographic_value

Columns: TypeAlias = tuple[int, ...]
Weights: TypeAlias = tuple[int, ...]


class Row(NamedTuple):
    """At most `limit` of the columns. With a limit of 1 it is a clique."""

    columns: Columns
    limit: int = 1


@dataclass(frozen=True)
class Packing:
    """Columns count from 0. Each objective gives every column a weight, and is to be maximised.

    `groups` are cliques that share no column, such as the ways to do one task. They hold like any row.
    """

    size: int
    objectives: tuple[Weights, ...]
    rows: tuple[Row, ...]
    groups: tuple[Columns, ...] = ()

    @property
    def all_rows(self) -> list[Row]:
        return [*(Row(group) for group in self.groups if len(group) > 1), *self.rows]

    @property
    def entries(self) -> int:
        return sum(len(row.columns) for row in self.all_rows)

    def partition(self) -> list[Columns]:
        """The groups, and one more for each column that is in none."""
        grouped = {column for group in self.groups for column in group}
        return [*self.groups, *((column,) for column in range(self.size) if column not in grouped)]

    def conflict_graph(self) -> list[Bits]:
        """The closed neighbourhood of each column: itself, and those that share a clique with it."""
        neighbours = [1 << column for column in range(self.size)]
        for columns, limit in self.all_rows:
            if limit == 1:
                clique = bits(columns)
                for column in columns:
                    neighbours[column] |= clique
        return neighbours

    def values(self, chosen: Sequence[int]) -> tuple[int, ...]:
        return tuple(sum(weights[column] for column in chosen) for weights in self.objectives)


@dataclass(frozen=True)
class Ranking:
    """Ranked objectives as one loss: the engine's value of the costs, which are the values negated.

    Of two plans, the one that is better in the first objective in which they differ has the smaller loss.
    """

    ranges: tuple[range, ...]

    @classmethod
    def of(cls, packing: Packing) -> "Ranking":
        groups = packing.partition()

        def span(weights: Weights) -> range:
            options = [[0, *(weights[column] for column in group)] for group in groups]
            return range(sum(map(min, options)), sum(map(max, options)) + 1)

        return cls(tuple(map(span, packing.objectives)))

    @property
    def cost_ranges(self) -> tuple[range, ...]:
        return tuple(range(-span[-1], -span[0] + 1) for span in self.ranges)

    def weights(self, packing: Packing) -> list[int]:
        """One weight for each column: what choosing it takes off the loss."""
        nothing = self.loss(0 for _ in self.ranges)
        return [nothing - self.loss(weights) for weights in zip(*packing.objectives, strict=True)]

    def loss(self, values: Iterable[int]) -> int:
        return lexicographic_value(self.cost_ranges, tuple(-value for value in values))
