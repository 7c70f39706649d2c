"""Reasons with their arithmetic, and repairs by the least amount."""

import pytest

from encoding.rotation.explanation import reasons
from encoding.rotation.formula import rules
from railsat import Limits, Status, rotation
from tests.rotation.cases import ONE_JOB, SHUTTLE, edited_shuttle
from tests.support import MAPS


def explained(folder, *changes):
    explanation = rotation.explain(edited_shuttle(folder, *changes), limits=ONE_JOB)
    assert explanation.minimal and all(" must " in rule.text for rule in explanation.conflict)
    return explanation.summary[0], [repair.change for repair in explanation.repairs]


def test_too_few_units(tmp_path):
    reason, repairs = explained(tmp_path, ("count = 2", "count = 1"), ("seats = 200}", "seats = 100}"))
    assert reason == "The trains need 2 units: 2 for Out from 17:00 to 18:00. You have 1."
    assert repairs[0] == {"type": "railcar", "count": 2} and repairs[1]["seats"] == 120


def test_too_many_seats(tmp_path):
    reason, repairs = explained(tmp_path, ("seats = 200", "seats = 500"))
    assert "must offer 500 seats" in reason and "of at most 240 seats" in reason
    assert [repair["seats"] for repair in repairs] == [240]


def test_too_long_a_headway(tmp_path):
    reason, repairs = explained(tmp_path, ("headway = 5", "headway = 120"), ('to = "09:30"', 'to = "09:00"'))
    assert reason.endswith("At a headway of 120 minutes they need 120 minutes, and have 90.")
    assert repairs[0] == {"headway": 90}


def test_the_turnaround_that_is_offered_is_the_longest_that_works():
    explanation = rotation.explain(SHUTTLE, turnaround=45, limits=ONE_JOB)
    assert explanation.summary[0].startswith(
        "The trains need 3 units: 2 for In from 07:00 to 08:00 and 1 for"
    )
    minutes = explanation.repairs[1].change["turnaround"]
    statuses = [
        rotation.solve(SHUTTLE, turnaround=each, limits=ONE_JOB).status for each in (minutes, minutes + 1)
    ]
    assert statuses == [Status.OPTIMAL, Status.INFEASIBLE]


def test_a_station_that_cannot_split(tmp_path):
    changes = [
        ("Town = {turnaround = 10, couple = 5, split = 3}", "Town = {turnaround = 10}"),
        ('"08:30", to = "09:30", least = 1', '"08:00", to = "23:00", most = 0'),
        ("least = 1, most = 1, seats = 200},\n]", "least = 1},\n]"),
    ]
    explanation = rotation.explain(edited_shuttle(tmp_path, *changes))
    assert "coupling" in {rule.kind for rule in explanation.conflict}
    assert {"station": "Town", "couple": 5, "split": 5} in [repair.change for repair in explanation.repairs]


def test_two_types_that_are_both_too_few(tmp_path):
    changes = [
        ("count = 2, couples = true}", "count = 1, couples = true}\nbus = {seats = 50, cost = 1, count = 0}"),
        ("km = 30\nminutes = [10", 'km = 30\nunits = ["railcar"]\nminutes = [10'),
        (
            "[[missions]]",
            '[[missions]]\nname = "Tour"\nkm = 1\nunits = ["bus"]\ndepartures = ["12:00"]\n' + TOUR,
        ),
    ]
    assert explained(tmp_path, *changes)[1][0] == {"fleet": {"railcar": 2, "bus": 1}}


TOUR = """stops = [{station = "Mill", depart = 0}, {station = "Mill", arrive = 5}]
bands = [{from = "12:00", to = "13:00", least = 1}]
[[missions]]"""


def test_a_summary_of_every_rule_of_a_line_stays_short():
    instance = rotation.read(MAPS / "regional.toml")
    summary = reasons.summary(instance, rules.build(instance, explaining=True).program.rules, {})
    assert 400 < len(" ".join(summary)) < 700


@pytest.mark.parametrize("verb", [rotation.solve, rotation.explain])
def test_unknown_says_what_is_known_and_what_to_try(verb):
    document = verb(MAPS / "regional.toml", limits=Limits(1e-6)).document()
    assert document["status"] == "unknown" and document["known"] and len(document["next_steps"]) > 1


def test_a_gap_spaces_the_trains_or_is_named_with_its_repair(tmp_path):
    def line(gap):
        missions = "".join(
            f"""
            [[missions]]
            name = "{start}{end}"
            km = 1
            departures = {times}
            stops = [{{station = "{start}", depart = 0}}, {{station = "{end}", arrive = 2}}]
            bands = [{{from = "14:00", to = "15:00", least = 2{more}}}]
            """
            for start, end, times, more in [
                ("A", "B", ["14:15", "14:45", "14:50"], f", gap = {gap}"),
                ("B", "A", ["14:47", "14:52"], ""),
            ]
        )
        (path := tmp_path / "line.toml").write_text(
            f"stations = {{A = {{}}, B = {{}}}}\nunits.car = {{seats = 1, cost = 100}}\n{missions}"
        )
        return path

    def departures(result):
        return [train.departure // 60 % 60 for train in result.plan.trains if train.mission == "AB"]

    bunched = rotation.solve(line(60))
    assert departures(bunched) == [45, 50]
    assert [broken.rule for broken in rotation.check(line(30), bunched).violations] == ["gap"]
    assert departures(rotation.solve(line(30))) == [15, 45]
    why = rotation.explain(line(20))
    assert "no candidate departure between 14:15 and 14:45" in why.summary[0]
    assert why.repairs[0].text.startswith("Allow 30 minutes between trains of AB")
