"""The solver that has just proven a least cost, kept for further questions under assumptions."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from optimizer.model.as_clauses import SatEncoding
from optimizer.model.expressions import Boolean, Condition, Expression, constraint
from optimizer.model.problem import Solution
from optimizer.processes.context import OutOfPatience, Patience, for_effort, forever, spent
from optimizer.sat.formula import Literal
from optimizer.sat.oracle import Assignment
from optimizer.search.maxsat import CoreGuided

_TRIES_IN_A_PATIENCE = 8


class Optimum:
    """`plan` is a cheapest solution, and `effort` what the proof took. The model may still grow.

    A question raises `OutOfPatience` if it is not settled in time.
    """

    def __init__(self, encoding: SatEncoding, search: CoreGuided[Solution], first: Assignment) -> None:
        self._encoding, self._search = encoding, search
        self._preferences: list[Literal] = []
        self.plan, self.effort = encoding.decode(first), spent()

    def cheapest_with(self, given: Iterable[Boolean], patience: Patience) -> Solution | None:
        """Another solution of the same cost."""
        assumed = [*self._encoding.literals(given), *self._search.cheapest]
        assignment = self._search.solve(assumed, patience)
        return self._encoding.decode(assignment) if assignment else None

    def core(self, given: Sequence[Boolean], patience: Patience) -> list[Boolean] | None:
        """Some of these that no solution has together, at any cost; None if one has all.

        They are as few as patience allows. Those that come first are the last to be left out.
        """
        by_literal = dict(zip(self._encoding.literals(given), given, strict=True))
        if self._search.solve(list(by_literal), patience):
            return None
        core = self._search.core(list(by_literal))
        for literal in reversed(core):
            others = [each for each in core if each != literal]
            try:
                if literal in core and not self._search.solve(others, patience):
                    core = self._search.core(others)
            except OutOfPatience:
                break
        return [by_literal[literal] for literal in core]

    def prefer(self, objective: Expression, effort: int) -> None:
        """Let `plan` be a cheapest one that is low in this too, and no worse in the earlier preferences.

        It grows a maximal satisfiable subset of the steps down that the objective's terms can take.
        """
        patience, steps = for_effort(effort), self._encoding.steps_down(objective)
        kept = [*self._search.cheapest, *self._preferences]
        self._search.prefer(steps)
        try:
            best = self._search.solve(kept, patience)
        except OutOfPatience:
            return
        assert best, "the plan so far keeps them"
        for step in reversed(steps):
            if not best[step] and patience():
                taken = [each for each in steps if best[each]]
                try:
                    allowed = for_effort(effort // _TRIES_IN_A_PATIENCE, patience)
                    best = self._search.solve([*kept, *taken, step], allowed) or best
                except OutOfPatience:
                    continue
        self._preferences += [step for step in steps if best[step]]
        self.plan = self._encoding.decode(best)

    def cheapest_from_now_on(self, condition: Condition, patience: Patience = forever) -> Solution | None:
        """Add a constraint for good, and let RC2 go on from its cores. None if no solution is left."""
        self._encoding.require(constraint(condition))
        assignment = self._search.least(patience)
        return self._encoding.decode(assignment) if assignment else None


Afterwards: TypeAlias = Callable[[Optimum], Iterable[object]]
"""What it yields becomes the `findings` of the outcome."""
