"""The order encoding and its sums, against arithmetic on every assignment."""

from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from optimizer import Formula, IntVar, Oracle, difference_at_most, precedes, sum_at_most, upper_sum

domains = st.sets(st.integers(-4, 9), min_size=1, max_size=3).map(sorted)
terms = st.lists(st.tuples(domains, st.sampled_from([1, 1, -1, 2, -5, 40]), st.booleans()), max_size=4)


def encoded(terms):
    oracle = Oracle(Formula())
    variables = [IntVar(oracle.formula, values, high) for values, _, high in terms]
    views = [x.scaled(weight) for x, (_, weight, _) in zip(variables, terms, strict=True)]
    cases = [
        (
            [literal for x, value in zip(variables, row, strict=True) for literal in x.fixed_to(value)],
            sum(value * weight for value, (_, weight, _) in zip(row, terms, strict=True)),
        )
        for row in product(*(x.values for x in variables))
    ]
    return oracle, views, cases


@given(terms, st.integers(-20, 60))
def test_a_capped_sum(terms, limit):
    oracle, views, cases = encoded(terms)
    sum_at_most(oracle.formula, oracle.formula.always, views, limit)
    for fixed, total in cases:
        assert oracle.solve(fixed) == (total <= limit)


@given(terms)
def test_a_sum_that_assumptions_cap(terms):
    oracle, views, cases = encoded(terms)
    upper = upper_sum(oracle.formula, views)
    for fixed, total in cases:
        assert not oracle.solve([*fixed, upper.at_most(total - 1)])
        assert oracle.solve([*fixed, upper.at_most(total)])
        assert sum(view.value(oracle.assignment()) for view in views) == total


@given(domains, domains, st.integers(-3, 3))
def test_a_precedence_with_a_lag_that_depends_on_the_time(firsts, seconds, lag):
    oracle = Oracle(Formula())
    first, second = IntVar(oracle.formula, firsts), IntVar(oracle.formula, seconds, prefer_high=True)
    precedes(oracle.formula.always, first, second, lambda value: value // 3 * 3 + lag)
    for a, b in product(firsts, seconds):
        assert oracle.solve([*first.phases(a), *second.phases(b)]) == (b >= a // 3 * 3 + lag)


intervals = st.builds(lambda low, size: range(low, low + size), st.integers(-4, 4), st.integers(1, 5))


@given(intervals, intervals, st.sampled_from([1, -1]), st.integers(-14, 14))
def test_a_difference_of_two_intervals(minuends, subtrahends, sign, limit):
    oracle = Oracle(Formula())
    one, other = IntVar(oracle.formula, minuends), IntVar(oracle.formula, subtrahends)
    difference_at_most(oracle.formula.always, one, other.scaled(sign), limit)
    for a, b in product(minuends, subtrahends):
        assert oracle.solve([*one.fixed_to(a), *other.fixed_to(b)]) == (a - sign * b <= limit)
