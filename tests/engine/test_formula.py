from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from optimizer import Formula, Oracle, Rule, Totalizer
from optimizer.sat.oracle import CADICAL, GLUCOSE


@given(st.lists(st.booleans(), min_size=1, max_size=30), st.integers(-1, 30), st.booleans())
def test_at_most_and_at_least_under_a_condition(values, limit, condition):
    for method, holds in (("at_most", sum(values) <= limit), ("at_least", sum(values) >= limit)):
        formula = Formula()
        guard, *variables = formula.variables(1 + len(values))
        getattr(formula.when(guard), method)(limit, variables)
        chosen = [
            v if value else -v for v, value in zip([guard, *variables], [condition, *values], strict=True)
        ]
        assert Oracle(formula).solve(chosen) == (holds or not condition)


def test_a_tally_grows_on_a_kept_solver():
    oracle = Oracle(Formula())
    variables = oracle.formula.variables(6)
    tally = Totalizer(oracle.formula, variables)
    for limit in (1, 0, 3, -1, 5, 2, 6):
        oracle.formula.variables(3)
        for signs in product([1, -1], repeat=6):
            chosen = [sign * variable for sign, variable in zip(signs, variables, strict=True)]
            assert oracle.solve([*chosen, tally.at_most(limit)]) == (signs.count(1) <= limit)


def test_only_switchable_rules_have_selectors():
    formula = Formula(lambda rule: rule.kind == "wish")
    x = formula.variable()
    for kind, literal in (("law", x), ("wish", -x)):
        with formula.rule(Rule(kind, "")) as rule:
            rule.add([literal])
    (wish,) = formula.selectors.values()
    oracle = Oracle(formula)
    assert oracle.solve()
    assert oracle.assignment()[x]
    assert oracle.solve([wish]) is False
    assert oracle.core() == {wish}


@pytest.mark.parametrize("solver", [GLUCOSE, CADICAL])
def test_each_solver_gives_up_when_asked_and_takes_preferences(solver):
    """python-sat's manual says that CaDiCaL can do neither, but its class for 1.9.5 does both."""
    oracle = Oracle(Formula(), solver)
    crowded, holes = oracle.formula.variable(), [oracle.formula.variables(13) for _ in range(12)]
    for hole in holes:
        oracle.formula.when(crowded).at_most(1, hole)
    oracle.formula.always.extend(zip(*holes, strict=True))
    oracle.prefer([-crowded, *holes[0]])
    assert oracle.solve()
    assert all(oracle.assignment()[literal] for literal in holes[0])
    assert oracle.solve([crowded], patience=lambda: False) is None
