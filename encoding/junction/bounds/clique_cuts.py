"""Clique cuts: cliques of the conflict graph whose fractions sum to more than 1, though no row says so."""

from collections.abc import Sequence

from encoding.junction.formula.bits import Bits, bits, columns_of
from encoding.junction.formula.packing import Columns
from encoding.junction.formula.presolve import maximal_clique
from optimizer.processes.context import spend

_INTEGRALITY = 1e-4
_LEAST_VIOLATED_SUM = 1.03
_SEEDS = 1_000
_PARTNERS = 12


def violated_cliques(fractions: Sequence[float], neighbours: list[Bits], most: int) -> list[Columns]:
    """Greedy separation from pairs of columns, largest fraction first. The most violated come first."""
    fractional = [
        column for column, fraction in enumerate(fractions) if _INTEGRALITY < fraction < 1 - _INTEGRALITY
    ]
    fractional.sort(key=lambda column: -fractions[column])
    support = bits(fractional)
    sums: dict[Columns, float] = {}
    for seed in fractional[:_SEEDS]:
        adjacent = sorted(
            columns_of((neighbours[seed] & support) ^ (1 << seed)), key=lambda column: -fractions[column]
        )
        for partner in adjacent[:_PARTNERS]:
            clique, candidates = [seed, partner], (neighbours[seed] & neighbours[partner]) ^ (1 << partner)
            for column in adjacent:
                if candidates >> column & 1:
                    clique.append(column)
                    candidates &= neighbours[column]
            if (total := sum(fractions[column] for column in clique)) > _LEAST_VIOLATED_SUM:
                sums[tuple(sorted(clique))] = total
        spend(10 + 2 * len(adjacent))
    most_violated = sorted(sums, key=lambda clique: -sums[clique])[:most]
    return list(dict.fromkeys(columns_of(maximal_clique(clique, neighbours)) for clique in most_violated))
