"""Nested constraints as half-reified inequalities (the Plaisted–Greenbaum transformation)."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from optimizer.model.expressions import AllOf, AnyOf, AtMostZero, Constraint, Expression
from optimizer.model.problem import Problem
from optimizer.rule import Rule

_NEVER = Expression({}, 1)


class Inequality(NamedTuple):
    """`excess` is at most 0, unless one of `unless` is. Those are what a back end takes as literals."""

    rule: Rule | None
    excess: Expression
    unless: tuple[Expression, ...]


def flatten(problem: Problem, is_literal: Callable[[Expression], bool]) -> Iterator[Inequality]:
    """The inequalities of all requirements. Helper variables are added to the problem."""

    def visit(
        rule: Rule | None, condition: Constraint, unless: tuple[Expression, ...]
    ) -> Iterator[Inequality]:
        if isinstance(condition, AtMostZero):
            if condition.excess.high > 0:
                yield Inequality(rule, condition.excess, unless)
            return
        if isinstance(condition, AllOf):
            for part in condition.parts:
                yield from visit(rule, part, unless)
            return
        compound: list[Constraint] = []
        for option in _options(condition):
            if (truth := _truth_by_ranges(option)) is not None:
                if truth:
                    return
            elif isinstance(option, AtMostZero) and is_literal(option.excess):
                unless += (option.excess,)
            else:
                compound.append(option)
        # The last option needs no helper: it must hold when no other is chosen.
        for option in compound[:-1]:
            chosen = Expression({problem.variable(0, 1): 1})
            yield from visit(rule, option, (chosen,))
            unless += (1 - chosen,)
        yield from visit(rule, compound[-1] if compound else AtMostZero(_NEVER), unless)

    for rule, condition in problem.requirements:
        yield from visit(rule, condition, ())


def _truth_by_ranges(condition: Constraint) -> bool | None:
    """Whether it holds for all values of its variables or for none, as far as their ranges show."""
    if isinstance(condition, AtMostZero):
        return True if condition.excess.high <= 0 else False if condition.excess.low > 0 else None
    assert isinstance(condition, (AllOf, AnyOf))
    truths, deciding = set(map(_truth_by_ranges, condition.parts)), isinstance(condition, AnyOf)
    return deciding if deciding in truths else None if None in truths else not deciding


def _options(condition: Constraint) -> Iterator[Constraint]:
    if isinstance(condition, AnyOf) or (isinstance(condition, AllOf) and len(condition.parts) == 1):
        for part in condition.parts:
            yield from _options(part)
    else:
        yield condition
