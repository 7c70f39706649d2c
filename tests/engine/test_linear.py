"""Integer programs, against trying every assignment."""

import itertools
import math
import random

from hypothesis import given, settings
from hypothesis import strategies as st

from optimizer import Exact, Goal, Limits, Relaxation, Restriction, Rule, Status, find_conflict, minimize
from optimizer.linear import (
    LinearCoreOracle,
    LinearModel,
    Program,
    bounding,
    branching,
    searching,
    solver_for,
)

# Each example starts a worker, which loads the solver anew.
few = settings(max_examples=settings.default.max_examples // 6)
VALUES = range(-100, 100)


@st.composite
def programs(draw):
    program = Program(offset=draw(st.integers(-5, 5)))
    shapes = draw(st.lists(st.tuples(st.integers(1, 2), st.integers(-4, 4)), min_size=3, max_size=5))
    variables = [program.variable(upper, cost) for upper, cost in shapes]
    for number in range(draw(st.integers(2, 5))):
        least = draw(st.integers(-2, 3))
        most = least + draw(st.sampled_from([0, 2, math.inf]))
        with program.rule(Rule.about("row", "A row.", number=number)) as rule:
            rule.between(least, most, {variable: draw(st.integers(-3, 3)) for variable in variables})
    return program


def holds(program, values, rules):
    rows = [row for row in program.rows if row.rule in rules]
    return all(row.least <= sum(w * values[v] for v, w in row.terms.items()) <= row.most for row in rows)


def solutions(program, rules):
    everything = itertools.product(*(range(upper + 1) for upper in program.uppers))
    return [values for values in everything if holds(program, values, rules)]


def cost(program, values):
    assert holds(program, values, program.rules)
    return program.offset + sum(c * value for c, value in zip(program.costs, values, strict=True))


def least(program):
    return min((cost(program, values) for values in solutions(program, program.rules)), default=None)


def run(program, attempt):
    return minimize(Goal(VALUES, lambda values: cost(program, values)), [attempt], Limits(jobs=1).start())


def triangle():
    """Cover the sides of a triangle by its corners: 1.5 corners in fractions, else 2."""
    program = Program()
    corners = [program.variable(cost=10) for _ in range(3)]
    for side in itertools.combinations(corners, 2):
        with program.rule(Rule.about("side", "A side.", first=side[0], second=side[1])) as rule:
            rule.at_least(1, side)
    return program, corners


@few
@given(programs(), st.dictionaries(st.integers(0, 2), st.integers(0, 1)))
def test_branching_finds_the_optimum_from_any_start(program, start):
    outcome = run(program, Exact("exact", branching(lambda: LinearModel(program, list, start))))
    assert outcome.value == least(program)
    assert outcome.status is (Status.INFEASIBLE if outcome.value is None else Status.OPTIMAL)


@few
@given(programs())
def test_the_linear_bound_never_passes_the_optimum(program):
    outcome = run(program, Relaxation("fractions", bounding(lambda: program)))
    optimum = least(program)
    assert optimum is None or (outcome.status is Status.UNKNOWN and outcome.bound <= optimum)


@few
@given(programs(), st.booleans())
def test_a_conflict_is_minimal(program, narrowed):
    def judge():
        return LinearCoreOracle(program).narrowed() if narrowed else LinearCoreOracle(program)

    conflict = find_conflict([judge], Limits(jobs=1).start())
    assert (conflict is None) == (least(program) is not None)
    if conflict:
        assert conflict.minimal and not solutions(program, conflict.rules)
        assert all(solutions(program, set(conflict.rules) - {rule}) for rule in conflict.rules)


def test_a_restriction_claims_no_bound():
    program, corners = triangle()
    model = LinearModel(program, list, start=dict.fromkeys(corners, 1))
    outcome = run(program, Restriction("some", searching(lambda: model)))
    assert (outcome.status, outcome.value, outcome.bound) == (Status.FEASIBLE, 20, VALUES.start)


def test_rows_can_be_added_between_solves():
    program, corners = triangle()

    def cut(board):
        solver = solver_for(program)
        board.refute_below(solver.relax().bound)
        program.always.at_least(2, corners)
        board.refute_below(solver.relax().bound)

    assert [trial.last + 1 for trial in run(program, Relaxation("cuts", cut)).trials] == [15, 20]


def test_a_conflict_that_fractions_would_escape():
    program, corners = triangle()
    with program.rule(Rule("budget", "At most one and a half corners.")) as rule:
        rule.at_most(3, dict.fromkeys(corners, 2))
    conflict = find_conflict([lambda: LinearCoreOracle(program)], Limits(jobs=1).start())
    assert set(conflict.rules) == set(program.rules)


def test_a_row_without_variables_still_counts():
    program = Program()
    program.always.at_least(1, [])
    outcome = run(program, Exact("exact", branching(lambda: LinearModel(program, list))))
    assert outcome.status is Status.INFEASIBLE


def test_a_relaxation_leaves_nothing_behind_that_spoils_the_bounds():
    def relax_then_branch(board):
        for seed in range(4):
            draw, program = random.Random(seed), Program()
            items = [program.variable(cost=draw.randint(10, 60)) for _ in range(40)]
            for _ in range(60):
                program.always.at_least(1, draw.sample(items, 3))
            solver, bounds = solver_for(program), []
            solver.relax()
            optimum = solver.branch(on_bound=bounds.append).cost
            assert all(bound <= optimum for bound in bounds)
        board.refute_rest()

    assert run(Program(), Relaxation("both", relax_then_branch)).status is Status.INFEASIBLE


def test_the_centre_shares_a_price_between_rows_that_could_each_bear_it():
    def centre_then_branch(board):
        program = Program()
        amount = program.variable(upper=9, cost=6)
        for _ in range(2):
            program.always.at_least(3, {amount: 2})
        solver = solver_for(program)
        centre = solver.centre()
        assert [round(number, 3) for number in (*centre.values, *centre.prices)] == [1.5, 1.5, 1.5]
        assert solver.branch().values == [2]
        board.refute_rest()

    assert run(Program(), Relaxation("centre", centre_then_branch)).status is Status.INFEASIBLE
