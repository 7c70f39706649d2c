"""Constraints as nested tuples, which can be compared, saved, or sent to another process."""

from collections.abc import Callable, Hashable
from typing import Any, TypeAlias

from optimizer.model.expressions import (
    AllOf,
    AnyOf,
    AtMostZero,
    Condition,
    Constraint,
    Expression,
    Variable,
    constraint,
    total,
)

Plain: TypeAlias = tuple[Any, ...]
"""`("all", parts)`, `("any", parts)`, or `("sum", ((weight, name), …), most)`."""


def as_plain(condition: Condition, name_of: Callable[[Variable], Hashable]) -> Plain:
    match constraint(condition):
        case AtMostZero(excess):
            return "sum", tuple((weight, name_of(v)) for v, weight in excess.terms.items()), -excess.constant
        case AllOf(parts) | AnyOf(parts) as whole:
            return "all" if isinstance(whole, AllOf) else "any", tuple(as_plain(p, name_of) for p in parts)
    raise TypeError(f"{condition!r} is of an unknown class of constraint")


def from_plain(plain: Plain, variable_of: Callable[[Any], Expression | int]) -> Constraint:
    if plain[0] == "sum":
        return total(weight * variable_of(name) for weight, name in plain[1]) <= int(plain[2])
    parts = tuple(from_plain(part, variable_of) for part in plain[1])
    return AllOf(parts) if plain[0] == "all" else AnyOf(parts)
