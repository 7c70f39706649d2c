"""The summary of a timetable, and the operating rules in its files."""

from dataclasses import replace

import openpyxl
import pytest

from optimizer.outcome import Status
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable
from railway.timetable.reader import parse_map
from reports.timetable.overview import Overview
from reports.timetable.page.diagram import diagrams
from reports.timetable.page.network import network_section
from reports.timetable.presentation import Presentation
from reports.timetable.results import MinimizeResult, SolveResult
from reports.timetable.sweep_result import SweepResult
from reports.timetable.verdicts import GridPoint
from tests.reports.plans import PARAMETERS, TIMETABLE, VALLEY, solved, train

LINE = parse_map("2=1 @A\nT 1=1 3:1 #2 @B\n2:1 @C")
RING = parse_map("2:1 @A\n3:1 @B\n1:1 @C")
SHUTTLE = ["1", "12", "2", "23", "3", "32", "2", "21"]


def running(cycle, offsets, minutes):
    trains = tuple(train(" ".join((cycle * minutes)[offset : offset + minutes])) for offset in offsets)
    return Timetable(
        Parameters(slow=len(trains), time_slot=minutes, time_window=8, travel_duration=9), trains
    )


def result_of(network, plan):
    return SolveResult(status=Status.FEASIBLE, network=network, parameters=plan.parameters, timetable=plan)


def test_trips_that_the_horizon_cuts_make_no_route_of_their_own():
    overview = Overview(LINE, running(SHUTTLE, [0, 2], 33))
    assert overview.routes.rows == [("A ↔ C", "slow", 2, 15, "2–6", "3")]


def test_a_cut_trip_on_shared_track_counts_to_the_train_s_own_route():
    long, short = running(SHUTTLE, [0], 33), running(["1", "12", "2", "21"], [0], 33)
    cut = train(" ".join((SHUTTLE * 9)[6:39]))
    rows = Overview(LINE, replace(long, trains=(*short.trains, cut))).routes.rows
    assert {(name, trains) for name, _, trains, *_ in rows} == {("A ↔ B", 1), ("A ↔ C", 1)}


def test_a_ring_is_one_route_wherever_its_trains_start():
    [(name, _, trains, _, every, _)] = Overview(
        RING, running(["1", "12", "2", "23", "3", "31"], [0, 2], 25)
    ).routes.rows
    assert (name, trains, every) == ("A → B → … → A", 2, "2–4")


def test_the_worst_service_and_the_tightest_places():
    assert Overview(LINE, running(SHUTTLE, [0], 40)).sentences() == [
        "Worst wait: 7 minutes, for A → B and 5 other pairs.",
        "Worst journey: 4 minutes, for A → C and 1 other pair.",
        "Stations with every platform taken: A 12% and C 12% of the time.",
        "Busiest tracks: A ↔ B (single) 25%, B → C 12% and C → B 12% of the time.",
    ]


@pytest.mark.parametrize("width", [80, 120])
def test_charts_stay_while_they_fit_and_the_whole_text_has_every_minute(width):
    small, large = (result_of(LINE, running(SHUTTLE, [0, 4], minutes)) for minutes in (250, 2_000))
    assert "Train 2 (slow)" in small.brief(width)
    assert "Train 2" not in large.brief(width)
    for brief in (small.brief(width), large.brief(width)):
        assert "A ↔ C" in brief and "--full" in brief and "…" not in brief
    assert "1990" in large.text() and "1984–1991" in large.text()


def test_an_open_search_tells_its_bound_and_what_to_try():
    result = MinimizeResult(
        status=Status.UNKNOWN, network=LINE, parameters=PARAMETERS, quantity="trains", bound=4
    )
    assert "below 4 trains is refuted" in result.brief()
    assert "--open-end" in result.brief()
    assert "--open-end" not in replace(result, parameters=replace(PARAMETERS, open_end=True)).brief()


def test_a_long_sweep_is_folded_into_ranges():
    windows = range(1, 71)
    points = tuple(
        GridPoint(
            replace(PARAMETERS, time_window=w), Status.FEASIBLE if w > 9 or w == 5 else Status.INFEASIBLE, ""
        )
        for w in windows
    )
    result = SweepResult(
        status=Status.OPTIMAL, network=LINE, axes={"time_window": windows}, points=points, frontier=()
    )
    assert result.brief().splitlines()[3].split("  ")[0] == "5, 10–70"
    assert "1–4, 6–9" in result.brief()


def test_single_tracks_and_places_to_turn_are_drawn_and_listed(tmp_path):
    plan = running(SHUTTLE, [0], 16)
    plan = replace(plan, parameters=replace(plan.parameters, turnaround=1))
    key, diagram = diagrams(LINE, plan, Presentation())
    assert "after 1 minute" in key
    assert len(diagram.layout["shapes"]) == 1
    assert all(name.endswith("↺") for name in diagram.layout["yaxis"]["ticktext"])
    _, drawing, stations = network_section(LINE, Presentation()).blocks
    assert [trace["name"] for trace in drawing.traces if "dash" in trace.get("line", ())] == ["single track"]
    assert drawing.traces[-1]["marker"]["symbol"] == ["circle", "diamond", "circle"]
    assert stations.rows[1][2:] == ("big, place to turn", 2, "A (1, single track), C (1)")
    result_of(LINE, plan).write(tmp_path / "plan.xlsx")
    rules = list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Operating rules"].values)
    assert rules[-2:] == [("Trains can turn back", "C", 1), ("Single track", "A ↔ B", None)]
    assert diagrams(VALLEY, TIMETABLE, Presentation())[0].layout["shapes"] == []


def test_a_document_says_that_it_leaves_out_its_journeys(monkeypatch):
    assert "journeys_left_out" not in solved().document()
    monkeypatch.setattr("reports.timetable.results.MAX_JOURNEYS_IN_A_DOCUMENT", 1)
    document = solved().document()
    assert "journeys" not in document and f"{document['journeys_left_out']} journeys" in document["notes"][-1]
