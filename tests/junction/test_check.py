"""The checker, and the saved results that it reads."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from encoding.junction.formula.conflicts import choices_of
from railsat import InputError, junction
from railsat.junction import Junction, Passage, Path, SetPacking, Train
from railway.junction.checker import check_columns, check_paths
from tests.junction.cases import fits, junctions

JUNCTION = Junction(
    {"r": (Passage("a", 0, 60),), "s": (Passage("b", 0, 60),)},
    (Train("A", 0, ("r",)), Train("B", 30, ("r",), saturating=True, shifts=(0, 30))),
)
PLAN = {
    "format": 1,
    "problem": "junction",
    "routed": {"timetable": 1, "saturating": 1},
    "value": 1,
    "paths": [{"train": "A", "route": "r", "shift": 0}, {"train": "B", "route": "r", "shift": 30}],
}
PACKING = SetPacking((4, 5, 6), ((1, 2), (2, 3)))
SCRAPS = st.recursive(st.none() | st.integers() | st.floats() | st.text(max_size=3), st.lists, max_leaves=3)


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "plan.json"

    def saved(document):
        path.write_text(document if isinstance(document, str) else json.dumps(document))
        return path

    return saved


@pytest.mark.parametrize(
    ("paths", "rules"),
    [
        ([("A", "r", 0), ("B", "r", 30)], []),
        ([("A", "r", 0), ("B", "r", 0)], ["capacity"]),
        ([("C", "r", 0)], ["unknown-train"]),
        ([("A", "s", 0)], ["route"]),
        ([("A", "nowhere", 0)], ["route"]),
        ([("A", "r", 30)], ["shift"]),
        ([("B", "r", 0), ("B", "r", 30)], ["one-path"]),
    ],
)
def test_each_rule_of_a_junction(paths, rules):
    assert [found.rule for found in check_paths(JUNCTION, [Path(*path) for path in paths])] == rules


@pytest.mark.parametrize(
    ("chosen", "rules"),
    [
        ([1, 3], []),
        ([1, 2], ["row"]),
        ([0], ["unknown-column"]),
        ([4], ["unknown-column"]),
        ([1, 1], ["once"]),
    ],
)
def test_each_rule_of_set_packing(chosen, rules):
    assert [found.rule for found in check_columns(PACKING, chosen)] == rules


@given(junctions(), st.data())
def test_the_checker_agrees_with_a_count_of_every_second(instance, data):
    paths = data.draw(st.lists(st.sampled_from(choices_of(instance)), unique_by=lambda path: path.train))
    assert (not check_paths(instance, paths)) == fits(instance, paths)


def test_figures_must_be_true_of_the_plan(save):
    assert not junction.check(JUNCTION, save(PLAN)).violations
    [found] = junction.check(JUNCTION, save(PLAN | {"value": 2})).violations
    assert (found.rule, found.subject) == ("claim", {"key": "value"})
    [found] = junction.check(PACKING, save(PLAN | {"chosen": [1, 3], "value": 11})).violations
    assert "has 10" in found.text


def test_every_point_of_a_frontier_is_checked(save):
    point = {"paths": [{"train": "A", "route": "r", "shift": 5}]}
    [found] = junction.check(JUNCTION, save(PLAN | {"frontier": [PLAN, point]})).violations
    assert (found.rule, found.subject["point"]) == ("shift", 2)


def test_a_result_that_is_cut_short_is_a_located_error(save):
    text = json.dumps(PLAN)
    for length in range(len(text)):
        with pytest.raises(InputError, match=r"plan\.json, line 1"):
            junction.check(JUNCTION, save(text[:length]))


@given(st.sampled_from(["paths", "routed", "frontier", "chosen", "train", "route", "shift"]), SCRAPS)
def test_an_edited_result_gives_an_error_or_violations(save, key, scrap):
    in_path = PLAN["paths"][1]
    edited = PLAN | ({"paths": [in_path | {key: scrap}]} if key in in_path else {key: scrap})
    try:
        violations = junction.check(PACKING if key == "chosen" else JUNCTION, save(edited)).violations
    except InputError as error:
        assert "plan.json" in str(error)
    else:
        assert violations or (key, scrap) == ("frontier", [])
