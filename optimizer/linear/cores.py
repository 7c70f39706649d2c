"""Cores of the rules of an integer program, for finding an irreducible infeasible subsystem."""

from collections.abc import Sequence
from typing import Self

from optimizer.linear.attempts import solver_for
from optimizer.linear.program import Program, Variable
from optimizer.rule import Rule
from optimizer.search.mus import FunctionCoreOracle, shrink

_NODES_NEARBY = 20


class LinearCoreOracle:
    """Finds cores among the rules of a program. By default, those written last are dropped first."""

    def __init__(self, program: Program, rules: Sequence[Rule] | None = None) -> None:
        self.rules = program.rules[::-1] if rules is None else rules
        self._given = set(program.rules) - set(self.rules)
        self._uppers = program.uppers
        self._solver = solver_for(program, costs=False)

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        core = self._lp_core(rules)
        return rules if core is None and not self._has_integer_solution() else core

    def _has_integer_solution(self) -> bool:
        """Branch first on the support of the LP solution alone (as RENS does), which is far quicker."""
        fractional = self._solver.relax()
        assert fractional is not None
        unused = (v for v, value in enumerate(fractional.values) if not value and self._uppers[v] == 1)
        self._solver.confine({Variable(variable): (0, 0) for variable in unused})
        nearby = self._solver.search(nodes=_NODES_NEARBY)
        self._solver.confine({})
        return nearby is not None or self._solver.decide() is not None

    def narrowed(self) -> Self:
        """If the LP is infeasible, keep only one MUS of it as candidates. Branching on few is quick."""
        relaxed = FunctionCoreOracle(self.rules, self._lp_core)
        if (core := shrink(relaxed)) is not None:
            self.rules = core
        return self

    def _lp_core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        self._solver.enforce(self._given | set(rules))
        if self._solver.relax() is not None:
            return None
        return [rule for rule in rules if rule in self._solver.blame()]
