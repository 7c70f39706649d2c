"""Staffed plans: known answers, the checker, the explanations, the operator's tables and bad rosters."""

import json
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from encoding.yard import staff_attempts
from railsat import InputError, Limits, Status, yard
from railway.yard.checker import violations
from railway.yard.clock import DAY, HOUR
from railway.yard.instance import Connection, Cycle, Roster
from tests.support import SHARED, needs_shared, railsat, railsat_json
from tests.yard import builders
from tests.yard.builders import ARRIVAL, DEPARTURE, EXAMPLE, edited_example, train

STAFF = yard.Options(staff=True)
ONE_JOB = Limits(jobs=1)


@pytest.fixture(scope="module")
def result():
    return yard.solve(EXAMPLE, STAFF, limits=ONE_JOB)


@needs_shared
@pytest.mark.parametrize(("name", "shifts"), [("mini_instance", 3), ("instance_WPY_simple", 27)])
def test_the_shifts_of_woippy(name, shifts):
    result = yard.solve(SHARED / "yard" / f"{name}.xlsx", STAFF, limits=ONE_JOB)
    assert (result.status, result.value, result.bound, result.notes) == (Status.OPTIMAL, shifts, shifts, ())


def test_solve_then_check(tmp_path):
    saved = tmp_path / "plan.json"
    document = railsat_json("yard", "solve", EXAMPLE, "--staff", "-o", saved)
    assert (document["objective"], document["value"], len(document["shifts"])) == ("shifts", 8, 8)
    assert document["shifts"][0].keys() == {"roster", "start", "end"}
    assert {task["shift"] for task in document["tasks"]} == set(range(8))
    assert railsat_json("yard", "check", EXAMPLE, saved)["violations"] == []
    fewer = railsat_json("yard", "check", EXAMPLE, saved, "--agents", "yard crew=0", code=1)
    assert {violation["rule"] for violation in fewer["violations"]} == {"roster"}


def test_annealing_and_the_workload_bound_alone_settle_the_example(monkeypatch):
    every = staff_attempts.staff_attempts

    def without_clauses(case, ranked):
        return [
            attempt for attempt in every(case, ranked=ranked) if attempt.name not in ("cores", "any plan")
        ]

    monkeypatch.setattr(staff_attempts, "staff_attempts", without_clauses)
    result = yard.solve(EXAMPLE, STAFF, limits=Limits(time_limit=200, jobs=1))
    assert (result.status, result.value, result.peaks["Formation"]) == (Status.OPTIMAL, 8, 4)


def test_a_plan_without_shifts_fails_a_staffed_check():
    assert {v.rule for v in yard.check(EXAMPLE, yard.solve(EXAMPLE), STAFF).violations} == {"staff"}


@pytest.mark.parametrize(
    ("change", "rule", "text"),
    [
        (lambda s: s._replace(start=s.start + DAY, end=s.end + DAY), "staff", "does not fit in"),
        (lambda s: s._replace(start=s.start - HOUR), "roster", "none of its cycles"),
        (lambda s: s._replace(start=s.start + 6 * DAY, end=s.end + 6 * DAY), "roster", "starts on a Sunday"),
        (
            lambda s: s._replace(roster="Yard crew" if s.roster == "Hump crew" else "Hump crew"),
            "staff",
            "not know",
        ),
    ],
)
def test_the_checker_sees_a_changed_shift(result, change, rule, text):
    plan = replace(result.plan, shifts=(change(result.plan.shifts[0]), *result.plan.shifts[1:]))
    assert any(v.rule == rule and text in v.text for v in violations(result.instance, STAFF, plan))


def test_the_checker_sees_two_tasks_at_once(result):
    plan = result.plan
    one, other = (
        key for key in plan.starts if key[1].name == "inspection" and key[0].number in ("703", "705")
    )
    both = replace(
        plan,
        starts={**plan.starts, other: plan.starts[one]},
        shift_of={**plan.shift_of, other: plan.shift_of[one]},
    )
    assert any(v.rule == "staff" and "at once" in v.text for v in violations(result.instance, STAFF, both))


@pytest.mark.parametrize(
    ("key", "edit", "message"),
    [("tasks", {"shift": 8}, "no entry at index 8"), ("tasks", {"shift": -1}, "index -1"),
     ("shifts", {"roster": "Night"}, "no roster Night"), ("shifts", {"end": "late"}, '"end" must be')],
)  # fmt: skip
def test_an_edited_document_is_refused(result, tmp_path, key, edit, message):
    document = result.document()
    document[key][0] |= edit
    (tmp_path / "plan.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=message):
        yard.check(EXAMPLE, tmp_path / "plan.json")


def test_the_operators_tables_and_the_page(result, tmp_path):
    result.write(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    headings, *rows = book["Taches humaines"].values
    assert " ".join(headings) == "Id JS Ordre T Type T Sillon Début T Fin T Durée T Lieu T Roulement"
    assert (len(rows), len({row[0] for row in rows})) == (len(result.plan.starts), 8)
    assert rows[0][:4] == ("Hump crew_1_03/03/2025", 1, "inspection", "701#03/03/2025#A")
    assert all(isinstance(row[4], datetime) and (row[5] - row[4]).seconds == 60 * row[6] for row in rows)
    corner, *counts = book["JS activées"].values
    assert corner == ("Nb de JS activées", "03/03/2025", "04/03/2025", "Total")
    assert (counts[-1][0], counts[-1][-1], sum(row[-1] for row in counts[:-1])) == ("Total", 8, 8)
    result.write(tmp_path / "plan.html")
    assert "The work of each shift" in (tmp_path / "plan.html").read_text()


def two_waves():
    """One shift can hump both trains only if the first one's wagons then wait for the second's track."""
    a, b = train(ARRIVAL, "A", 0), train(ARRIVAL, "B", 0)
    x, y = train(DEPARTURE, "X", 20 * HOUR), train(DEPARTURE, "Y", 44 * HOUR)
    instance = builders.yard([a, b, x, y], [Connection(a, x, ("w",)), Connection(b, y, ("w",))])
    days = tuple(range(7))
    humpers = Roster("humpers", days, 1, (Cycle(0, 8 * HOUR),), ("R",))
    return replace(
        instance, rosters=(humpers, Roster("formers", days, 1, (Cycle(8 * HOUR, 8 * HOUR),), ("F", "D")))
    )


def test_tracks_trade_against_shifts(tmp_path):
    frontier = yard.tradeoff(two_waves())
    assert (frontier.status, frontier.pairs) == (Status.OPTIMAL, [(1, 4), (2, 2)])
    assert yard.check(two_waves(), frontier).violations == ()
    assert all(yard.check(two_waves(), point).violations == () for point in frontier.points)
    document = frontier.document()
    document["frontier"][1]["costs"]["tracks"] = 1
    (tmp_path / "pairs.json").write_text(json.dumps(document))
    assert [v.rule for v in yard.check(two_waves(), tmp_path / "pairs.json").violations] == ["value"]


def test_too_few_agents_are_counted_out():
    why = yard.explain(EXAMPLE, replace(STAFF, agents={"Hump crew": 1}))
    assert (why.status, why.minimal) == (Status.INFEASIBLE, True)
    assert "Hump crew must start at most 1 shift a day." in [rule.text for rule in why.conflict]
    assert "Hump crew (1 a day)" in why.summary[0]
    agents = why.repairs[0].change["parameters"]["agents"]
    assert yard.solve(EXAMPLE, replace(STAFF, agents=agents)).status is Status.OPTIMAL
    assert yard.solve(EXAMPLE, replace(STAFF, agents={"Hump crew": agents["Hump crew"] - 1})).plan is None


def test_a_roster_must_work_one_more_day(tmp_path):
    why = yard.explain(edited_example(tmp_path, rosters=("Yard crew,1;2;", "Yard crew,2;")), STAFF)
    assert why.minimal
    assert why.repairs[0].text == "Let Yard crew also work on Monday."


@pytest.mark.parametrize(
    ("sheet", "old", "new", "message"),
    [
        (
            "rosters",
            "Formation;Departure",
            "Formation;Bowl",
            r"rosters.csv, row 3, cell E3 .* Formation or Departure",
        ),
        ("rosters", "1;2;3;4;5,", "1;2;8,", r"cell B4 .* Sunday as 7"),
        ("rosters", "09:00-17:00", "09:00", r"cell D4 .* hours like"),
        ("rosters", "Relief", "Yard crew", r"row 4, .* already the name"),
        ("tasks", "120,Formation", "500,Formation", r"tasks.csv, row 6, cell D6 .* 'coupling' fits no shift"),
    ],
)
def test_a_mistake_in_the_rosters_matters_only_with_staff(tmp_path, sheet, old, new, message):
    instance = yard.read(edited_example(tmp_path, **{sheet: (old, new)}))
    assert yard.solve(instance).status in (Status.OPTIMAL, Status.INFEASIBLE)
    with pytest.raises(InputError, match=message):
        yard.solve(instance, STAFF)


def test_staff_needs_its_sheet(tmp_path):
    folder = edited_example(tmp_path)
    (folder / "rosters.csv").unlink()
    done = railsat("yard", "solve", folder, "--staff")
    assert (done.returncode, "'Roulements agents' or 'Rosters' is missing" in done.stderr) == (2, True)
