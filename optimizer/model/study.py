"""Questions to one model that build on each other."""

from bisect import bisect_left
from collections.abc import Iterable
from functools import partial
from operator import attrgetter
from typing import Self, TypeAlias

from optimizer.budget import Limits
from optimizer.model.as_clauses import SatEncoding, obstacle
from optimizer.model.expressions import Condition, Expression, Term, all_of, expression, total, variables_in
from optimizer.model.methods import METHODS
from optimizer.model.plain import Plain, as_plain, from_plain
from optimizer.model.portfolio import Backend, Portfolio, capping
from optimizer.model.problem import Problem, Solution
from optimizer.outcome import ModelError, Outcome, Status
from optimizer.processes.resident import Kept
from optimizer.sat.formula import Formula
from optimizer.sat.oracle import CADICAL, Oracle
from optimizer.search.attempts import Prover
from optimizer.search.goals import Goal, Objectives
from optimizer.search.kept import KeptSolvers
from optimizer.search.memory import Memory, Verdict
from optimizer.search.messages import Refuted
from optimizer.search.minimize import optimize
from optimizer.search.probing import settling

_Case: TypeAlias = tuple[frozenset[Plain], Plain, int]
"""What is given, an objective, and the most that it may be."""

_NUMBER = attrgetter("number")


class ModelStudy:
    """It asks about the model as it was when the study began. Close it, or use `with`."""

    def __init__(self, problem: Problem, backend: Backend, limits: Limits) -> None:
        self._problem, self._backend, self._limits = problem.copy(), backend, limits
        self._memory: Memory[_Case, Solution] = Memory(_is_as_hard)
        self._solvers = KeptSolvers()
        self._fits_in_clauses = backend != "linear" and not obstacle(problem)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._solvers.close()

    def solve(self, *, given: Iterable[Condition] = ()) -> Outcome[Solution]:
        outcome = self.minimize(0, given=given)
        status = Status.FEASIBLE if outcome.plan else outcome.status
        return Outcome(status, outcome.plan, trials=outcome.trials)

    def minimize(self, objective: Term, *, given: Iterable[Condition] = ()) -> Outcome[Solution]:
        budget, problem, cost = self._limits.start(METHODS), self._problem.copy(), expression(objective)
        conditions = list(given)
        problem.require(None, whole := all_of(conditions))
        problem.require_own(cost.terms)
        if any(variable.number >= len(problem.variables) for variable in (*cost.terms, *variables_in(whole))):
            raise ModelError("a variable is newer than the study. Begin another.")
        assumed, aim = frozenset(as_plain(each, _NUMBER) for each in conditions), as_plain(cost <= 0, _NUMBER)
        goal: Goal[Solution] = Goal(
            range(cost.low, cost.high + 1), lambda p: cost.value(problem.checked(p)), True
        )
        racing = list(Portfolio(problem, self._backend, [cost]).to_minimize(budget.choice.named))
        if self._fits_in_clauses and not obstacle(problem, [cost]):
            job = partial(_on_the_kept_solver, self._problem, sorted(assumed, key=repr), aim)
            racing = [self._solvers.attempt("sat", job), *(each for each in racing if each.name != "sat")]
        start = [plan for plan in self._memory.plans if whole.holds(plan.values)]
        with self._solvers.watching(budget):
            known = [Refuted(range(cost.low, self._bound(assumed, aim, goal.values)), "as before")]
            outcome = optimize(Objectives.of(goal), racing, budget, start, known=known).outcome()
        if outcome.plan:
            self._memory.learn(Verdict((assumed, aim, outcome.plan[cost]), outcome.plan))
        if outcome.status is Status.INFEASIBLE:
            self._memory.learn(Verdict((assumed, (), 0)))
        elif outcome.bound is not None:
            self._memory.learn(Verdict((assumed, aim, outcome.bound - 1)))
        return outcome

    def _bound(self, assumed: frozenset[Plain], aim: Plain, values: range) -> int:
        def is_open(value: int) -> bool:
            verdict = self._memory.recall((assumed, aim, value))
            return verdict is None or verdict.plan is not None

        return values.start + bisect_left(values, True, key=is_open)


def _is_as_hard(hard: _Case, easy: _Case) -> bool:
    (given, aim, most), (less_given, other_aim, other_most) = hard, easy
    return given >= less_given and (not other_aim or (aim == other_aim and most <= other_most))


def _on_the_kept_solver(
    problem: Problem, assumed: list[Plain], aim: Plain, kept: Kept, board: Prover[Solution]
) -> None:
    """Each given constraint is written once, under a guard that is assumed whenever it is given."""
    if not kept:
        oracle = Oracle(Formula(), CADICAL)
        kept["solver"] = problem.variables, SatEncoding(problem, oracle.formula), oracle
    variables, encoding, oracle = kept["solver"]

    def variable(number: int) -> Expression:
        return Expression({variables[number]: 1})

    for plain in assumed:
        if plain not in kept:
            kept[plain] = encoding.guard(from_plain(plain, variable))
    if ("aim", aim) not in kept:
        kept["aim", aim] = encoding.upper(total(weight * variable(n) for weight, n in aim[1]) - aim[2])
    settling(capping(encoding, oracle, kept["aim", aim], [kept[plain] for plain in assumed]))(board)
