from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import pytest
from hypothesis import given, settings

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.bounds.cover import CoverProbe
from encoding.timetable.bounds.flow.probe import FlowProbe
from encoding.timetable.bounds.sequences.series import sequence_slices
from encoding.timetable.bounds.slices import SliceProbe, exact_slices
from encoding.timetable.demands import main_demand
from encoding.timetable.explanation import core_oracles as oracles
from encoding.timetable.explanation.candidates import rules_used, walks_can_serve
from encoding.timetable.explanation.core_oracles import SliceOracle, core_oracles
from encoding.timetable.question import Question
from optimizer import Proof, Refuted, for_effort
from optimizer.processes.context import OutOfPatience, forever
from optimizer.search.mus import shrink
from railsat import Limits, Status, timetable
from railsat.timetable import Parameters, Segment, explaining
from railsat.timetable.repairing import RepairTrial, notes_on
from railway.timetable.reader import parse_map
from reports.timetable.conflict import summarize
from tests.support import MAPS
from tests.timetable.cases import CYCLE, LINE, cases, random_case
from tests.timetable.textbook import Textbook, feasible

PATIENT = Limits(time_limit=200)


def all_rules(question):
    return rules_used(question, Proof())


def in_the_textbook(conflict):
    return [(rule.kind, *(value for _, value in rule.subject)) for rule in conflict]


def assert_minimal_conflict(book, conflict):
    rules = in_the_textbook(conflict)
    assert not book.holds(rules)
    for dropped in rules:
        assert book.holds([rule for rule in rules if rule != dropped]), dropped


@settings(max_examples=settings().max_examples * 2 // 3)
@given(cases(longest=14, own_rules=0.5))
def test_every_oracle_gives_a_conflict_that_the_textbook_finds_minimal(case):
    book, question = Textbook(*case), Question(*case)
    if not book.holds():
        conflicts = [
            shrink(make()) for make in core_oracles(question, structural_causes(*case, question.quickest))
        ]
        assert conflicts[-1]
        for conflict in filter(None, conflicts):
            assert_minimal_conflict(book, conflict)


@settings(max_examples=settings().max_examples // 4)
@given(cases(most_stations=3, longest=14, changes=[0], own_rules=0.4))
def test_explanations_are_minimal_and_their_repairs_work(case):
    network, asked = case
    result = timetable.explain(network, asked, limits=Limits(60, jobs=1))
    assert result.status is (Status.FEASIBLE if feasible(*case) else Status.INFEASIBLE)
    if result.status is Status.INFEASIBLE:
        assert result.minimal
        assert_minimal_conflict(Textbook(*case), result.conflict)
        assert 0 < len(" ".join(result.summary)) < 700
    for repair in result.document()["repairs"]:
        mended, changed = network, asked
        for change in repair.get("changes", [repair]):
            if "capacity" in change:
                mended = mended.with_capacity(*change["capacity"].values())
            if "double_track" in change:
                mended = mended.with_double_track(Segment(*change["double_track"].values()))
            if "turn_back" in change:
                mended = mended.with_turn_back(change["turn_back"]["station"])
            changed = replace(changed, **change.get("parameters", {}))
        assert feasible(mended, changed)


@pytest.mark.parametrize(
    "probe",
    [
        CoverProbe,
        FlowProbe,
        *(partial(SliceProbe, series=s) for s in (sequence_slices, partial(exact_slices, 10**6))),
    ],
)
def test_the_rules_that_a_proof_names_are_a_conflict(probe):
    narrowed = 0
    for seed in range(2 * settings().max_examples):
        case = random_case(seed, most_stations=3, longest=18, own_rules=0.3)
        if isinstance(answer := probe(question := Question(*case))(0, for_effort(100_000)), Refuted):
            core = rules_used(question, answer.proof)
            assert not Textbook(*case).holds(in_the_textbook(core)), seed
            narrowed += len(core) < len(all_rules(question))
    assert narrowed


def test_a_slow_solver_may_leave_a_verdict_to_the_cover(monkeypatch):
    def hesitant(self, rules, patience=forever):
        return solve(self, rules) if patience is forever else None

    solve = SliceOracle._solve
    monkeypatch.setattr(SliceOracle, "_solve", hesitant)
    explained = 0
    for seed in range(settings().max_examples):
        case = random_case(seed, most_stations=3, longest=18, changes=[0])
        if not (book := Textbook(*case)).holds():
            assert_minimal_conflict(book, shrink(core_oracles(Question(*case), [])[-1]()))
            explained += 1
    assert explained > 10


def test_a_cover_that_is_put_off_is_decided_later(monkeypatch):
    def impatient(question, rules, patience):
        if patience is not forever and len(rules) % 2:
            raise OutOfPatience
        return walks_can_serve(question, rules, patience)

    monkeypatch.setattr(oracles, "walks_can_serve", impatient)
    asked = Parameters(slow=1, time_slot=26, time_wait=1, time_window=3, travel_duration=12, open_end=True)
    assert_minimal_conflict(
        Textbook(LINE, asked),
        shrink(oracles.CoverOracle(Question(LINE, asked), main_demand(LINE, asked).last(1), [])),
    )


def test_with_no_time_to_shrink_it_the_core_is_every_rule(monkeypatch):
    monkeypatch.setattr(explaining, "find_conflict", lambda oracles, budget, first_core_within: None)
    asked = Parameters(slow=3, time_slot=26, time_wait=3, time_window=10, travel_duration=3)
    result = timetable.explain(LINE, asked)
    assert (result.status, result.minimal) == (Status.INFEASIBLE, False)
    assert not Textbook(LINE, asked).holds([(r.kind, *dict(r.subject).values()) for r in result.conflict])
    assert "between every two stations" in result.text()


def test_a_journey_against_a_compulsory_stop():
    result = timetable.explain(
        LINE, Parameters(slow=3, time_slot=26, time_wait=3, time_window=10, travel_duration=3)
    )
    journey, stop = sorted(result.conflict, key=lambda rule: rule.kind, reverse=True)
    assert ({journey["from"], journey["to"]}, stop.kind, stop["station"]) == ({1, 3}, "must-stop", 2)
    assert len(result.summary) <= 5
    assert "6 minutes (2 running + 3 stopping in B + 1 to arrive)" in result.summary[0]
    changes = [repair.change["parameters"] for repair in result.repairs]
    assert {"slow": 2, "fast": 1} in changes
    assert {"travel_duration": 6} in changes


def test_more_trains_than_places():
    network, asked = (
        timetable.parse("2:1 @A\n1:1 @B"),
        Parameters(slow=5, time_slot=12, time_window=6, travel_duration=5),
    )
    result = timetable.explain(network, asked, limits=PATIENT)
    assert "5 trains but only 4 places for them: 2 platforms + 2 segments" in result.summary[0]
    assert_minimal_conflict(Textbook(network, asked), result.conflict)
    assert {"capacity": {"station": 1, "platforms": 2}} in [repair.change for repair in result.repairs]


def test_a_station_out_of_reach_has_no_repair():
    result = timetable.explain(
        MAPS / "dead-end.txt", Parameters(slow=2, time_slot=60, time_window=20, travel_duration=20)
    )
    assert [rule["from"] for rule in result.conflict] == [4]
    assert not result.repairs
    assert "No single change" in result.text()


def test_a_last_window_with_no_room_offers_the_open_end():
    asked = Parameters(slow=4, time_slot=41, time_window=10, travel_duration=15)
    result = timetable.explain(timetable.parse("2:12 #2\n1:12 #2"), asked, limits=PATIENT)
    assert "last window starts at minute 30" in result.summary[0]
    assert result.repairs[0].change == {"parameters": {"open_end": True}}


def test_a_feasible_case_says_so():
    result = timetable.explain(LINE, Parameters(slow=2, time_slot=30, time_window=12, travel_duration=12))
    assert (result.status, result.conflict) == (Status.FEASIBLE, ())
    assert "nothing to explain" in result.text()


def test_a_single_track_asks_for_a_crossing_place():
    asked = Parameters(slow=2, time_slot=40, time_window=8, travel_duration=8, turnaround=1, open_end=True)
    result = timetable.explain(timetable.parse("2=3 #2 @A\n1=3 3=3 @B\n2=3 #2 @C"), asked, limits=Limits(60))
    assert "cannot cross between A and C. One each way holds that single track for 16" in result.summary[0]
    assert result.repairs[0].text == "A crossing place in B: #2"
    assert all("must" in rule.text for rule in result.conflict)


def test_too_few_trains_get_the_round_trip_and_the_number_that_is_enough():
    line = timetable.parse("2:9 #4 @A\n1:9 3:9 #4 @B\n2:9 #4 @C")
    asked = Parameters(
        slow=1, time_slot=200, time_window=10, travel_duration=20, turnaround=1, sliding=True, open_end=True
    )
    result = timetable.explain(line, asked, limits=Limits(60))
    assert (
        "between A and C takes 40 minutes, so a train every 10 minutes needs 4 trains. You have 1"
        in result.summary[0]
    )
    assert result.repairs[0].change == {"parameters": {"slow": 4}}


def test_a_whole_lap_is_called_a_ring():
    asked = Parameters(slow=1, time_slot=40, time_wait=2, time_window=8, travel_duration=12, open_end=True)
    summary = summarize(CYCLE, asked, [], all_rules(Question(CYCLE, asked)))
    assert "round the ring from A by B, 10 minutes" in " ".join(summary)


def test_a_summary_says_by_which_way_and_only_what_the_conflict_holds():
    network = parse_map("@A 2:4 3:2\n@B 1:4 3:3 4:4\n@C 1:2 2:3 4:3\n@D 2:4 3:3")
    asked = Parameters(slow=1, time_slot=40, time_wait=2, time_window=8, travel_duration=12)
    rules = all_rules(Question(network, asked))
    whole = " ".join(summarize(network, asked, [], rules))
    assert all(f"from B to C {way}" in whole for way in ("by A, 8", "direct, 3", "by D, 9"))
    few = [r for r in rules if r.kind == "running-time" and (r["from"], r["to"]) in ((2, 1), (3, 4))]
    assert summarize(network, asked, [], few) == [
        "With its stops, a run must take at least: from B to A direct, 4 minutes; "
        "from C to D direct, 3 minutes."
    ]


@pytest.mark.parametrize("is_time_left", [True, False])
def test_time_is_said_to_have_run_out_only_if_it_has(is_time_left):
    [note] = notes_on([RepairTrial(SimpleNamespace(name="more trains"))], is_time_left)
    assert ("time ran out" in note) != is_time_left
