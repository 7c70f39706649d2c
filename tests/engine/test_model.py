"""The front door, on each back end, against enumerating every assignment."""

import random
from itertools import pairwise, product

import pytest

from optimizer import SECOND, Fault, Limits, Model, ModelError, Restriction, Status, all_of, any_of, total
from optimizer.model.portfolio import Portfolio
from optimizer.search.goals import Goal
from optimizer.search.minimize import minimize

ONE_JOB = Limits(jobs=1)
CASES = [*(("sat", seed) for seed in range(40)), *(("linear", seed) for seed in range(8))]


class Case:
    """Each expression and constraint comes with a plain Python function that says the same."""

    def __init__(self, backend, seed):
        self.chance = chance = random.Random(seed)
        self.model = Model(backend)
        self.ranges = [range(2), range(2), range(-2, 2), range(1, 6)]
        self.variables = [self.model.boolean(), self.model.boolean()]
        self.variables += [self.model.integer(span[0], span[-1]) for span in self.ranges[2:]]
        self.rules = {}
        for number in range(chance.randint(2, 6)):
            condition, holds = self.constraint(depth=2)
            self.rules[self.model.rule("ab"[number % 2], f"Rule {number}", condition)] = holds

    def sum(self):
        weights = [self.chance.choice([0, 0, 1, 1, -1, 2, -3, 7]) for _ in self.variables]
        expression = total(weight * x for weight, x in zip(weights, self.variables, strict=True))
        return expression, lambda row: sum(w * x for w, x in zip(weights, row, strict=True))

    def constraint(self, depth):
        choice, limit = self.chance.randrange(10 if depth else 6), self.chance.randint(-2, 6)
        expression, value = self.sum()
        if choice < 6:
            return [
                (expression <= limit, lambda row: value(row) <= limit),
                (expression > limit, lambda row: value(row) > limit),
                (expression != limit, lambda row: value(row) != limit),
                (expression == limit, lambda row: value(row) == limit),
                (expression.between_modulo(limit, limit + 2, 5), lambda row: (value(row) - limit) % 5 <= 2),
                (~self.variables[0], lambda row: not row[0]),
            ][choice]
        (one, first), (other, second) = self.constraint(depth - 1), self.constraint(depth - 1)
        return [
            (one | other, lambda row: first(row) or second(row)),
            (~(one & other), lambda row: not (first(row) and second(row))),
            (one.implies(other), lambda row: not first(row) or second(row)),
            (any_of([all_of([one, other]), ~one]), lambda row: second(row) or not first(row)),
        ][choice - 6]

    def rows(self, rules=None):
        rules = self.rules if rules is None else rules
        return [row for row in product(*self.ranges) if all(self.rules[rule](row) for rule in rules)]

    def row(self, solution):
        return tuple(solution[x] for x in self.variables)


@pytest.mark.parametrize(("backend", "seed"), CASES)
def test_every_question_agrees_with_enumeration(backend, seed):
    case = Case(backend, seed)
    model, rows = case.model, case.rows()
    (cost, cost_of), (other, other_of) = case.sum(), case.sum()

    diagnosis = model.explain(limits=ONE_JOB)
    assert diagnosis.status is (Status.FEASIBLE if rows else Status.INFEASIBLE)
    if rows:
        assert case.row(diagnosis.plan) in rows
        assert model.minimize(cost, limits=ONE_JOB).value == min(map(cost_of, rows))
        assert model.maximize(case.variables[3], limits=ONE_JOB).bound == max(row[3] for row in rows)
        points = {(cost_of(row), other_of(row)) for row in rows}
        efficient = [p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)]
        frontier = model.tradeoff(cost, other, limits=ONE_JOB)
        assert ([point.costs for point in frontier.points], frontier.status) == (sorted(efficient), "optimal")
    else:
        conflict = set(diagnosis.rules)
        assert diagnosis.minimal
        assert not case.rows(conflict)
        assert all(case.rows(conflict - {rule}) for rule in conflict)
        weights = {"a": 2, "b": 3}
        cheapest = model.maxsat(weights, limits=ONE_JOB)
        prices = (sum(weights[r.kind] for r in case.rules if not case.rules[r](row)) for row in case.rows([]))
        assert cheapest.value == cheapest.bound == min(prices)
        assert sum(weights[rule.kind] for rule in model.broken(cheapest.plan)) == cheapest.value


def test_the_random_models_are_feasible_and_infeasible():
    for backend in ("sat", "linear"):
        assert {bool(Case(*case).rows()) for case in CASES if case[0] == backend} == {True, False}


def test_a_maximum_and_what_is_given_for_one_question():
    model = Model("sat")
    x, y = model.integer(0, 9), model.integer(0, 9)
    model.add(x + y == 11)
    distance = model.maximum([x - y, y - x])
    assert model.minimize(distance, given=[x >= 8]).value == 5
    assert model.minimize(distance).value == 1
    assert model.solution({x: 2, y: 9})[distance] == 7


@pytest.mark.parametrize("backend", ["sat", "linear"])
def test_a_quotient_and_a_variable_for_the_remainder(backend):
    model = Model(backend)
    x = model.integer(-9, 9)
    quotient = model.quotient(x, 4)
    remainder = model.variable_for(x - 4 * quotient, 2, 3)
    assert [model.solution({x: -5})[term] for term in (quotient, remainder)] == [-2, 3]
    assert model.minimize(x, given=[x >= -8], limits=ONE_JOB).value == -6
    assert model.maximize(quotient, limits=ONE_JOB).value == 1


def test_a_plan_of_ones_own_is_checked():
    model = Model("sat")
    x = model.integer(0, 9)
    model.rule("floor", "x is at least 5.", x >= 5)
    wrong = Restriction("mine", lambda board: board.found(model.solution({x: 2})))
    with pytest.raises(Fault, match="x is at least 5"):
        model.minimize(x, attempts=[wrong], limits=ONE_JOB)


def test_neighbourhood_search_alone_reaches_the_optimum_of_a_chain():
    model = Model("sat")
    chain = [model.integer(0, 3) for _ in range(30)]
    model.add(*(a + b >= 3 for a, b in pairwise(chain)))
    cost = total(chain)
    start = Restriction("start", lambda board: board.found(model.solution(dict.fromkeys(chain, 3))))
    attempts = Portfolio(model._problem, "sat", [cost]).to_minimize(named=())
    [search] = [attempt for attempt in attempts if attempt.name == "neighbourhoods"]
    goal = Goal(range(45, 91), lambda plan: cost.value(model._problem.checked(plan)))
    assert minimize(goal, [start, search], ONE_JOB.start()).value == 45


def test_numbers_too_large_for_one_back_end_go_to_the_other():
    model = Model()
    x, y = model.integer(0, 10**8), model.integer(0, 10**8)
    model.add(3 * x + 5 * y >= 10**7 + 1)
    assert model.minimize(x + y).value == 2 * 10**6 + 1


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda model, x: model.add(0 <= x <= 3), "between"),
        (lambda model, x: model.add(x), "no constraint"),
        (lambda model, x: x * x, "linear"),
        (lambda model, x: x * 0.5, "whole number"),
        (lambda model, x: x + (x <= 1), "indicator"),
        (lambda model, x: model.integer(3, 2, "late"), "late has no value"),
        (lambda model, x: model.add(x <= Model().integer(0, 1, "stranger")), "stranger belongs to another"),
        (lambda model, x: model.maxsat({"flor": 1}), "'flor' has a weight"),
        (lambda model, x: model.maxsat({"floor": -1}), "'floor' has the negative weight -1"),
        (lambda model, x: model.solve().plan[model.boolean("newer")], "newer was not part"),
        (lambda model, x: model.minimize(10**7 * model.integer(0, 10**9)), "too large"),
    ],
)
def test_a_mistake_is_named(mistake, message):
    model = Model()
    x = model.integer(0, 9, "x")
    model.rule("floor", "x is at least 5.", x >= 5)
    with pytest.raises(ModelError, match=message):
        mistake(model, x)


def covering():
    """Choose items so that each of three neighbouring pairs has one."""
    model = Model("sat")
    items = [model.boolean() for _ in range(4)]
    model.add(*(one | other for one, other in pairwise(items)))
    return model, items, total(price * item for price, item in zip((2, 3, 2, 1), items, strict=True))


def test_the_solver_of_an_optimum_answers_further_questions():
    model, items, cost = covering()

    def afterwards(optimum):
        yield optimum.cheapest_with([~items[2]], lambda: True)[items[1]]
        yield optimum.cheapest_with([items[0], items[1]], lambda: True)
        yield len(optimum.core([~item for item in items], lambda: True))
        optimum.prefer(items[0], SECOND)
        yield optimum.plan[items[0]]
        yield optimum.cheapest_from_now_on(items[1] & items[2])[cost]

    outcome = model.minimize(cost, afterwards=afterwards)
    assert (outcome.value, outcome.findings) == (4, (1, None, 2, 0, 5))


def test_a_bound_in_this_process():
    model, items, cost = covering()
    assert (model.bound(cost, lambda: False), model.bound(cost, lambda: True)) == (0, 4)
    model.add(~items[0], ~items[1])
    assert model.bound(cost, lambda: True) is None
