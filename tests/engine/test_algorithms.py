"""MaxSAT, frontiers and conflicts on random formulas, against brute force."""

from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from optimizer import (
    CostModel,
    Exact,
    Formula,
    Goal,
    Limits,
    RC2Options,
    Restriction,
    Rule,
    SatCoreOracle,
    SoftModel,
    Status,
    core_guided,
    find_conflict,
    find_frontier,
    improving,
    minimize,
)

VARIABLES = range(2, 7)
WORLDS = [
    frozenset(s * v for s, v in zip(signs, VARIABLES, strict=True)) for signs in product([1, -1], repeat=5)
]
clause = st.lists(st.sampled_from([s * v for v in VARIABLES for s in (1, -1)]), min_size=1, max_size=2)
hard_clauses, soft_clauses = st.lists(clause, max_size=6), st.lists(clause, min_size=1, max_size=14)


def formula_of(hard, soft):
    formula = Formula(lambda rule: True)
    formula.variables(len(VARIABLES))
    formula.always.extend(hard)
    for number, literals in enumerate(soft):
        with formula.rule(Rule.about("abc"[number % 3], "", number=number)) as rule:
            rule.add(literals)
    return formula


def decode(assignment):
    return frozenset(v if assignment[v] else -v for v in VARIABLES)


def worlds(clauses):
    return [world for world in WORLDS if all(world.intersection(literals) for literals in clauses)]


@given(
    hard_clauses,
    soft_clauses,
    st.lists(st.integers(0, 9), min_size=14, max_size=14),
    st.tuples(*[st.booleans()] * 3),
)
def test_maxsat(hard, soft, weights, switches):
    def build():
        formula = formula_of(hard, soft)
        return SoftModel(
            formula, dict(zip(formula.selectors.values(), weights, strict=False)), decode, offset=3
        )

    def cost(world):
        assert world in worlds(hard)
        return 3 + sum(
            w for literals, w in zip(soft, weights, strict=False) if not world.intersection(literals)
        )

    attempts = [
        Exact("RC2", core_guided(build, RC2Options(*switches))),
        Restriction("improving", improving(build)),
    ]
    outcome = minimize(Goal(range(200), cost, monotone=True), attempts, Limits().start())
    assert outcome.value == outcome.bound == min(map(cost, worlds(hard)), default=None)
    assert outcome.status is (Status.OPTIMAL if worlds(hard) else Status.INFEASIBLE)


@given(hard_clauses, soft_clauses)
def test_a_frontier_of_three_costs(hard, soft):
    def build():
        formula = formula_of(hard, soft)
        return CostModel(formula, [list(formula.selectors.values())[kind::3] for kind in range(3)], decode)

    def costs(world):
        return tuple(sum(not world.intersection(literals) for literals in soft[kind::3]) for kind in range(3))

    points = set(map(costs, worlds(hard)))
    efficient = [p for p in points if not any(q != p and all(map(int.__le__, q, p)) for q in points)]
    frontier = find_frontier(build, costs, Limits().start())
    assert [point.costs for point in frontier.points] == sorted(efficient)
    assert frontier.status is (Status.OPTIMAL if points else Status.INFEASIBLE)


@given(soft_clauses)
def test_a_conflict_is_minimal(soft):
    conflict = find_conflict([lambda: SatCoreOracle(formula_of([], soft))], Limits().start())
    assert (conflict is None) == bool(worlds(soft))
    if conflict:
        clauses = [soft[rule["number"]] for rule in conflict.rules]
        assert conflict.minimal
        assert not worlds(clauses)
        assert all(worlds(clauses[:index] + clauses[index + 1 :]) for index in range(len(clauses)))
