"""Shrink a packing without losing its best values: drop dominated columns, merge rows into cliques."""

from collections.abc import Iterable
from dataclasses import dataclass

from encoding.junction.formula.bits import Bits, bits, columns_of, lowest
from encoding.junction.formula.packing import Columns, Packing, Row
from optimizer.processes.context import SECOND, spend, spent

_EFFORT_PER_STEP = 2 * SECOND


@dataclass(frozen=True)
class Presolved:
    """Column `c` of `packing` was column `kept[c]`. The counts are those before presolve."""

    packing: Packing
    kept: Columns
    columns: int
    rows: int
    pairs: int


def presolve(packing: Packing) -> Presolved:
    """For any plan there is one of the smaller packing that is as good in every objective.

    Both steps stop when their effort is spent, which leaves the packing larger but no less right.
    """
    neighbours = packing.conflict_graph()
    pairs = sum(members.bit_count() - 1 for members in neighbours) // 2
    kept = columns_of(_undominated(packing, neighbours))
    smaller = restricted(packing, kept)
    del neighbours
    rows = (*_maximal_cliques(smaller), *(row for row in smaller.rows if row.limit > 1))
    smaller = Packing(smaller.size, smaller.objectives, rows, smaller.groups)
    return Presolved(smaller, kept, packing.size, len(packing.all_rows), pairs)


def _undominated(packing: Packing, neighbours: list[Bits]) -> Bits:
    """Domination: drop a column if a neighbour is as good in every objective and has no other conflict."""
    alive = (1 << packing.size) - 1
    shared: list[set[int]] = [set() for _ in range(packing.size)]
    for index, (columns, limit) in enumerate(packing.rows):
        if limit == 0:
            alive &= ~bits(columns)
        elif limit > 1:
            for column in columns:
                shared[column].add(index)
    values = [[weights[column] for weights in packing.objectives] for column in range(packing.size)]
    alive &= ~bits(column for column, gains in enumerate(values) if max(gains) <= 0)
    allowance, before = spent() + _EFFORT_PER_STEP, 0
    while alive != before:
        before = alive
        for better in columns_of(alive):
            if spent() > allowance:
                return alive
            if alive >> better & 1:
                for worse in _with_wider_neighbourhood(better, alive, neighbours):
                    as_good = all(a >= b for a, b in zip(values[better], values[worse], strict=True))
                    if as_good and shared[better] <= shared[worse]:
                        alive ^= 1 << worse
    return alive


def _with_wider_neighbourhood(column: int, alive: Bits, neighbours: list[Bits]) -> Columns:
    """The remaining columns whose closed neighbourhood contains that of this one."""
    adjacent = neighbours[column] & alive
    common = adjacent ^ (1 << column)
    others = columns_of(adjacent)
    # Columns with close indices are alike, so a pass in strides empties the intersection soonest.
    for steps, other in enumerate((*others[::-16], *others)):
        common &= neighbours[other]
        if not common:
            spend(10 + steps // 4 + len(neighbours) // 2_000)
            return ()
    spend(10 + len(others) * (1 + len(neighbours) // 10_000) // 4)
    return columns_of(common)


def restricted(packing: Packing, kept: Columns) -> Packing:
    """The packing of these columns alone, numbered anew."""
    position = {column: index for index, column in enumerate(kept)}

    def renumbered(columns: Iterable[int]) -> Columns:
        return tuple([position[column] for column in columns if column in position])

    rows = dict.fromkeys(Row(renumbered(columns), limit) for columns, limit in packing.rows)
    return Packing(
        len(kept),
        tuple(tuple(weights[column] for column in kept) for weights in packing.objectives),
        tuple(row for row in rows if len(row.columns) > row.limit),
        tuple(filter(None, map(renumbered, packing.groups))),
    )


def _maximal_cliques(packing: Packing) -> list[Row]:
    """Clique merging: extend each row, longest first, unless earlier cliques cover all its pairs."""
    neighbours = packing.conflict_graph()
    covered = Packing(packing.size, (), (), packing.groups).conflict_graph()
    cliques = []
    allowance = spent() + _EFFORT_PER_STEP
    for row in sorted((row for row in packing.rows if row.limit == 1), key=lambda row: -len(row.columns)):
        if spent() > allowance:
            cliques.append(row)
            continue
        clique = bits(row.columns)
        if any(covered[column] & clique != clique for column in row.columns):
            clique = maximal_clique(row.columns, neighbours)
            cliques.append(Row(columns_of(clique)))
            for column in cliques[-1].columns:
                covered[column] |= clique
        spend(5 + clique.bit_count() * (1 + packing.size // 15_000) // 2)
    return cliques


def maximal_clique(columns: Columns, neighbours: list[Bits]) -> Bits:
    """Greedily extend a clique of the conflict graph to a maximal one."""
    clique = bits(columns)
    candidates = ~clique
    for column in columns:
        candidates &= neighbours[column]
    while candidates:
        column = lowest(candidates)
        clique |= 1 << column
        candidates = (candidates & neighbours[column]) ^ (1 << column)
    return clique
