from dataclasses import replace

from hypothesis import assume, given, settings

from encoding.junction.explanation import shifts
from encoding.junction.explanation.reason import reason
from encoding.junction.explanation.shifts import retime
from encoding.junction.explanation.tracks import widenings
from encoding.junction.formula.rules import capacity, served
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
    monkeypatch.setattr(shifts, "_EFFORT_FOR_ALL", 0)
    instance = Junction(ONE_SECTION, (Train("A", 0, ("r",)), Train("B", 50, ("r",))))
    retiming = retime(instance, (junction.Path("B", "r", 0),))
    assert (set(retiming.paths), retiming.least) == ({("A", "r", 110), ("B", "r", 0)}, False)


def test_the_example_is_explained_with_its_least_shift():
    document = junction.explain(MAPS / "junction-overfull.toml").document()
    assert {rule["train"] for rule in document["conflict"] if "train" in rule} == {"IC 101", "R 202", "F 902"}
    assert (document["repairs"][0]["shifts"], document["repairs"][0]["least"]) == ({"IC 101": 35}, True)
    assert document["summary"][0].startswith(
        "R 202 has no free path: on from-branch it shares section diamond"
    )
    assert "with IC 101 for at least 5 s" in document["summary"][0]
    assert all(" must " in rule["text"] for rule in document["conflict"])


def test_more_trains_than_slots_are_refuted_by_counting(monkeypatch):
    monkeypatch.setattr(shifts, "_EFFORT_FOR_ALL", 10_000)
    trains = tuple(Train(f"T{n}", 0, ("r",), shifts=tuple(range(0, 15 * 60, 60))) for n in range(16))
    explanation = junction.explain(Junction(ONE_SECTION, trains))
    assert (len(explanation.conflict), explanation.minimal) == (17, True)
    assert list(explanation.repairs[0].change["shifts"].values()) == [15 * 60]
    assert "16 trains need it for 16 × 60 s = 960 s in that time, and it has 900 s" in explanation.summary[0]
    assert len(" ".join(explanation.summary)) < 700


def test_no_shift_repairs_a_closed_section():
    explanation = junction.explain(Junction(ONE_SECTION, (Train("A", 0, ("r",)),), {"a": 0}))
    assert "Section a must stay closed." in explanation.summary
    assert explanation.summary[0] == "A cannot run: every route that it has needs the closed section a."
    opening, leaving_out = (repair.change for repair in explanation.repairs)
    assert (opening["capacity"], leaving_out["leave_out"]) == ({"section": "a", "tracks": 1}, ["A"])


def test_saturating_trains_are_not_required():
    trains = tuple(Train(name, 0, ("r",), saturating=True) for name in "AB")
    assert junction.explain(Junction(ONE_SECTION, trains)).status is Status.FEASIBLE


def every_rule(instance):
    return [*map(served, instance.trains), *(capacity(s, instance.capacity(s)) for s in instance.sections)]


@given(junctions(most_trains=4, saturating=False))
def test_no_argument_proves_too_much(instance):
    """Only the plain statement rests on the solver, so it alone may be said of a timetable that fits."""
    assume(all_fit(instance))
    assert "compete for" in reason(instance, every_rule(instance))


def test_a_reason_stays_short_whatever_the_names():
    routes = {str(n) * 200: (Passage("a" * 200, n, 60), Passage("b" * 200, 70, 70 + n)) for n in (1, 2, 3)}
    instance = Junction(routes, tuple(Train(name * 200, 0, tuple(routes)) for name in "ABCDEFG"))
    roomier = replace(instance, capacities=dict.fromkeys(instance.sections, 7))
    assert all(len(reason(case, every_rule(case))) < 700 for case in (instance, roomier))


@given(junctions(most_trains=4, saturating=False))
def test_more_tracks_are_offered_wherever_they_help_and_no_more_than_needed(instance):
    assume(not all_fit(instance))
    used = sorted({p.section for train in instance.trains for r in train.routes for p in instance.routes[r]})
    found = {wider.section: wider for wider in widenings(instance, used, ())}
    for section in instance.sections:
        wider = (replace(instance, capacities={**instance.capacities, section: n}) for n in range(5))
        if least := next(filter(all_fit, wider), None):
            assert (found[section].tracks, found[section].least) == (least.capacity(section), True)
            assert fits(least, found[section].paths) and len(found[section].paths) == len(instance.trains)
        else:
            assert section not in found
