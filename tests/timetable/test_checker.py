import json
from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railsat import InputError, Status, timetable
from railsat.timetable import Parameters, Segment, Timetable, Train
from railway.timetable.checker import violations
from railway.timetable.journeys import Service
from tests.timetable.cases import cases
from tests.timetable.textbook import Textbook

NETWORK = timetable.parse("2:2 @A\nS 1:2 3:1 #2 @B\n2:1 @C")
ASKED = Parameters(slow=1, fast=1, time_slot=19, time_wait=2, time_window=10, travel_duration=8)
SHUTTLE = "A ab ab B B bc C C cb B B ba ba A A A A A A"
PARKED = "B " * 19


def train(text, fast=False):
    places = [[" abc".index(letter) for letter in word.lower()] for word in text.split()]
    return Train(fast, tuple(place[0] if len(place) == 1 else Segment(*place) for place in places))


def plan(slow=SHUTTLE, fast=PARKED, **changes):
    return Timetable(replace(ASKED, **changes), (train(slow), train(fast, fast=True)))


def test_a_sound_plan_passes():
    assert timetable.check(NETWORK, plan()).status is Status.FEASIBLE


def test_a_fast_train_passes_a_small_station_and_the_ends_cut_stays_short():
    assert not violations(NETWORK, plan(fast="cb ba ba A A ab ab bc bc bc bc bc bc bc bc bc bc bc C"))


@pytest.mark.parametrize(
    ("rule", "damaged"),
    [
        ("service", plan(travel_duration=5)),
        ("one-per-segment", plan(fast="ab " * 19)),
        ("must-stop", plan(slow="A ab ab B B bc C C cb B B ba ba A A ab ab bc C")),
        ("must-stop", plan(fast="B " * 15 + "bc cb B B")),
        ("dwell", plan(fast="B " * 14 + "bc C cb B B")),
        ("running-time", plan(slow="A ab ab B B bc C C cb B B ba ba A A A A ab B")),
        ("capacity", plan(fast="C " * 19)),
        ("sliding-window", plan(sliding=True)),
        ("delay-limit", plan(fast="B " * 14 + "bc bc bc C C", delay_limit=100)),
        ("movement", plan(fast="B " * 17 + "C C")),
        ("movement", plan(fast="B " * 18)),
        ("movement", plan(fast="B " * 18 + "ac")),
        ("turn-back", plan(turnaround=3)),
        ("turn-back", plan(fast="B " * 12 + "bc C C cb B B bc", turnaround=2)),
        ("fleet", replace(plan(), parameters=replace(ASKED, slow=2, fast=0))),
    ],
)
def test_each_damage_is_named_by_its_rule(rule, damaged):
    assert {violation.rule for violation in violations(NETWORK, damaged)} == {rule}


@pytest.mark.parametrize(("enters", "meets"), [(13, True), (14, False)])
def test_a_clear_minute_lies_between_opposing_trains_on_a_single_track(enters, meets):
    single = replace(NETWORK.with_capacity(1, 2), single_tracks=frozenset([Segment(1, 2)]))
    opposing = plan(fast="A " * enters + "ab ab" + " B" * (17 - enters))
    assert [violation.rule for violation in violations(single, opposing)] == ["single-track"] * meets


def wandering(network, asked, random):
    """Trains that follow the track, and no other rule."""
    for number in range(asked.trains):
        positions = [random.choice([*network.numbers, *network.durations])]
        while len(positions) < asked.time_slot:
            here = positions[-1]
            onward = (
                network.leaving[here] if isinstance(here, int) else [here.end] * 5 + network.leaving[here.end]
            )
            positions.append(here if not onward or random.random() < 0.3 else random.choice(onward))
        yield Train(number >= asked.slow, tuple(positions))


@given(cases(longest=16, own_rules=0.5), st.integers())
def test_the_checker_and_the_textbook_find_the_same_rules_broken(case, seed):
    network, asked = case
    random_plan = Timetable(asked, tuple(wandering(network, asked, Random(seed))))
    book = Textbook(network, asked)
    placed = [
        book.at(k, place, t)
        for k, run in enumerate(random_plan.trains)
        for t, place in enumerate(run.positions)
    ]
    broken = set()
    with book.solver([], "minisat22") as solver:
        for rule in filter(None, list(book.rules)):
            selector = book.pool.id(("selector", rule))
            solver.append_formula([[-selector, *clause] for clause in book.rules[rule]])
            if not solver.solve([*placed, selector]):
                broken.add(rule)
    keys = ("station", "from", "to", "window", "entry")
    assert broken == {
        (v.rule, *(v.subject[k] for k in keys if k in v.subject)) for v in violations(network, random_plan)
    }


@given(cases(), st.integers())
def test_every_window_that_is_served_has_a_journey_that_the_trains_make(case, seed):
    network, asked = case
    random_plan = Timetable(asked, tuple(wandering(network, asked, Random(seed))))
    journeys = Service(network, random_plan).journeys()
    missed = sum(violation.rule == "service" for violation in violations(network, random_plan))
    assert len(journeys) + missed == sum(
        1 for rule in Textbook(network, replace(asked, slow=0, fast=0)).rules if rule and rule[0] == "service"
    )
    for journey in journeys:
        legs = journey.legs
        assert 0 <= legs[0].departs - journey.window < asked.window
        assert legs[-1].arrives - legs[0].departs <= asked.duration
        assert len(legs) <= asked.changes + 1
        assert all(a.end == b.start and a.arrives < b.departs for a, b in pairwise(legs))
        for leg in legs:
            positions = random_plan.trains[leg.train - 1].positions
            assert (positions[leg.departs], positions[leg.arrives]) == (leg.start, leg.end)


def document():
    return {
        "format": 1,
        "problem": "timetable",
        "parameters": ASKED.document(),
        "trains": [t.document() for t in plan().trains],
    }


def test_a_saved_plan_has_defaults_and_takes_overrides(tmp_path):
    saved = document()
    del saved["parameters"]["changes"]
    (path := tmp_path / "plan.json").write_text(json.dumps(saved), encoding="utf-16")
    assert not timetable.check(NETWORK, path).violations
    assert timetable.check(NETWORK, path, time_wait=3).violations[0].rule == "dwell"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "Upgrade railsat"),
        ('"timetable"', '"yard"', "not of 'timetable'"),
        ('"slow": 1', '"slow": true', "--slow must be a whole number"),
        ('"slow": 1', '"slow": 1, "slow": 2', "stands twice"),
        ('"slow": 1', '"slw": 1', '"slw" is not one of'),
        ('"time_window": 10', '"time_window": 19', "leaves no window"),
        ('"trains"', '"train"', "no timetable to check"),
        ("[1, 2]", "[1, 2, 3]", 'entry 1 of "trains": entry 2 of "positions" cannot be'),
        ('"type": "slow"', '"type": "quick"', 'entry 1 of "trains": "type" cannot be the text "quick"'),
        ('"type": "slow"', r'"type": "\ud800"', "cannot be"),
        ('"positions"', '"places"', 'entry 1 of "trains": "positions" is missing'),
        ("]}]}", "", "cut short"),
    ],
)
def test_an_edited_document_is_refused_with_the_place(tmp_path, old, new, message):
    (path := tmp_path / "plan.json").write_text(json.dumps(document()).replace(old, new))
    with pytest.raises(InputError, match=message):
        timetable.check(NETWORK, path)


@settings(max_examples=settings().max_examples * 5)
@given(
    st.integers(0, 600),
    st.integers(0, 5),
    st.sampled_from(["", "0", "-1", "null", "[]", "{}", '"x"', "1e9", "9" * 30, ","]),
)
def test_any_edit_gives_a_verdict_or_a_located_error(tmp_path, position, length, noise):
    text = json.dumps(document())
    (path := tmp_path / "plan.json").write_text(text[:position] + noise + text[position + length :])
    try:
        assert timetable.check(NETWORK, path).status in (Status.FEASIBLE, Status.INFEASIBLE)
    except InputError as error:
        assert str(error).startswith(str(path))
