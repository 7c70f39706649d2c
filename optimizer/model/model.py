"""A model of variables and named rules, and the questions that can be asked of it."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias, get_args

from optimizer.budget import Budget, Limits
from optimizer.model.as_clauses import SatEncoding, obstacle
from optimizer.model.expressions import (
    Boolean,
    Condition,
    Expression,
    Term,
    all_of,
    any_of,
    constraint,
    expression,
    whole,
)
from optimizer.model.methods import METHODS
from optimizer.model.optimum import Afterwards
from optimizer.model.portfolio import Backend, Portfolio
from optimizer.model.problem import Problem, Solution
from optimizer.model.study import ModelStudy
from optimizer.outcome import Fault, Frontier, ModelError, Outcome, Status
from optimizer.processes.context import OutOfPatience, Patience
from optimizer.processes.deadline import run_with_deadline
from optimizer.proofs.drat import Refutation
from optimizer.proofs.logged import LoggedSolver
from optimizer.rule import Rule
from optimizer.sat.formula import Formula, Literal
from optimizer.search.attempts import Attempt
from optimizer.search.goals import Goal, Objectives
from optimizer.search.hitting import Fewest, fewest_changes
from optimizer.search.marco import Conflicts, find_conflicts
from optimizer.search.minimize import decide, minimize, optimize
from optimizer.search.mus import Conflict, find_conflict

Weights: TypeAlias = Mapping[str | Rule, int]
"""The price of breaking a rule, by its kind or by the rule itself, which comes first."""


@dataclass(frozen=True)
class Diagnosis:
    """If `infeasible`: rules that cannot hold together, and whether each is proven to be needed.

    `listed` has further conflicts and the corrections, if they were asked for.
    """

    status: Status
    rules: tuple[Rule, ...] = ()
    minimal: bool = False
    plan: Solution | None = None
    listed: Conflicts | None = None


class Model:
    """Boolean and integer variables, under named rules.

    No question changes the model. Each takes `limits`, and constraints that are `given` for that question
    alone. `attempts` of your own may join a search; their plans come from `solution`. By default both back
    ends race, as far as the model's numbers suit them.
    """

    def __init__(self, backend: Backend = "auto") -> None:
        if backend not in get_args(Backend):
            raise ModelError(f"the back end is one of {', '.join(get_args(Backend))}, not {backend!r}.")
        self._backend = backend
        self._problem = Problem(os.urandom(8))

    def boolean(self, name: str = "") -> Boolean:
        return Boolean({self._problem.variable(0, 1, name): 1})

    def integer(self, low: int, high: int, name: str = "") -> Expression:
        """A variable from `low` to `high`, both included."""
        return Expression({self._problem.variable(*_range(low, high, name), name): 1})

    def indicator(self, condition: Condition) -> Boolean:
        """1 if the constraint holds, else 0."""
        return self._problem.indicator(constraint(condition))

    def maximum(self, terms: Iterable[Term]) -> Expression:
        """The largest of the terms. That of `x` and `-x` is the absolute value."""
        if not (options := [expression(term) for term in terms]):
            raise ModelError("the maximum of no terms has no value.")
        variable = self._problem.variable(
            max(option.low for option in options),
            max(option.high for option in options),
            definition=lambda values: max(option.value(values) for option in options),
        )
        largest = Expression({variable: 1})
        self.add(all_of(largest >= option for option in options), any_of(largest <= o for o in options))
        return largest

    def quotient(self, term: Term, divisor: int) -> Expression:
        """Rounded down, as by `//`. The remainder is `term - divisor * quotient`."""
        dividend = expression(term)
        if whole(divisor, "a divisor") < 1:
            raise ModelError(f"a divisor must be at least 1, not {divisor}.")
        variable = self._problem.variable(
            dividend.low // divisor,
            dividend.high // divisor,
            definition=lambda values: dividend.value(values) // divisor,
        )
        quotient = Expression({variable: 1})
        self.add((dividend - divisor * quotient).between(0, divisor - 1))
        return quotient

    def variable_for(self, term: Term, low: int, high: int) -> Expression:
        """A variable that equals the term, and holds it within a range.

        A sum of such variables, each from 0 up, is a far better cost than one whose terms cancel.
        """
        stands_for = expression(term)
        defined = Expression({self._problem.variable(*_range(low, high), definition=stands_for.value): 1})
        self.add(defined == stands_for)
        return defined

    def add(self, *conditions: Condition) -> None:
        """Constraints that belong to no rule: they never give way, and no conflict names them."""
        self._problem.require(None, all_of(conditions))

    def rule(self, kind: str, text: str, /, *conditions: Condition, **subject: int | str) -> Rule:
        """Constraints under a name. Stating the same kind and subject again adds to that rule."""
        return self.require(Rule.about(kind, text, **subject), *conditions)

    def require(self, rule: Rule, *conditions: Condition) -> Rule:
        """As `rule`, for a `Rule` that you have made."""
        self._problem.require(rule, all_of(conditions))
        return rule

    def solution(self, values: Mapping[Expression, int]) -> Solution:
        """A solution from a value for each variable. A search checks it."""
        for key in values:
            self._problem.require_own(key.terms)
            if list(key.terms.values()) != [1] or key.constant:
                raise ModelError(f"{key!r} is not a variable.")
        return self._problem.solution({next(iter(key.terms)).number: value for key, value in values.items()})

    def broken(self, solution: Solution) -> list[Rule]:
        """The rules that a solution breaks, such as those that gave way in `maxsat`."""
        requirements = self._problem.broken(self._problem.values_of(solution))
        return list(dict.fromkeys(rule for rule, _ in requirements if rule))

    def solve(
        self,
        *,
        given: Iterable[Condition] = (),
        limits: Limits | Budget | None = None,
        attempts: Sequence[Attempt[Solution]] = (),
    ) -> Outcome[Solution]:
        """Any solution, or a proof that there is none."""
        budget, problem = _started(limits), self._with(given)
        return _solve(problem, [*attempts, *Portfolio(problem, self._backend).to_solve()], budget)

    def minimize(
        self,
        objective: Term | Weights,
        *,
        given: Iterable[Condition] = (),
        limits: Limits | Budget | None = None,
        attempts: Sequence[Attempt[Solution]] = (),
        afterwards: Afterwards | None = None,
        label: Callable[[int], str] = str,
    ) -> Outcome[Solution]:
        """The solution of least value or, out of time, the best so far with a proven bound.

        If RC2 proves it, `afterwards` is called in RC2's process, and can ask its solver more. `label`
        words a value for the progress line.
        """
        if afterwards and (isinstance(objective, Mapping) or (given := list(given))):
            raise ModelError(
                "`afterwards` asks about the model as it stands, so it takes no weights or `given`."
            )
        budget, problem = _started(limits), self._problem if afterwards else self._with(given)
        [cost] = _costs(problem, [objective])
        goal: Goal[Solution] = Goal(
            _span(cost), lambda plan: cost.value(problem.checked(plan)), monotone=True, label=label
        )
        return minimize(
            goal,
            [
                *attempts,
                *Portfolio(problem, self._backend, [cost]).to_minimize(budget.choice.named, afterwards),
            ],
            budget,
        )

    def bound(self, objective: Term, patience: Patience) -> int | None:
        """What RC2 proves within the patience, in this process; None if there is no solution.

        It is for an attempt that bounds a larger model by its parts.
        """
        return Portfolio(self._problem, "sat", _costs(self._problem, [objective])).bound(patience)

    def maximize(
        self, objective: Term, *, given: Iterable[Condition] = (), limits: Limits | Budget | None = None
    ) -> Outcome[Solution]:
        """As `minimize`. No solution has a value above the `bound`."""
        outcome = self.minimize(
            -expression(objective), given=given, limits=limits, label=lambda value: str(-value)
        )
        trials = tuple(replace(trial, first=-trial.last, last=-trial.first) for trial in outcome.trials)
        value, bound = (None if number is None else -number for number in (outcome.value, outcome.bound))
        return replace(outcome, value=value, bound=bound, trials=trials)

    def maxsat(
        self,
        weights: Weights,
        *,
        given: Iterable[Condition] = (),
        limits: Limits | Budget | None = None,
        attempts: Sequence[Attempt[Solution]] = (),
    ) -> Outcome[Solution]:
        """The solution whose broken rules weigh least. A rule with no weight must hold."""
        return self.minimize(weights, given=given, limits=limits, attempts=attempts)

    def tradeoff(
        self,
        *objectives: Term | Weights,
        given: Iterable[Condition] = (),
        limits: Limits | Budget | None = None,
        attempts: Sequence[Attempt[Solution]] = (),
    ) -> Frontier[Solution]:
        """Every efficient combination of the costs. Each is an expression, or the weights of soft rules."""
        if len(objectives) < 2:
            raise ModelError("a trade-off needs two costs or more. For one, use `minimize`.")
        budget, problem = _started(limits), self._with(given)
        costs = _costs(problem, objectives)

        def measure(plan: Solution) -> tuple[int, ...]:
            values = problem.checked(plan)
            return tuple(cost.value(values) for cost in costs)

        racing = [*attempts, *Portfolio(problem, self._backend, costs).to_trade_off()]
        return optimize(
            Objectives(tuple(map(_span, costs)), measure, ranked=False), racing, budget
        ).frontier()

    def explain(
        self, *, given: Iterable[Condition] = (), limits: Limits | Budget | None = None, conflicts: int = 0
    ) -> Diagnosis:
        """Why there is no solution. The conflict is empty if the constraints of no rule already clash.

        It also lists up to so many `conflicts`, and as many corrections.
        """
        budget, problem = _started(limits), self._with(given)
        portfolio = Portfolio(problem, self._backend)
        outcome = _solve(problem, list(portfolio.to_solve()), budget)
        if outcome.status is not Status.INFEASIBLE:
            return Diagnosis(outcome.status, plan=outcome.plan)
        first = find_conflict(list(portfolio.core_oracles()), budget) or Conflict(
            tuple(problem.by_rule()), False
        )
        known = [first.rules] if first.minimal and first.rules else []
        listed = find_conflicts(portfolio.whole_oracle, conflicts, budget, known) if conflicts else None
        return Diagnosis(outcome.status, first.rules, first.minimal, listed=listed)

    def repair(
        self,
        changes: Mapping[str, Iterable[Rule]],
        *,
        given: Iterable[Condition] = (),
        limits: Limits | Budget | None = None,
    ) -> Fewest[str, Solution]:
        """The fewest of the named changes that give a solution together. Each lifts its rules."""
        budget, problem = _started(limits), self._with(given)
        lifts = {name: set(rules) for name, rules in changes.items()}

        def solution_with(chosen: Sequence[str]) -> Solution | None:
            lifted = set[Rule]().union(*(lifts[name] for name in chosen))
            eased = replace(problem, requirements=[r for r in problem.requirements if r.rule not in lifted])
            outcome = _solve(eased, list(Portfolio(eased, self._backend).to_solve()), budget)
            if outcome.status is Status.UNKNOWN:
                raise OutOfPatience
            return outcome.plan

        return fewest_changes(list(lifts), solution_with)

    def study(self, limits: Limits | None = None) -> ModelStudy:
        """For many questions under different `given`. It keeps a solver, the solutions and the bounds."""
        return ModelStudy(self._problem, self._backend, limits or Limits())

    def clauses(self, *, given: Iterable[Condition] = ()) -> Formula:
        """The formula that a `Refutation` of this model is about."""
        if why := obstacle(problem := self._with(given)):
            raise ModelError(f"the model is too large for clauses: {why}")
        return SatEncoding(problem, Formula()).formula

    def refutation(
        self, *, given: Iterable[Condition] = (), limits: Limits | Budget | None = None
    ) -> Refutation | None:
        """A checked DRAT proof that there is no solution. None if there is one, or if time ran out."""
        budget, formula = _started(limits), self.clauses(given=given)

        def refute() -> Refutation | None:
            if (solver := LoggedSolver(formula)).solve():
                return None
            if flaw := (found := solver.refutation()).flaw(formula):
                raise Fault(f"the solver's proof does not hold: {flaw}")
            return found

        return run_with_deadline("refuting", refute, budget)

    def write_into(self, formula: Formula, booleans: Mapping[Boolean, Literal]) -> None:
        """Add the model to clauses of your own, with each of these Booleans tied to one of their literals."""
        own = SatEncoding(self._problem, formula).literals(booleans)
        for mine, theirs in zip(own, booleans.values(), strict=True):
            formula.always.extend(((-mine, theirs), (mine, -theirs)))

    def _with(self, given: Iterable[Condition]) -> Problem:
        problem = self._problem.copy()
        problem.require(None, all_of(given))
        return problem


def _range(low: int, high: int, name: str = "") -> tuple[int, int]:
    low, high = (whole(end, f"the range of {name or 'a variable'}") for end in (low, high))
    if low > high:
        raise ModelError(f"{name or 'a variable'} has no value: its range runs from {low} to {high}.")
    return low, high


def _started(limits: Limits | Budget | None) -> Budget:
    return limits if isinstance(limits, Budget) else (limits or Limits()).start(METHODS)


def _solve(problem: Problem, attempts: Sequence[Attempt[Solution]], budget: Budget) -> Outcome[Solution]:
    def check(plan: Solution) -> None:
        problem.checked(plan)

    return decide(check, attempts, budget)


def _costs(problem: Problem, objectives: Sequence[Term | Weights]) -> list[Expression]:
    """The objectives as expressions. Weighted rules become soft in `problem`."""
    penalties = iter(problem.soften([each for each in objectives if isinstance(each, Mapping)]))
    costs = [next(penalties) if isinstance(each, Mapping) else expression(each) for each in objectives]
    problem.require_own(variable for cost in costs for variable in cost.terms)
    return costs


def _span(cost: Expression) -> range:
    return range(cost.low, cost.high + 1)
