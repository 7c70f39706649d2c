"""The checker names each broken rule, and believes no document."""

import json

import pytest

from railsat import InputError, periodic
from tests.periodic.cases import ONE_JOB, written

PLAN = """
symmetric = true
headway = 2
stations = ["A", "B", "C"]
sections = [{between = ["A", "B"]}, {between = ["B", "C"], tracks = 1}]
connections = [{station = "B", from = "Fast", to = "Slow", towards = "C", wait = [3, 12]}]
locks = [{line = "Fast", station = "A", depart = 0}]

[[lines]]
name = "Fast"
turnaround = [0, 50]
stops = [{station = "A"}, {station = "B", run = [5, 25]}]

[[lines]]
name = "Slow"
every = 30
stops = [{station = "A"}, {station = "B", run = 10, dwell = [1, 2]}, {station = "C", run = [4, 20]}]
"""
RUNS = [("Fast", "AB", [0, 10]), ("Slow", "ABC", [5, 15, 17, 21])]


def document(runs=RUNS, back=RUNS):
    def run(line, stations, times):
        calls = [
            {"station": s, "arrive": a, "depart": d}
            for s, a, d in zip(stations, [0, *times[1::2]], [*times[::2], 0], strict=True)
        ]
        return {"line": line, "calls": calls}

    mirrored = [(line, stations[::-1], [60 - t for t in times[::-1]]) for line, stations, times in back]
    return {"format": 1, "problem": "periodic", "runs": [run(*each) for each in [*mirrored, *runs]]}


def check(folder, result):
    return periodic.check(written(folder, PLAN), written(folder, json.dumps(result), "result.json"))


@pytest.mark.parametrize(
    ("fast", "slow", "rules"),
    [
        ([0, 10], [5, 15, 17, 21], set()),
        ([0, 10], [6, 15, 17, 21], {"running-time"}),
        ([0, 10], [5, 15, 18, 22], {"dwell"}),
        ([0, 10], [5, 15, 17, 30], {"single-track"}),
        ([1, 10], [5, 15, 17, 21], {"lock"}),
        ([0, 4], [4, 14, 16, 20], {"running-time", "turnaround"}),
        ([0, 14], [5, 15, 17, 21], {"headway"}),
        ([0, 20], [5, 15, 17, 21], {"headway", "connection"}),
        ([0, 10], [35, 45, 47, 51], set()),
    ],
)
def test_each_rule(tmp_path, fast, slow, rules):
    runs = [("Fast", "AB", fast), ("Slow", "ABC", slow)]
    assert {violation.rule for violation in check(tmp_path, document(runs, runs)).violations} == rules


def test_symmetry(tmp_path):
    [violation] = check(tmp_path, document([("Fast", "AB", [0, 11]), RUNS[1]])).violations
    assert violation.text == "Fast is to reach B from A at :11, so its return must leave at :49, not at :50."


def test_a_false_value_is_a_violation(tmp_path):
    assert check(tmp_path, document() | {"value": 16}).status == "feasible"
    assert [v.rule for v in check(tmp_path, document() | {"value": 15}).violations] == ["value"]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda d: d.update(status="optimal", value=16, bound=3), "contradicts itself"),
        (lambda d: d.update(objective="minutes moved"), '"objective" cannot be'),
        (lambda d: d.update(parameters={"flex": "5"}), '"flex" must be .* not the text "5"'),
        (lambda d: d.pop("runs"), "no timetable"),
        (lambda d: d["runs"].pop(), "Slow from A to C is missing"),
        (lambda d: d["runs"].append(d["runs"][0]), "stands twice"),
        (lambda d: d["runs"][0]["calls"][0].update(depart=0.5), "whole minutes"),
    ],
)
def test_a_damaged_document_is_refused(tmp_path, damage, message):
    damage(result := document())
    with pytest.raises(InputError, match=message):
        check(tmp_path, result)


def test_an_activity_may_be_longer_than_the_period(tmp_path):
    path = written(tmp_path, "1; 1; 2; 25; 27; 3\n2; 2; 1; 3; 4; 1", "a.txt")
    solved = periodic.solve(path, period=10, limits=ONE_JOB)
    assert (solved.value, solved.document()["times"]) == (4, [0, 6])
    result = solved.document() | {"times": [0, 8]}
    report = periodic.check(path, written(tmp_path, json.dumps(result), "result.json"))
    assert [violation.subject["activity"] for violation in report.violations] == [1, 2]
