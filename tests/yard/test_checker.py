"""The checker passes a good plan, and names each rule when it is broken."""

from dataclasses import replace

import pytest

from railway.yard.checker import violations
from railway.yard.clock import DAY, WEEK
from railway.yard.instance import Closure, Connection
from railway.yard.options import Options
from railway.yard.plan import Plan, peaks
from tests.yard.builders import ARRIVAL, DEPARTURE, MONDAY, train, yard

A, B = train(ARRIVAL, "A", 0), train(ARRIVAL, "B", 50)
X, Y = train(DEPARTURE, "X", 400), train(DEPARTURE, "Y", 600)
CONNECTIONS = [Connection(A, X, ("1",)), Connection(A, Y, ("2",)), Connection(B, Y, ("3",))]
GOOD = {A: (0, 20), B: (50, 80), X: (40, 100, 200), Y: (100, 400, 500)}


def site(**changes):
    return yard([A, B, X, Y], CONNECTIONS, machines=(20, 10, 10), manual=(10, 0, 0, 0, 25), **changes)


def plan(moved=None):
    return Plan(
        {
            (each, task): MONDAY + start
            for each, starts in (GOOD | (moved or {})).items()
            for task, start in zip(site().tasks_of(each.direction), starts, strict=True)
        }
    )


def broken(instance, schedule, **options):
    return [violation.rule for violation in violations(instance, Options(**options), schedule)]


def test_a_good_plan_passes_on_just_the_tracks_of_its_peaks():
    assert peaks(site(), plan(), "hump") == {"R": 1, "F": 2, "D": 1}
    assert broken(site(tracks=(1, 2, 1)), plan()) == []


@pytest.mark.parametrize(
    ("moved", "rule"),
    [
        ({B: (40, 80)}, "arrival"),
        ({X: (40, 100, 380)}, "departure"),
        ({B: (80, 80)}, "task-order"),
        ({Y: (90, 400, 500)}, "connection"),
        ({Y: (100, 110, 500), X: (40, 110, 200)}, "machine"),
        ({A: (0, 10)}, "grid"),
        ({A: (5, 20)}, "grid"),
    ],
)
def test_a_moved_task_breaks_its_rule(moved, rule):
    assert broken(site(), plan(moved)) == [rule]


@pytest.mark.parametrize(
    ("place", "closure", "breaks"),
    [
        ("DEB", Closure(39, 5), True),
        ("DEB", Closure(40, 40), False),
        ("D", Closure(224, 1), True),
        ("D", Closure(225, 275), False),
        ("R", Closure(WEEK - 60, 61), True),
        ("R", Closure(DAY, DAY), False),
    ],
)
def test_closures_are_half_open_and_wrap_round_the_week(place, closure, breaks):
    assert broken(site(closures={place: (closure,)}), plan()) == ["closure"] * breaks


@pytest.mark.parametrize(
    ("name", "moved"), [("R", {A: (0, 40), X: (60, 100, 200)}), ("F", {}), ("D", {Y: (100, 390, 500)})]
)
def test_each_yard_can_overflow(name, moved):
    assert broken(site(), plan(moved), tracks={name: 1}) == ["tracks"]


def test_counting_from_forming_frees_the_track_until_then():
    later = plan({Y: (110, 400, 500)})
    assert broken(site(), later, tracks={"F": 1}) == ["tracks"]
    assert broken(site(), later, tracks={"F": 1}, formation_from="forming") == []


def test_wagons_may_be_missed_only_if_connections_are_soft():
    early = replace(plan({Y: (90, 400, 500)}), missed=(CONNECTIONS[2],))
    assert broken(site(), early) == ["connection"]
    assert broken(site(), early, soft="connection") == []


def test_a_task_left_out_is_named():
    assert broken(site(), Plan(dict(list(plan().starts.items())[1:]))) == ["missing-task"]
