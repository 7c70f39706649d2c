"""The checker catches a break of each rule, and survives any edit of a document."""

import copy
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railsat import InputError, rotation
from tests.gtfs.feeds import MONDAY, running, zipped
from tests.rotation.cases import SHUTTLE, edited_shuttle


def train(mission, departure, arrival, units):
    ends = ("Lake", "Town") if mission == "In" else ("Town", "Lake")
    journey = dict(zip(("from", "to", "departure", "arrival"), (*ends, departure, arrival), strict=True))
    return {"train": departure, "mission": mission, **journey, "type": "railcar", "units": units}


PLAN = {
    "format": 1,
    "problem": "rotation",
    "parameters": {},
    "value": 1450,
    "day_begins": "07:10",
    "trains": [
        train("In", "07:10", "07:35", 2),
        train("Out", "07:50", "08:12", 1),
        train("In", "08:40", "09:05", 1),
        train("Out", "17:20", "17:42", 2),
    ],
    "duties": [
        {"unit": "a", "type": "railcar", "trains": ["07:10", "07:50", "08:40", "17:20"], "next": "b"},
        {"unit": "b", "type": "railcar", "trains": ["07:10", "17:20"], "next": "a"},
    ],
}


def broken(folder, source=SHUTTLE, document=PLAN, **options):
    path = folder / "plan.json"
    path.write_text(json.dumps(document))
    return {violation.rule for violation in rotation.check(source, path, **options).violations}


def test_a_plan_written_by_hand_passes(tmp_path):
    assert broken(tmp_path) == set()


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        ('to = "09:30", least = 1', 'to = "09:30", least = 2', "frequency"),
        ('to = "09:30", least = 1', 'to = "09:30", most = 0', "frequency"),
        ("seats = 200", "seats = 241", "seats"),
        ("headway = 5", "headway = 91", "headway"),
        ("Lake = {turnaround = 5", "Lake = {turnaround = 29", "turnaround"),
        ("couple = 5, split = 3", "couple = 5", "coupling"),
        ("couple = 5, split = 3", "split = 3", "coupling"),
        ("couple = 5, split = 3", "couple = 5, split = 6", "coupling"),
        ("couple = 5, split = 3", "couple = 486, split = 3", "coupling"),
        ("couples = true", "couples = false", "coupling"),
        ("count = 2", "count = 1", "fleet"),
        ("minutes = [10, 40]", "minutes = [10, 41]", "departure"),
        ("arrive = 25", "arrive = 24", "departure"),
        ("cost = 500", "cost = 501", "value"),
    ],
)
def test_a_stricter_file_breaks_just_that_rule(tmp_path, old, new, rule):
    assert broken(tmp_path, edited_shuttle(tmp_path, (old, new))) == {rule}


def test_a_pair_that_stays_together_needs_no_shunting(tmp_path):
    lake = ("Lake = {turnaround = 5, couple = 5, split = 3}", "Lake = {turnaround = 28}")
    assert broken(tmp_path, edited_shuttle(tmp_path, lake)) == set()


def test_a_type_that_the_mission_does_not_allow(tmp_path):
    changes = ("[units]", "[units]\nbus = {seats = 1, cost = 1}"), ("km = 30", 'km = 30\nunits = ["bus"]')
    assert broken(tmp_path, edited_shuttle(tmp_path, *changes)) == {"unit-type"}


@pytest.mark.parametrize(
    ("edit", "rule"),
    [
        (lambda plan: plan["duties"][0].update(next="a"), "cyclic"),
        (lambda plan: (plan["trains"].pop(), [duty["trains"].pop() for duty in plan["duties"]]), "cyclic"),
        (lambda plan: plan["duties"][0]["trains"].reverse(), "turnaround"),
        (lambda plan: plan["duties"][1]["trains"].clear(), "coupling"),
        (lambda plan: plan["trains"][1].update(mission=None), "empty-run"),
        (lambda plan: plan["parameters"].update(turnaround=16), "turnaround"),
    ],
)
def test_an_edited_plan(tmp_path, edit, rule):
    document = copy.deepcopy(PLAN)
    edit(document)
    assert rule in broken(tmp_path, document=document)


def test_options_override_the_parameters_of_the_document(tmp_path):
    assert broken(tmp_path, document=PLAN | {"parameters": {"turnaround": 16}}, turnaround=12) == set()


def test_the_trips_of_a_feed(tmp_path):
    feed = zipped(tmp_path / "feed.zip", running([("AB", [600, 620]), ("AB", [602, 622])]))
    document = rotation.solve(feed, date=MONDAY, empty_runs=True).document()
    assert broken(tmp_path, feed, document) == set()
    assert broken(tmp_path, feed, document, empty_runs=False) == {"empty-run"}
    document["trains"][1].update(departure="10:01", arrival="10:21")
    assert broken(tmp_path, feed, document, flex=1) == {"headway"}
    assert broken(tmp_path, feed, document, headway=1) == {"departure"}
    document["trains"][1].update(mission="0")
    assert "frequency" in broken(tmp_path, feed, document)


def places(value, path=()):
    members = (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    )
    return [path] * bool(path) + [place for key, member in members for place in places(member, (*path, key))]


STATED = PLAN | {"parameters": {"turnaround": 5, "headway": 5, "date": None, "flex": 0, "routes": []}}
scraps = st.sampled_from([None, -1, 10**400, 1e400, True, "", "a", "99:00", "Town", [], [[]], {}, "drop"])


@settings(max_examples=5 * settings.default.max_examples)
@given(st.sampled_from(places(STATED)), scraps, st.sampled_from([False, False, False, True]))
def test_any_edit_gives_a_verdict_or_a_located_error(tmp_path, place, scrap, cut_short):
    document = holder = copy.deepcopy(STATED)
    for key in place[:-1]:
        holder = holder[key]
    holder[place[-1]] = scrap
    if scrap == "drop":
        del holder[place[-1]]
    path = tmp_path / "plan.json"
    path.write_text(json.dumps(document)[: -7 if cut_short else None])
    try:
        assert rotation.check(SHUTTLE, path).text() and not cut_short
    except InputError as error:
        assert str(path) in str(error)
