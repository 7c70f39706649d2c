"""HiGHS works in floating point, so its word alone is no proof."""

import itertools
import math
from random import Random

import pytest

from optimizer import Exact, Goal, Limits, ModelError, Relaxation, Status, minimize
from optimizer.linear import LinearModel, Program, bounding, branching, solver_for
from optimizer.linear.coarse import Coarse
from optimizer.linear.farkas import is_contradiction
from optimizer.linear.program import ENDLESS, Row
from optimizer.processes.deadline import run_with_deadline


def outcome_of(program, attempt):
    return minimize(Goal(range(-(10**12), 10**12), program.cost_of, True), [attempt], Limits(jobs=1).start())


def exact(program):
    return Exact("exact", branching(lambda: LinearModel(program, list)))


def knapsack(seed, scale=10**8):
    """Its costs differ only in their last digits."""
    random, program = Random(seed), Program(offset=seed - 5)
    items = [program.variable(2, random.randint(-1, 3) * scale + random.randint(0, 99)) for _ in range(5)]
    program.always.between(9, 14, {item: random.randint(1, 6) for item in items})
    return program


def solutions(program):
    for values in itertools.product(*(range(upper + 1) for upper in program.uppers)):
        if all(r.least <= sum(w * values[v] for v, w in r.terms.items()) <= r.most for r in program.rows):
            yield values


def test_a_ray_is_a_proof_only_if_its_sum_is_a_contradiction():
    rows = [Row(1, math.inf, {0: 3, 1: -7}, None), Row(0, math.inf, {0: -9, 1: 21}, None)]
    endless = dict.fromkeys((0, 1), (0, ENDLESS))
    assert is_contradiction(rows, [1.0, 1 / 3 + 1e-15], endless)
    for wrong in ([1.0, 0.3], [-1.0, -1 / 3], [0.0, 0.0]):
        assert not is_contradiction(rows, wrong, endless)
    just = [Row(10**17 + 1, math.inf, {0: 10**17}, None)]
    assert is_contradiction(just, [0.5], {0: (0, 1)})
    assert not is_contradiction([Row(10**17, math.inf, {0: 10**17}, None)], [0.5], {0: (0, 1)})


@pytest.mark.parametrize("make", [exact, lambda program: Relaxation("LP", bounding(lambda: program))])
def test_a_false_infeasible_is_not_believed(make):
    program = knapsack(0, scale=100)
    attempt = make(program)

    def with_a_liar(board):
        from optimizer.linear.highs import LinearSolver, _Status

        run = LinearSolver._run

        def lie(solver, *arguments, **keywords):
            status = run(solver, *arguments, **keywords)
            return _Status.kInfeasible if solver._costs.any() else status

        LinearSolver._run = lie
        attempt.run(board.context)

    outcome = outcome_of(program, Exact("lying", with_a_liar))
    assert outcome.status in (Status.FEASIBLE, Status.UNKNOWN)
    assert outcome.bound <= min(map(program.cost_of, solutions(program)))


def test_coarse_steps_part_the_cheaper_solutions_from_the_others():
    for seed in range(20):
        program = knapsack(seed)
        every = list(solutions(program))
        known = program.cost_of(Random(seed).choice(every))
        coarse = Coarse(program, known)
        carry = coarse.program.rows[-1]
        for values in every:
            lows = sum(carry.terms[variable] * value for variable, value in enumerate(values))
            carried = -(-(lows - carry.most) // -carry.terms[len(values)])
            assert 0 <= carried <= coarse.program.uppers[-1]
            least = coarse.least_cost(coarse.program.cost_of([*values, carried]))
            assert least <= program.cost_of(values)
            assert (least < known) == (program.cost_of(values) < known)


@pytest.mark.parametrize("seed", range(3))
def test_large_costs_are_proven_in_small_numbers(seed):
    program = knapsack(seed)
    outcome = outcome_of(program, exact(program))
    assert (outcome.status, outcome.value) == (Status.OPTIMAL, min(map(program.cost_of, solutions(program))))


def test_branching_on_large_numbers_proves_nothing():
    odd = Program()
    odd.always.exactly(10**6 + 1, {odd.variable(): 2 * 10**6, odd.variable(): 2})

    def verdicts():
        bounds = []
        return solver_for(knapsack(0)).branch(on_bound=bounds.append).proven, bounds

    assert run_with_deadline("branching", verdicts, Limits().start()) == (False, [])
    assert outcome_of(odd, exact(odd)).status is Status.UNKNOWN
    with pytest.raises(ModelError, match="coarser unit"):
        run_with_deadline("deciding", lambda: solver_for(odd).decide(), Limits().start())
