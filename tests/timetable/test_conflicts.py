"""Several conflicts, their corrections, and repairs of several changes."""

import pytest

from railsat import Limits, timetable
from railsat.timetable import Parameters
from tests.support import MAPS, SHARED, needs_shared, railsat_json
from tests.timetable.cases import options, random_case
from tests.timetable.test_any_rule_soft import SCALE
from tests.timetable.textbook import Textbook, feasible


def keys(rules):
    return frozenset((rule.kind, *(value for _, value in rule.subject)) for rule in rules)


@pytest.mark.parametrize("seed", range(4 * SCALE))
def test_conflicts_and_corrections_are_minimal(seed):
    cases = (
        random_case(1000 * seed + n, most_stations=3, longest=12, changes=[0], own_rules=0.3)
        for n in range(999)
    )
    network, asked = next(case for case in cases if not feasible(*case))
    book, why = (
        Textbook(network, asked),
        timetable.explain(network, asked, conflicts=4, limits=Limits(jobs=1)),
    )
    conflicts, corrections = (list(map(keys, each)) for each in (why.conflicts, why.corrections))
    everything = book.rules.keys() - {None}
    assert len(set(conflicts)) == len(conflicts) and (len(conflicts) == 4 or why.complete)
    assert corrections and list(map(len, corrections)) == sorted(map(len, corrections))
    for conflict in conflicts:
        assert not book.holds(conflict) and all(book.holds(conflict - {rule}) for rule in conflict)
    for dropped in corrections:
        assert book.holds(everything - dropped)
        assert not any(book.holds(everything - dropped | {rule}) for rule in dropped)


def test_two_conflicts_are_all_and_each_correction_meets_both(tmp_path):
    (rules := tmp_path / "rules.toml").write_text(
        "closures = [{station = 1, minutes = [3, 3]}, {station = 3, minutes = [30, 30]}]\n"
        "trains = [{calls = [[1, 3]]}, {calls = [[3, 30]]}]"
    )
    asked = options({"slow": 2, "fast": 1, "time_slot": 40, "time_window": 30, "travel_duration": 10})
    document = railsat_json(
        "timetable", "explain", MAPS / "slow-fast.txt", *asked, "--rules", rules, "--conflicts", 5, code=1
    )
    assert document["complete"] and sorted(
        {r["entry"] for r in each}.pop() for each in document["conflicts"]
    ) == [1, 2]
    assert [sorted(rule["entry"] for rule in each) for each in document["corrections"]] == [[1, 2]] * 4


def test_two_changes_make_one_repair():
    """The journey is too long for the duration, and the round trip for the window."""
    network = timetable.parse("@A 2:4\n@B 1:4")
    asked = Parameters(slow=1, time_slot=60, time_window=5, travel_duration=3, open_end=True)
    [repair] = timetable.explain(network, asked, limits=Limits(jobs=1)).repairs
    changed = {key: value for each in repair.change["changes"] for key, value in each["parameters"].items()}
    assert changed.keys() == {"time_window", "travel_duration"} and changed["travel_duration"] == 5
    assert feasible(network, Parameters(**{**vars(asked), **changed}))


@needs_shared
@pytest.mark.system
def test_two_loops():
    asked = Parameters(
        slow=5, turnaround=3, time_slot=70, time_window=16, travel_duration=32, open_end=True, sliding=True
    )
    why = timetable.explain(SHARED / "faults" / "two-loops.txt", asked)
    assert len(why.repairs[0].change["changes"]) == 2
