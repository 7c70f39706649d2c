"""A model on the SAT back end: its variables in the order encoding, and its inequalities as clauses."""

from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from itertools import groupby
from math import gcd, prod

from optimizer.model.expressions import Boolean, Constraint, Expression, Variable, inequalities_in
from optimizer.model.flatten import flatten
from optimizer.model.problem import Problem, Requirement, Solution
from optimizer.sat.formula import Clauses, Formula, Literal
from optimizer.sat.integer import IntVar, difference_at_most
from optimizer.sat.oracle import Assignment
from optimizer.sat.weighted_sum import goes_by_cases, sum_at_most, upper_sum
from optimizer.search.maxsat import SoftModel

MAX_CLAUSES = 20_000_000


class SatEncoding:
    """Writes a problem into a formula. Which rules get a selector is the formula's to say."""

    def __init__(self, problem: Problem, formula: Formula) -> None:
        self.formula = formula
        self._problem = problem
        self._integers: dict[Variable, IntVar] = {}
        self._views: dict[tuple[Variable, int], IntVar] = {}
        self._literals: dict[object, Literal] = {}
        self._written = 0
        self.catch_up()

    def catch_up(self) -> None:
        """Write what the problem has gained."""
        for variable in self._problem.variables:
            self.integer(variable)
        requirements = self._problem.requirements
        self._write(requirements[self._written :])
        self._written = len(requirements)

    def require(self, condition: Constraint) -> None:
        """In the formula alone."""
        self.catch_up()
        self._write([Requirement(None, condition)])

    def guard(self, condition: Constraint) -> Literal:
        """A literal that implies it."""
        switch = Boolean({Variable(self._problem.identity, -1, 0, 1): 1})
        self.require(switch.implies(condition))
        return self._literal(1 - switch)

    def _write(self, requirements: list[Requirement]) -> None:
        inequalities = flatten(replace(self._problem.copy(), requirements=requirements), _is_literal)
        for rule, group in groupby(inequalities, lambda inequality: inequality.rule):
            with self.formula.rule(rule) if rule else nullcontext(self.formula.always) as clauses:
                for _, excess, unless in group:
                    excuses = [self._literal(each) for each in unless]
                    if not excess.terms:
                        clauses.add(excuses)
                    elif len(unless) > 1 and _is_literal(excess):
                        clauses.add([*excuses, self._literal(excess)])
                    else:
                        self.cap(clauses.when(*(-each for each in excuses)), excess, 0)

    def integer(self, variable: Variable) -> IntVar:
        if variable not in self._integers:
            self._integers[variable] = IntVar(self.formula, range(variable.low, variable.high + 1))
        return self._integers[variable]

    def _terms(self, expression: Expression) -> list[IntVar]:
        return [self._view(variable, weight) for variable, weight in expression.terms.items()]

    def _view(self, variable: Variable, weight: int) -> IntVar:
        if (variable, weight) not in self._views:
            self._views[variable, weight] = self.integer(variable).scaled(weight)
        return self._views[variable, weight]

    def literals(self, booleans: Iterable[Boolean]) -> list[Literal]:
        self.catch_up()
        return [self._literal(1 - boolean) for boolean in booleans]

    def _literal(self, excess: Expression) -> Literal:
        """It implies that the excess is at most 0. All that need one difference of two variables share it."""
        if len(excess.terms) == 2:
            if (key := (frozenset(excess.terms.items()), excess.constant)) not in self._literals:
                self._literals[key] = self.formula.variable()
                self.cap(self.formula.when(self._literals[key]), excess, 0)
            return self._literals[key]
        [(variable, weight)] = excess.terms.items()
        if weight > 0:
            return self.integer(variable).at_most(-excess.constant // weight)
        return self.integer(variable).at_least(-(excess.constant // weight))

    def cap(self, clauses: Clauses, expression: Expression, limit: int) -> None:
        """The expression is at most `limit`."""
        limit -= expression.constant
        match list(expression.terms.items()):
            case [(one, weight), (other, other_weight)]:
                difference_at_most(clauses, self._view(one, weight), self._view(other, -other_weight), limit)
            case _:
                sum_at_most(self.formula, clauses, self._terms(expression), limit)

    def upper(self, expression: Expression) -> IntVar:
        """A variable that is at least the expression."""
        return upper_sum(self.formula, self._terms(expression)).scaled(1, expression.constant)

    def soft_model(self, objective: Expression) -> SoftModel[Solution]:
        """Each step up of each term is one soft literal."""
        soft = {
            -term.order[step]: term.values[step] - term.values[step - 1]
            for term in self._terms(objective)
            for step in range(1, len(term.values))
        }
        return SoftModel(self.formula, soft, self.decode, objective.low)

    def steps_down(self, objective: Expression) -> list[Literal]:
        """Literals that keep each term below each of its values, the lowest values first."""
        self.catch_up()
        steps = [
            (step, -holds) for term in self._terms(objective) for step, holds in enumerate(term.order[1:-1])
        ]
        return [literal for _, literal in sorted(steps, key=lambda each: each[0])]

    def decode(self, assignment: Assignment) -> Solution:
        values = (self._integers[variable].value(assignment) for variable in self._problem.variables)
        return Solution(self._problem.identity, tuple(values))


def _is_literal(excess: Expression) -> bool:
    return len(excess.terms) in (1, 2)


def obstacle(problem: Problem, capped: Sequence[Expression] = ()) -> str | None:
    """Why clauses cannot take this problem, with sums for the `capped` expressions; None if they can."""
    size = sum(variable.high - variable.low for variable in problem.variables)
    stated = (each.excess for _, condition in problem.requirements for each in inequalities_in(condition))
    size += sum(clauses_for_sum(excess, 0) for excess in stated if len(excess.terms) > 1 and excess.high > 0)
    size += sum(clauses_for_sum(expression, expression.high, whole=True) for expression in capped)
    return f"its ranges and sums would take about {size:,} clauses" if size > MAX_CLAUSES else None


def clauses_for_sum(expression: Expression, limit: int, whole: bool = False) -> int:
    """An estimate, for a cap at `limit` or, if `whole`, for a variable that stands for the sum."""
    sizes = sorted(variable.high - variable.low + 1 for variable in expression.terms)
    if len(sizes) + whole <= 2:
        return min(sizes, default=1)
    if not whole and goes_by_cases(sizes):
        return prod(sizes[:-1])
    sums = max(1, limit - expression.low) // gcd(*expression.terms.values())
    if sizes[-1] <= 2 and len({abs(weight) for weight in expression.terms.values()}) == 1 and not whole:
        return len(sizes) * min(sums, max(1, len(sizes) - sums), 50)
    reachable = 1
    for size in sizes:
        reachable = min(sums, reachable * size)
    return reachable * sum(sizes)
