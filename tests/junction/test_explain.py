from dataclasses import replace

from hypothesis import assume, given, settings

from encoding.junction.explanation import repairs
from encoding.junction.explanation.repairs import retime
from railsat import Limits, Status, junction
from railsat.junction import Junction, Passage, Train
from tests.junction.cases import SECTIONS, all_fit, all_plans, fits, junctions
from tests.support import MAPS

ONE_SECTION = {"r": (Passage("a", 0, 60),)}


def under(instance, rules):
    """The junction with only these rules."""
    trains = tuple(instance.by_name[rule["train"]] for rule in rules if rule.kind == "train")
    limited = {rule["section"]: rule["capacity"] for rule in rules if rule.kind == "capacity"}
    return Junction(instance.routes, trains, dict.fromkeys(SECTIONS, 99) | limited)


def with_shift(instance, shifted, shift):
    trains = [replace(train, shifts=(shift,)) if train == shifted else train for train in instance.trains]
    return replace(instance, trains=tuple(trains))


@settings(max_examples=settings().max_examples // 3)
@given(junctions(most_trains=4, saturating=False))
def test_a_conflict_is_one_and_is_minimal(instance):
    explanation = junction.explain(instance, limits=Limits(jobs=1))
    assert explanation.status is (Status.FEASIBLE if all_fit(instance) else Status.INFEASIBLE)
    if explanation.status is Status.INFEASIBLE:
        rules = explanation.conflict
        assert explanation.minimal
        assert not all_fit(under(instance, rules))
        assert all(all_fit(under(instance, set(rules) - {rule})) for rule in rules)


@given(junctions(most_trains=4, saturating=False))
def test_a_retiming_serves_every_train_and_no_smaller_shift_does(instance):
    instance = replace(instance, capacities={name: max(1, n) for name, n in instance.capacities.items()})
    fullest = max(all_plans(instance), key=len)
    assume(len(fullest) < len(instance.trains))
    retiming = retime(instance, fullest)
    assert sorted(path.train for path in retiming.paths) == sorted(instance.by_name)
    assert fits(instance, retiming.paths)
    assert retiming.least or len(fullest) < len(instance.trains) - 1
    if retiming.least:
        [least] = [
            path.shift for path in retiming.paths if path.shift not in instance.by_name[path.train].shifts
        ]
        assert not any(all_fit(with_shift(instance, t, s)) for t in instance.trains for s in range(least))


def test_out_of_effort_a_retiming_takes_the_first_gap_and_claims_nothing(monkeypatch):
    monkeypatch.setattr(repairs, "_EFFORT_FOR_ALL", 0)
    instance = Junction(ONE_SECTION, (Train("A", 0, ("r",)), Train("B", 50, ("r",))))
    retiming = retime(instance, (junction.Path("B", "r", 0),))
    assert (set(retiming.paths), retiming.least) == ({("A", "r", 110), ("B", "r", 0)}, False)


def test_the_example_is_explained_with_its_least_shift():
    document = junction.explain(MAPS / "junction-overfull.toml").document()
    assert {rule["train"] for rule in document["conflict"] if "train" in rule} == {"IC 101", "R 202", "F 902"}
    assert (document["repairs"][0]["shifts"], document["repairs"][0]["least"]) == ({"IC 101": 35}, True)


def test_more_trains_than_slots_are_refuted_by_counting(monkeypatch):
    monkeypatch.setattr(repairs, "_EFFORT_FOR_ALL", 10_000)
    trains = tuple(Train(f"T{n}", 0, ("r",), shifts=tuple(range(0, 15 * 60, 60))) for n in range(16))
    explanation = junction.explain(Junction(ONE_SECTION, trains))
    assert (len(explanation.conflict), explanation.minimal) == (17, True)
    assert list(explanation.repairs[0].change["shifts"].values()) == [15 * 60]


def test_no_shift_repairs_a_closed_section():
    explanation = junction.explain(Junction(ONE_SECTION, (Train("A", 0, ("r",)),), {"a": 0}))
    assert "Section a must stay closed." in explanation.summary
    assert [repair.change["leave_out"] for repair in explanation.repairs] == [["A"]]


def test_saturating_trains_are_not_required():
    trains = tuple(Train(name, 0, ("r",), saturating=True) for name in "AB")
    assert junction.explain(Junction(ONE_SECTION, trains)).status is Status.FEASIBLE
