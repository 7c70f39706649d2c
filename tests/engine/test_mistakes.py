"""Ordinary mistakes get the right answer or a clear error, and never a false proof."""

import math

import pytest

from optimizer import (
    Exact,
    Formula,
    Goal,
    Limits,
    ModelError,
    Oracle,
    Rule,
    SatCoreOracle,
    SoftModel,
    core_guided,
    find_conflict,
    minimize,
    weights_by_kind,
)
from optimizer.linear import LinearModel, Program, branching
from optimizer.sat.dimacs import dimacs_lines


def test_rules_with_no_subject_are_told_apart_by_their_text():
    formula = Formula(lambda rule: True)
    a, b = formula.variables(2)
    for text, literal in (("b holds", b), ("a holds", a), ("a fails", -a)):
        with formula.rule(Rule("fact", text)) as rule:
            rule.add([literal])
    conflict = find_conflict([lambda: SatCoreOracle(formula)], Limits().start())
    assert sorted(rule.text for rule in conflict.rules) == ["a fails", "a holds"]


@pytest.mark.parametrize("use", [Oracle, SatCoreOracle, lambda formula: list(dimacs_lines(formula))])
def test_a_formula_feeds_one_solver(use):
    formula = Formula()
    a = formula.variable()
    formula.always.extend([[a], [-a]])
    first = Oracle(formula)
    with pytest.raises(ModelError, match="new Formula"):
        use(formula)
    assert first.solve() is False


@pytest.mark.parametrize("write", [lambda to, clause: to.add(clause), lambda to, clause: to.extend([clause])])
def test_a_clause_is_copied(write):
    formula = Formula()
    clause = [formula.variable()]
    write(formula.always, clause)
    clause[0] = -clause[0]
    assert Oracle(formula).solve(clause) is False


def least(program):
    def cost(values):
        return sum(price * value for price, value in zip(program.costs, values, strict=True))

    attempt = Exact("HiGHS", branching(lambda: LinearModel(program, tuple)))
    return minimize(Goal(range(-100, 100), cost, monotone=True), [attempt], Limits().start())


def test_a_repeated_variable_counts_each_time():
    program = Program()
    x = program.variable(upper=1, cost=1)
    program.always.at_least(2, [x, x])
    assert least(program).value == 1


@pytest.mark.parametrize("upper", [math.inf, 10**30])
def test_an_unbounded_program_is_not_infeasible(upper):
    program = Program()
    x, y = program.variable(upper, cost=-1), program.variable(upper)
    program.always.at_most(3, {x: 1, y: -1})
    with pytest.raises(ModelError, match="unbounded"):
        least(program)
    program.always.at_most(4, [y])
    assert least(program).value == -7


def soft_model(weight):
    formula = Formula(lambda rule: True)
    a = formula.variable()
    for text, literal in (("a holds", a), ("a fails", -a)):
        with formula.rule(Rule("wish", text)) as rule:
            rule.add([literal])
    return SoftModel(formula, weights_by_kind(formula, {"wish": weight}), lambda assignment: weight)


def cheapest(build, budget):
    return minimize(
        Goal(range(9), lambda cost: cost, monotone=True), [Exact("RC2", core_guided(build))], budget
    )


def test_a_negative_weight_is_named():
    with pytest.raises(ModelError, match="the wish rule 'a holds' has the negative weight -2"):
        cheapest(lambda: soft_model(-2), Limits().start())


def test_maxsat_outlives_a_change_of_rc2s_private_hook():
    def build_on_a_changed_library():
        import inspect

        from pysat.examples import rc2

        exec(inspect.getsource(rc2).replace("_call_oracle", "_ask_solver"), vars(rc2))
        return soft_model(3)

    budget = Limits().start()
    outcome = cheapest(build_on_a_changed_library, budget)
    assert (outcome.status, outcome.value) == ("optimal", 3)
    assert "RC2's internals" in budget.notes[0]
