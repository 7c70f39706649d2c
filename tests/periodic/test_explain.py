"""Conflicts lead with their reason, and repairs are the least that is enough."""

import pytest

from railsat import Fault, Limits, periodic
from railway.violation import Violation
from tests.periodic.cases import ONE_JOB, written
from tests.periodic.drawings import Sketch
from tests.support import MAPS

TWO_STATIONS = 'stations = ["A", "B"]\nsections = [{{between = ["A", "B"], tracks = {}, headway = {}}}]\n'
LINE = '[[lines]]\nname = "{}"\nevery = {}\nstops = [{{station = "A"}}, {{station = "B", run = {}}}]\n'


def explain(path, **options):
    explanation = periodic.explain(path, limits=ONE_JOB, **options)
    assert explanation.minimal
    return explanation


def test_two_locks_in_one_slot(tmp_path):
    sketch = Sketch("AB")
    for name in "XY":
        sketch.line(name, "AB", 4, [10])[0]["sourceDeparture"]["lock"] = True
    explanation = explain(sketch.save(tmp_path))
    assert explanation.summary == (
        "X and Y are both locked to leave A for B at :04, and need 2 minutes between them.",
    )
    assert [next(iter(repair.change)) for repair in explanation.repairs] == ["coupled", "unlock", "sections"]
    assert len(explanation.repairs[1].change["unlock"]) == 1


def test_the_tight_example_and_its_least_repairs():
    path = MAPS / "clock-face-tight.toml"
    explanation = explain(path)
    assert "2 minutes too close" in explanation.summary[0]
    assert "Moor must take 25 to 29 minutes from Cross to Highmoor." in explanation.summary
    for repair in explanation.repairs[:2]:
        [(key, amount)] = repair.change.items()
        assert periodic.solve(path, limits=ONE_JOB, **{key: amount}).status == "optimal"
        assert periodic.solve(path, limits=ONE_JOB, **{key: amount - 1}).status == "infeasible"
    assert explanation.repairs[2].text.startswith("Build a second track")


def test_a_single_track_that_is_too_long(tmp_path):
    explanation = explain(written(tmp_path, TWO_STATIONS.format(1, 2) + LINE.format("X", 30, 14)))
    assert explanation.summary[0].endswith("14 + 14 + 2 + 2 = 32 minutes, but X runs every 30.")
    assert sorted(rule.kind for rule in explanation.conflict) == [
        "running-time",
        "running-time",
        "single-track",
    ]


def test_a_track_that_is_too_full_is_counted_not_searched(tmp_path):
    path = written(tmp_path, TWO_STATIONS.format(2, 3) + "".join(LINE.format(n, 60, 5) for n in range(21)))
    assert periodic.solve(path).status == "infeasible"
    few = written(tmp_path, TWO_STATIONS.format(2, 6) + "".join(LINE.format(n, 15, 5) for n in "XYZ"))
    assert (
        explain(few)
        .summary[0]
        .endswith("12 trains of X, Y and Z every 60 minutes. 6 minutes apart, they take 72 minutes.")
    )


def test_a_connection_that_is_missed(tmp_path):
    rules = """
        connections = [{station = "B", from = "X", to = "Y", wait = [3, 6]}]
        locks = [{line = "X", station = "A", depart = 0}, {line = "Y", station = "B", depart = 21}]
    """
    text = rules + TWO_STATIONS.format(2, 2) + LINE.format("X", 60, [9, 10]) + LINE.format("Y", 60, 10)
    explanation = explain(written(tmp_path, text))
    assert explanation.summary[0].endswith(
        "must take 3 to 6 minutes, but under the other rules it takes 11 or more."
    )
    assert [next(iter(repair.change)) for repair in explanation.repairs] == [
        "unlock",
        "extra_running",
        "drop",
    ]
    assert explanation.repairs[1].change == {"extra_running": 5}


def test_a_cycle_of_activities(tmp_path):
    explanation = explain(
        written(tmp_path, "1; 1; 2; 10; 12; 5\n2; 2; 3; 20; 21; 1\n3; 1; 3; 5; 6; 9", "a.txt")
    )
    assert "a multiple of 60. Their bounds allow only 24 to 28." in explanation.summary[0]
    assert explanation.repairs[0].text == "Raise the upper bound of activity 2 from 21 to 53."


def test_out_of_time_it_says_what_to_try():
    for ask in (periodic.solve, periodic.explain, periodic.tradeoff):
        result = ask(MAPS / "clock-face.toml", limits=Limits(1e-9))
        assert result.status == "unknown"
        assert "3 lines on 7 sections" in result.text()


@pytest.mark.parametrize("name", ["clock-face.toml", "ring.txt"])
def test_a_timetable_is_said_to_exist_only_once_the_checker_has_passed_it(name, tmp_path, monkeypatch):
    path = MAPS / name
    if name == "ring.txt":
        (path := tmp_path / name).write_text("1; 1; 2; 3; 8; 2\n2; 2; 1; 50; 55; 1\n")
    assert periodic.explain(path).status == "feasible"
    monkeypatch.setattr("railsat.periodic.explaining.violations", lambda *_: [Violation("headway", "No.")])
    with pytest.raises(Fault, match="failed the checker"):
        periodic.explain(path)
