"""Cliques that a fractional solution overfills. They join rivals from different rows."""

from collections.abc import Sequence

from encoding.junction.formula.bits import Bits, bits, columns_of
from encoding.junction.formula.packing import Columns
from encoding.junction.formula.presolve import grown
from optimizer.processes.context import spend

_TRACE = 1e-4
_WORTH_A_ROW = 1.03
_SEEDS = 1_000
_PARTNERS = 12


def overfilled_cliques(fractions: Sequence[float], rivals: list[Bits], most: int) -> list[Columns]:
    """Grown greedily from pairs of columns, largest fraction first. The fullest come first."""
    partial = [column for column, fraction in enumerate(fractions) if _TRACE < fraction < 1 - _TRACE]
    partial.sort(key=lambda column: -fractions[column])
    support = bits(partial)
    fills: dict[Columns, float] = {}
    for seed in partial[:_SEEDS]:
        near = sorted(
            columns_of((rivals[seed] & support) ^ (1 << seed)), key=lambda column: -fractions[column]
        )
        for partner in near[:_PARTNERS]:
            clique, candidates = [seed, partner], (rivals[seed] & rivals[partner]) ^ (1 << partner)
            for column in near:
                if candidates >> column & 1:
                    clique.append(column)
                    candidates &= rivals[column]
            if (fill := sum(fractions[column] for column in clique)) > _WORTH_A_ROW:
                fills[tuple(sorted(clique))] = fill
        spend(10 + 2 * len(near))
    fullest = sorted(fills, key=lambda clique: -fills[clique])[:most]
    return list(dict.fromkeys(columns_of(grown(clique, rivals)) for clique in fullest))
