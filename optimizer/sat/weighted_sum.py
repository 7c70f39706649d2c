"""Weighted sums of integer variables, as a tree of order-encoded partial sums (a generalised totalizer)."""

from collections.abc import Sequence
from math import gcd

from optimizer.sat.formula import Clauses, Formula
from optimizer.sat.integer import IntVar, difference_at_most

_FEW_VALUES = 4


def sum_at_most(formula: Formula, clauses: Clauses, terms: Sequence[IntVar], limit: int) -> None:
    """The terms add up to no more than `limit`. For a weight, pass a `scaled` view."""
    limit -= sum(term.values[0] for term in terms if len(term.values) == 1)
    terms = [term for term in terms if len(term.values) > 1]
    slack = limit - sum(term.values[0] for term in terms)
    steps = {term.values[-1] - term.values[0] for term in terms}
    if slack < 0:
        clauses.add(())
    elif sum(term.values[-1] for term in terms) <= limit:
        return
    elif len(terms) == 1:
        clauses.add([terms[0].at_most(limit)])
    elif len(steps) == 1 and all(len(term.values) == 2 for term in terms):
        count, literals = slack // steps.pop(), [term.order[1] for term in terms]
        clauses.at_least(len(terms) - count, [-literal for literal in literals])
    elif goes_by_cases([len(term.values) for term in terms]):
        smallest, *others = sorted(terms, key=lambda term: len(term.values))
        for value, reached in zip(smallest.values, smallest.order, strict=False):
            sum_at_most(formula, clauses.when(reached), others, limit - value)
    else:
        one, other = _halves(formula, terms, slack)
        difference_at_most(clauses, one, other.scaled(-1), limit)


def goes_by_cases(sizes: Sequence[int]) -> bool:
    """Whether a case for each value of the smallest term takes fewer clauses than partial sums would."""
    return len(sizes) == 3 or (len(sizes) == 4 and min(sizes) <= _FEW_VALUES)


def upper_sum(formula: Formula, terms: Sequence[IntVar], slack: int | None = None) -> IntVar:
    """A variable that is at least the sum of the terms, so that a cap on it caps them.

    Sums more than `slack` above the least one are not told apart.
    """
    if len(terms) <= 1:
        return terms[0] if terms else IntVar(formula, [0])
    if slack is None:
        slack = sum(term.values[-1] - term.values[0] for term in terms)
    return _add(formula, *_halves(formula, terms, slack), slack)


def _halves(formula: Formula, terms: Sequence[IntVar], slack: int) -> tuple[IntVar, IntVar]:
    """A balanced tree costs about slack² clauses, and a chain slack for each value of a term."""
    unit = gcd(*(value - term.values[0] for term in terms for value in term.values)) or 1
    if sum(len(term.values) for term in terms) >= slack // unit:
        middle = len(terms) // 2
        return upper_sum(formula, terms[:middle], slack), upper_sum(formula, terms[middle:], slack)
    total = terms[0]
    for term in terms[1:-1]:
        total = _add(formula, total, term, slack)
    return total, terms[-1]


def _add(formula: Formula, one: IntVar, other: IntVar, slack: int) -> IntVar:
    overflow = one.values[0] + other.values[0] + slack + 1
    total = IntVar(formula, sorted({min(a + b, overflow) for a in one.values for b in other.values}))
    at_least = dict(zip(total.values, total.order, strict=False))
    for a, reaches_a in zip(one.values, one.order, strict=False):
        clauses = []
        for b, reaches_b in zip(other.values, other.order, strict=False):
            clauses.append((-reaches_a, -reaches_b, at_least[min(a + b, overflow)]))
            if a + b >= overflow:
                break
        formula.always.extend(clauses)
    return total
