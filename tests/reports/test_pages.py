"""Every kind of page, in a browser, with station names that look like markup."""

import json
import re
from dataclasses import replace
from datetime import datetime
from types import SimpleNamespace

import plotly.graph_objects as go
import pytest

from optimizer.outcome import Status
from railsat.timetable.from_gtfs import from_gtfs
from railway.timetable.preferences import Preferences
from reports.explanation import Repair
from reports.page import Bar, Section, TimeAxis, gantt, occupation, render, steps
from reports.timetable.explanation import TimetableExplanation
from reports.timetable.presentation import Presentation
from reports.timetable.results import MinimizeResult
from reports.timetable.soft_results import Compromise, TradeoffResult
from reports.timetable.sweep_result import SweepResult
from reports.timetable.verdicts import GridPoint, Step
from tests.browser import visit_all
from tests.gtfs.feeds import EXAMPLE, MONDAY
from tests.reports.plans import FORMULA, HOSTILE, LINK, PARAMETERS, SCRIPT, TIMETABLE, solved

PLAN = [
    "Time-distance diagram",
    "In short",
    "Passenger timetable",
    "Platform occupation",
    "Waits and journeys",
    "Network",
]


def rule(kind, subject):
    return SimpleNamespace(kind=kind, text=f"{kind} at {SCRIPT}", document=lambda: {"rule": kind, **subject})


def results():
    tried = (Step(1, 9, "1–9", False, "a bound", 0.1), Step(10, 10, "10", True, "the solver", 0.2))
    costs = [{"delay-limit": 0, "sliding-window": 4}, {"delay-limit": 3, "sliding-window": 2}]
    compromises = tuple(Compromise(cost, sum(cost.values()), TIMETABLE) for cost in costs)
    points = tuple(
        GridPoint(replace(PARAMETERS, slow=n, time_window=11 - n), Status.FEASIBLE, "") for n in (1, 2)
    )
    conflict = (
        rule("service", {"from": 1, "to": 3, "window": 0}),
        rule("running-time", {"from": 1, "to": 2}),
        rule("capacity", {"station": 2}),
    )
    about = {"network": HOSTILE, "status": Status.INFEASIBLE}
    return {
        "minimize": solved(HOSTILE, MinimizeResult, quantity="window", value=10, bound=10, steps=tried),
        "tradeoff": solved(
            HOSTILE,
            TradeoffResult,
            preferences=Preferences(PARAMETERS, {"delay-limit": 1, "sliding-window": 1}),
            costs=costs[0],
            frontier=compromises,
        ),
        "sweep": SweepResult(
            **about, axes={"slow": [1, 2], "time_window": [9, 10]}, points=points, frontier=points
        ),
        "explain": TimetableExplanation(
            **about, parameters={}, conflict=conflict, repairs=(Repair(f"Enlarge {LINK}"),)
        ),
        "no plan": replace(solved(HOSTILE), timetable=None, status=Status.INFEASIBLE, causes=(SCRIPT,)),
        "map": from_gtfs(EXAMPLE, MONDAY),
    }


def shared_figures():
    axis = TimeAxis.calendar(datetime(2026, 3, 2), unit=60)
    chart = gantt([Bar(SCRIPT, 0, 900, LINK, FORMULA)], axis, shaded=[Bar(SCRIPT, 900, 1000, "closed")])
    levels = occupation(steps([(0, 900)]), axis, capacity=2, counting=LINK, caption=SCRIPT)
    return render(replace(solved(), notes=(SCRIPT,)), [Section(LINK, [chart, levels]), Section("Empty", [])])


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    for name, result in results().items():
        result.presented(Presentation("06:00")).write(folder / f"{name}.html")
    (folder / "shared.html").write_bytes(shared_figures())
    return {file.stem: file for file in folder.iterdir()}


@pytest.fixture(scope="module")
def pages(files):
    return dict(zip(files, visit_all(files.values()), strict=True))


def figures(file):
    return [
        json.loads(data)
        for data in re.findall('<script type="application/json">(.*?)</script>', file.read_text())
    ]


def test_every_figure_keeps_to_plotlys_schema(files):
    for file in files.values():
        assert all(go.Figure(figure).data for figure in figures(file))


@pytest.mark.system
def test_each_page_has_its_sections_and_draws_every_figure(pages, files):
    assert {name: page.headings for name, page in pages.items()} == {
        "minimize": [*PLAN, "Values tried"],
        "tradeoff": ["Frontier", *PLAN],
        "sweep": ["Frontier", "Every point", "Network"],
        "explain": ["Why there is no plan", "Repairs", "The rules that clash", "Stations"],
        "no plan": ["Why there is no timetable", "Network"],
        "map": ["Network"],
        "shared": [LINK],
    }
    assert all(page.figures == len(figures(files[name])) > 0 for name, page in pages.items())


@pytest.mark.system
def test_names_stay_text_in_the_page_and_in_its_figures(pages):
    for name in pages.keys() - {"map"}:
        assert {SCRIPT, FORMULA, LINK} <= set(pages[name].labels), name
        assert SCRIPT in pages[name].text


@pytest.mark.system
def test_clock_times_do_not_depend_on_the_readers_time_zone(pages):
    assert "06:00" in pages["minimize"].labels


def test_the_conflict_is_marked_on_the_network(files):
    [figure] = figures(files["explain"])
    [marked] = [trace for trace in figure["data"] if trace.get("name") == "conflict"]
    stations = figure["data"][-1]
    assert marked["x"] == [*stations["x"][:2], None]
    assert stations["marker"]["line"]["color"].index(marked["line"]["color"]) == 1
