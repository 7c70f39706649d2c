"""A model as data, its solutions, and the check that each solution must pass."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from optimizer.model.expressions import (
    Boolean,
    Constraint,
    Expression,
    Term,
    Values,
    Variable,
    all_of,
    expression,
    total,
    variables_in,
    whole,
)
from optimizer.outcome import Fault, ModelError
from optimizer.rule import Rule


@dataclass(frozen=True)
class Solution:
    """`solution[x]` is the value of a variable or an expression."""

    model: object = field(repr=False, compare=False)
    values: tuple[int, ...]

    def __getitem__(self, term: Term) -> int:
        term = expression(term)
        if any(v.model != self.model or v.number >= len(self.values) for v in term.terms):
            raise ModelError(f"{term!r} was not part of the model when this solution was found.")
        return term.value(self.values)


class Requirement(NamedTuple):
    """A constraint, and the rule that it belongs to. One with no rule always holds."""

    rule: Rule | None
    constraint: Constraint


@dataclass
class Problem:
    """`identity` tells the variables of one model from another's, also in another process."""

    identity: object
    variables: list[Variable] = field(default_factory=list)
    requirements: list[Requirement] = field(default_factory=list)

    def copy(self) -> "Problem":
        return Problem(self.identity, list(self.variables), list(self.requirements))

    def variable(
        self, low: int, high: int, name: str = "", definition: Callable[[Values], int] | None = None
    ) -> Variable:
        self.variables.append(Variable(self.identity, len(self.variables), low, high, name, definition))
        return self.variables[-1]

    def require(self, rule: Rule | None, condition: Constraint) -> None:
        self.require_own(variables_in(condition))
        self.requirements.append(Requirement(rule, condition))

    def require_own(self, variables: Iterable[Variable]) -> None:
        for variable in variables:
            if variable.model != self.identity:
                raise ModelError(f"the variable {Expression({variable: 1})!r} belongs to another model.")

    def indicator(self, condition: Constraint) -> Boolean:
        flag = Boolean({self.variable(0, 1, definition=lambda values: int(condition.holds(values))): 1})
        self.require(None, flag.implies(condition) & (flag | ~condition))
        return flag

    def by_rule(self) -> dict[Rule, Constraint]:
        parts: dict[Rule, list[Constraint]] = {}
        for rule, condition in self.requirements:
            if rule is not None:
                parts.setdefault(rule, []).append(condition)
        return {rule: all_of(conditions) for rule, conditions in parts.items()}

    def soften(self, weightings: Sequence[Mapping[str | Rule, int]]) -> list[Expression]:
        """Let the rules that have a weight give way. For each weighting, the cost of those that do."""
        rules = self.by_rule()
        known = {*rules, *(rule.kind for rule in rules)}
        for key, weight in (entry for weights in weightings for entry in weights.items()):
            name = f"'{key}'" if isinstance(key, str) else f"'{key.text}'"
            if key not in known:
                raise ModelError(f"{name} has a weight, but the model has no such rule or kind of rule.")
            if whole(weight, f"the weight of {name}") < 0:
                raise ModelError(f"{name} has the negative weight {weight}. Weights start at 0.")
        soft = {rule for rule in rules if any(rule in w or rule.kind in w for w in weightings)}
        self.requirements = [each for each in self.requirements if each.rule not in soft]
        broken = {rule: ~self.indicator(condition) for rule, condition in rules.items() if rule in soft}
        return [
            total(weights.get(rule, weights.get(rule.kind, 0)) * flag for rule, flag in broken.items())
            for weights in weightings
        ]

    def solution(self, chosen: Mapping[int, int]) -> Solution:
        """From values by the numbers of their variables. Defined variables get theirs from the others."""
        values: list[int] = []
        for variable in self.variables:
            if variable.definition:
                values.append(variable.definition(values))
            elif variable.number in chosen:
                values.append(chosen[variable.number])
            else:
                raise ModelError(f"the solution gives no value to {Expression({variable: 1})!r}.")
        return Solution(self.identity, tuple(values))

    def values_of(self, solution: Solution) -> Values:
        """A solution made for the model lacks the variables that a question has added since."""
        if len(solution.values) == len(self.variables):
            return solution.values
        return self.solution(dict(enumerate(solution.values))).values

    def broken(self, values: Values) -> Iterator[Requirement]:
        return (each for each in self.requirements if not each.constraint.holds(values))

    def checked(self, solution: Solution) -> Values:
        """The values, once the constraints are evaluated on them as written. No encoding is involved."""
        values = self.values_of(solution)
        if not all(v.low <= value <= v.high for v, value in zip(self.variables, values, strict=True)):
            raise Fault("a solution gives a variable a value outside its range")
        for rule, _ in self.broken(values):
            raise Fault(f"a solution breaks {f'the rule {rule.text!r}' if rule else 'a constraint'}")
        return values
