"""A count of true literals that assumptions can cap at any value."""

from collections.abc import Sequence
from typing import Any

from optimizer.formula import FALSE, TRUE, Formula, Literal


class Tally:
    """The library's incremental totalizer, grown only as far as the caps asked for."""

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
