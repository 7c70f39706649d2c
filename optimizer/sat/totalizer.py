"""The incremental totalizer: a cardinality constraint whose limit is chosen by an assumption."""

from collections.abc import Sequence
from typing import Any

from optimizer.sat.formula import FALSE, TRUE, Formula, Literal


class Totalizer:
    """Counts true literals. The tree grows only as far as the limits asked for."""

    def __init__(self, formula: Formula, literals: Sequence[Literal]) -> None:
        self._formula = formula
        self._literals = list(literals)
        self._tree: Any = None

    def at_most(self, limit: int) -> Literal:
        """A literal that, when true, allows no more than `limit` of the literals."""
        if limit < 0:
            return FALSE
        if limit >= len(self._literals):
            return TRUE
        if self._tree is None:
            from pysat.card import ITotalizer

            self._tree = ITotalizer(self._literals, ubound=limit, top_id=self._formula.top)
        elif limit > self._tree.ubound:
            self._tree.increase(ubound=limit, top_id=self._formula.top)
        self._formula.top = max(self._formula.top, self._tree.top_id)
        self._formula.always.extend(self._tree.cnf.clauses)
        self._tree.cnf.clauses = []
        return -int(self._tree.rhs[limit])
