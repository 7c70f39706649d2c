"""Linear expressions over integer variables, and the constraints that comparing them gives."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from operator import index
from typing import Any, NoReturn, TypeAlias

from optimizer.outcome import ModelError

Values: TypeAlias = Sequence[int]
"""The value of each variable of a model, by its number."""


@dataclass(frozen=True, eq=False, slots=True)
class Variable:
    """`definition` gives the value of a variable that is a function of earlier ones."""

    model: object
    number: int
    low: int
    high: int
    name: str = ""
    definition: Callable[[Values], int] | None = None


def whole(number: Any, what: str) -> int:
    try:
        return index(number)
    except TypeError:
        raise ModelError(f"{what} must be a whole number, not {number!r}.") from None


class Expression:
    """A weighted sum of variables, plus a constant. Build one with `+`, `-`, `*` and `total`."""

    # Makes numpy's integers leave arithmetic and comparisons to this class.
    __array_ufunc__ = None
    __hash__ = object.__hash__

    def __init__(self, terms: Mapping[Variable, int], constant: int = 0) -> None:
        self.terms = terms
        self.constant = constant

    @property
    def low(self) -> int:
        low = self.constant
        for variable, weight in self.terms.items():
            low += weight * (variable.low if weight > 0 else variable.high)
        return low

    @property
    def high(self) -> int:
        high = self.constant
        for variable, weight in self.terms.items():
            high += weight * (variable.high if weight > 0 else variable.low)
        return high

    def value(self, values: Values) -> int:
        value = self.constant
        for variable, weight in self.terms.items():
            value += weight * values[variable.number]
        return value

    def between(self, low: "Term", high: "Term") -> "Constraint":
        """From `low` to `high`, both included."""
        return AllOf((self >= low, self <= high))

    def between_modulo(self, low: int, high: int, period: int) -> "Constraint":
        """A periodic window: (this − `low`) mod `period` ≤ `high` − `low`."""
        if whole(period, "a period") < 1:
            raise ModelError(f"a period must be at least 1, not {period}.")
        if high < low:
            return AnyOf(())
        if high - low >= period - 1:
            return AllOf(())
        # Forbidding each gap between two allowed spans takes one helper variable at most.
        gaps = range((self.low - low) // period, (self.high - high - 1) // period + 1)
        below, above = self - high, low + period - self
        return AllOf(
            tuple(AnyOf((AtMostZero(below - k * period), AtMostZero(above + k * period))) for k in gaps)
        )

    def __add__(self, other: "Term") -> "Expression":
        if type(other) is int:
            return Expression(self.terms, self.constant + other)
        return total((self, other))

    __radd__ = __add__

    def __sub__(self, other: "Term") -> "Expression":
        return self + (-other if type(other) is int else -expression(other))

    def __rsub__(self, other: "Term") -> "Expression":
        return -self + other

    def __neg__(self) -> "Expression":
        return Expression({variable: -weight for variable, weight in self.terms.items()}, -self.constant)

    def __mul__(self, factor: int) -> "Expression":
        if isinstance(factor, Expression):
            raise ModelError("two expressions cannot be multiplied: a model is linear. Try `implies`.")
        factor = whole(factor, "a weight")
        return Expression({v: w * factor for v, w in self.terms.items() if factor}, self.constant * factor)

    __rmul__ = __mul__

    def __le__(self, other: "Term") -> "Constraint":
        return AtMostZero(self - other)

    def __ge__(self, other: "Term") -> "Constraint":
        return AtMostZero(other - self)

    def __lt__(self, other: "Term") -> "Constraint":
        return self + 1 <= other

    def __gt__(self, other: "Term") -> "Constraint":
        return self - 1 >= other

    def __eq__(self, other: "Term") -> "Constraint":  # type: ignore[override]
        return self.between(other, other)

    def __ne__(self, other: "Term") -> "Constraint":  # type: ignore[override]
        return (self < other) | (self > other)

    def __bool__(self) -> NoReturn:
        raise ModelError(_NO_TRUTH_YET)

    def __repr__(self) -> str:
        terms = [f"{weight:+}*{v.name or f'x{v.number}'}" for v, weight in self.terms.items()]
        if self.constant or not terms:
            terms.append(f"{self.constant:+}")
        return " ".join(terms)


Term: TypeAlias = Expression | int

_NO_TRUTH_YET = (
    "a variable or a constraint has no value before the model is solved, so `if`, `and`, `or`, `not`, `max` "
    "and `a <= x <= b` cannot be used on it. Write `&`, `|`, `~`, `model.maximum` or `x.between(a, b)`."
)


def expression(term: Term) -> Expression:
    if isinstance(term, Constraint) and not isinstance(term, Expression):
        raise ModelError("a constraint is no number. `model.indicator(constraint)` makes it a 0 or 1.")
    return term if isinstance(term, Expression) else Expression({}, whole(term, "a constant"))


def total(terms: Iterable[Term]) -> Expression:
    """As `sum`, but in linear time."""
    weights: dict[Variable, int] = {}
    constant = 0
    for term in map(expression, terms):
        constant += term.constant
        for variable, weight in term.terms.items():
            weights[variable] = weights.get(variable, 0) + weight
    return Expression({variable: weight for variable, weight in weights.items() if weight}, constant)


class Constraint:
    """Something that holds or not. Combine constraints with `&`, `|`, `~` and `implies`."""

    __slots__ = ()

    def holds(self, values: Values) -> bool:
        raise NotImplementedError

    def __invert__(self) -> "Constraint":
        raise NotImplementedError

    def __and__(self, other: "Condition") -> "Constraint":
        return all_of((self, other))

    def __or__(self, other: "Condition") -> "Constraint":
        return any_of((self, other))

    def implies(self, other: "Condition") -> "Constraint":
        return ~self | other

    def __bool__(self) -> NoReturn:
        raise ModelError(_NO_TRUTH_YET)


Condition: TypeAlias = Constraint | bool


class Boolean(Expression, Constraint):
    """A variable that is 0 or 1, or its negation: a number in a sum, and a constraint that it be 1."""

    def holds(self, values: Values) -> bool:
        return self.value(values) == 1

    def __invert__(self) -> "Boolean":
        negation = 1 - self
        return Boolean(negation.terms, negation.constant)


@dataclass(frozen=True, eq=False, slots=True)
class AtMostZero(Constraint):
    """A linear inequality."""

    excess: Expression

    def holds(self, values: Values) -> bool:
        return self.excess.value(values) <= 0

    def __invert__(self) -> Constraint:
        return self.excess >= 1


@dataclass(frozen=True, eq=False, slots=True)
class AllOf(Constraint):
    parts: tuple[Constraint, ...]

    def holds(self, values: Values) -> bool:
        return all(part.holds(values) for part in self.parts)

    def __invert__(self) -> Constraint:
        return AnyOf(tuple(~part for part in self.parts))


@dataclass(frozen=True, eq=False, slots=True)
class AnyOf(Constraint):
    parts: tuple[Constraint, ...]

    def holds(self, values: Values) -> bool:
        return any(part.holds(values) for part in self.parts)

    def __invert__(self) -> Constraint:
        return AllOf(tuple(~part for part in self.parts))


def constraint(condition: Condition) -> Constraint:
    """A comparison of plain numbers, such as an empty sum with its limit, has already become a `bool`."""
    if isinstance(condition, bool):
        return AllOf(()) if condition else AnyOf(())
    if not isinstance(condition, Constraint):
        raise ModelError(f"{condition!r} is no constraint. Compare it with something, or use `all_of`.")
    return condition >= 1 if isinstance(condition, Boolean) else condition


def all_of(conditions: Iterable[Condition]) -> Constraint:
    """Every condition holds."""
    return AllOf(tuple(map(constraint, conditions)))


def any_of(conditions: Iterable[Condition]) -> Constraint:
    """At least one condition holds."""
    return AnyOf(tuple(map(constraint, conditions)))


def all_different(terms: Iterable[Term]) -> Constraint:
    """No two of the terms are equal."""
    return all_of(expression(one) != other for one, other in combinations(terms, 2))


def inequalities_in(condition: Constraint) -> Iterator[AtMostZero]:
    waiting = [condition]
    while waiting:
        if isinstance(part := waiting.pop(), AtMostZero):
            yield part
        else:
            assert isinstance(part, (AllOf, AnyOf))
            waiting += reversed(part.parts)


def variables_in(condition: Constraint) -> Iterator[Variable]:
    return (variable for inequality in inequalities_in(condition) for variable in inequality.excess.terms)
