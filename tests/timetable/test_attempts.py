"""Every bound, short cut and symmetry break, against the textbook encoding."""

from dataclasses import replace
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from encoding.timetable.bounds import cover
from encoding.timetable.demands import main_demand
from encoding.timetable.formula.probe import ExactProbe
from encoding.timetable.implication import demands_at_least
from encoding.timetable.question import LeastFleet, LeastMinutes, Question
from optimizer import Found, Pass, Refuted
from optimizer.processes.context import forever
from railsat.timetable import Parameters
from railway.timetable.checker import violations
from tests.timetable.cases import CYCLE, cases
from tests.timetable.textbook import Textbook, feasible

many = settings(max_examples=settings().max_examples * 2)


def assert_right(question, value, answer):
    """A plan passes the checker and a refutation the textbook, for every value that it covers."""
    if isinstance(answer, Found):
        assert answer.plan.parameters == question.at(value)
        assert not violations(question.network, answer.plan)
        assert feasible(question.network, question.at(value))
    elif isinstance(answer, Refuted):
        assert value in answer.values
        assert not any(feasible(question.network, question.at(v)) for v in answer.values)


def questions(network, parameters):
    return [
        LeastMinutes(network, parameters, "time_window"),
        LeastMinutes(network, parameters, "travel_duration"),
        LeastFleet(network, replace(parameters, slow=0, fast=0), 2),
    ]


@many
@given(cases(own_rules=0.5))
def test_the_exact_formula_agrees_with_the_textbook(case):
    question = Question(*case)
    answer = ExactProbe(question)(0, forever)
    assert not isinstance(answer, Pass)
    assert_right(question, 0, answer)


@given(
    cases(most_stations=3, longest=16, own_rules=0.4),
    st.integers(0, 2),
    st.lists(st.integers(0, 7), min_size=4, max_size=4),
)
def test_a_kept_solver_answers_in_any_order_as_a_fresh_one(case, kind, picks):
    question = questions(*case)[kind]
    probe = ExactProbe(question)
    for pick in picks:
        value = question.values[pick % len(question.values)]
        answer = probe(value, forever)
        assert not isinstance(answer, Pass)
        assert_right(question, value, answer)


@given(cases(most_stations=5, longest=16, changes=[0], operating=0))
def test_a_cover_is_exact_for_one_window_of_unhindered_trains(case):
    network, parameters = case
    parameters = replace(parameters, sliding=False, delay_limit=None)
    book, last = Textbook(network, parameters), main_demand(network, parameters).fixed[-1]
    moving = [rule for rule in book.rules if rule and rule[0] in ("must-stop", "dwell", "running-time")]
    serving = [rule for rule in book.rules if rule and rule[0] == "service" and rule[3] == last]
    refuted = isinstance(cover.CoverProbe(Question(network, parameters))(0, forever), Refuted)
    assert refuted != book.holds(moving + serving)


@many
@given(cases(own_rules=0.3), st.data())
def test_what_a_harder_demand_allows_an_easier_one_does(case, data):
    network, hard = case
    answer = ExactProbe(Question(network, hard))(0, forever)
    step = st.integers(-1, 2)
    fast = data.draw(st.integers(0, hard.trains))
    near = {
        "time_window": data.draw(st.integers(1, 3 * hard.window)),
        "travel_duration": max(1, hard.duration + data.draw(step)),
        "time_wait": max(1, hard.time_wait - data.draw(step)),
        "changes": data.draw(st.integers(0, 2)),
        "sliding": not hard.sliding,
        "open_end": not hard.open_end,
        "turnaround": data.draw(st.sampled_from([None, 1, 3])),
        "delay_limit": data.draw(st.sampled_from([None, 0, 100])),
    }
    for changed in [
        *({name: value} for name, value in near.items()),
        {"fast": fast, "slow": hard.trains - fast},
        {"time_window": hard.window + 1, "open_end": True},
    ]:
        easy = replace(hard, **changed)
        if isinstance(answer, Found) and easy.has_a_window and demands_at_least(hard, easy):
            trains = tuple(replace(t, fast=n >= easy.slow) for n, t in enumerate(answer.plan.trains))
            assert not violations(network, replace(answer.plan, parameters=easy, trains=trains))


def test_feasibility_is_not_monotone_in_the_window():
    base = Parameters(slow=1, time_slot=60, time_wait=3, travel_duration=12)
    probe = ExactProbe(LeastMinutes(CYCLE, base, "time_window"))
    found = [window for window in range(10, 20) if isinstance(probe(window, forever), Found)]
    assert found == [12, 15, 16, 17, 18]
    for hard, easy in product(found, (13, 14, 19)):
        assert not demands_at_least(replace(base, time_window=hard), replace(base, time_window=easy))
