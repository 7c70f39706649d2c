"""The commands, their files, and result documents that were tampered with."""

import csv
import json
from datetime import datetime, time

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railsat import InputError, Status, yard
from tests.support import SHARED, needs_shared, railsat, railsat_json
from tests.yard.builders import EXAMPLE, edited_example


@pytest.fixture(scope="module")
def result():
    return yard.solve(EXAMPLE)


def test_solve_then_check(tmp_path):
    saved = tmp_path / "plan.json"
    document = railsat_json("yard", "solve", EXAMPLE, "-o", saved)
    assert (document["status"], document["value"], document["peaks"]["Formation"]) == ("optimal", 4, 4)
    first = {
        "direction": "arrival",
        "train": "701",
        "day": "2025-03-03",
        "order": 1,
        "start": "2025-03-03T06:20",
    }
    assert document["tasks"][0] == first
    assert railsat_json("yard", "check", EXAMPLE, saved)["violations"] == []
    tighter = railsat_json("yard", "check", EXAMPLE, saved, "--tracks", "formation=3", code=1)
    assert {violation["rule"] for violation in tighter["violations"]} == {"tracks"}


def test_explain_writes_its_page(tmp_path):
    done = railsat("yard", "explain", EXAMPLE, "--tracks", "Reception=0", "-o", tmp_path / "why.html")
    assert done.returncode == 1
    assert "--tracks Reception=1" in done.stdout
    assert "Reception has 0 tracks" in (tmp_path / "why.html").read_text()


@pytest.mark.parametrize(("tracks", "message"), [("Bowl=3", "no yard Bowl"), ("12", "like WPY_FOR=12")])
def test_bad_tracks(tracks, message):
    done = railsat("yard", "solve", EXAMPLE, "--tracks", tracks)
    assert (done.returncode, message in done.stderr) == (2, True)


def test_the_operators_sheet(result, tmp_path):
    result.write(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Taches machine", "All tasks", "Occupation", "Peaks"]
    headings, *rows = book["Taches machine"].values
    assert headings == ("Id tâche", "Type de tâche", "Jour", "Heure début", "Durée", "Sillon")
    assert len(rows) == 7 + 2 * 6
    assert rows[0][:3] + rows[0][4:] == ("DEB_701_03/03/2025", "DEB", datetime(2025, 3, 3), 20, "701")
    assert isinstance(rows[0][3], time)
    assert max(row[3] for row in list(book["Occupation"].values)[1:]) == 4


def test_names_stay_text(tmp_path):
    names = "=SUM(1),03/03/2025,01:00\n<script>alert(1)</script>,03/03/2025,02:00\n703,"
    result = yard.solve(edited_example(tmp_path, arrivals=("703,", names)))
    for suffix in ("xlsx", "csv", "html"):
        result.write(tmp_path / f"plan.{suffix}")
    cells = [cell for page in openpyxl.load_workbook(tmp_path / "plan.xlsx") for row in page for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=SUM(1)"} == {"s"}
    assert "'=SUM(1)" in [row[1] for row in csv.reader((tmp_path / "plan.csv").read_text().splitlines())]
    page = (tmp_path / "plan.html").read_text()
    assert "<script>alert" not in page
    assert "&lt;script&gt;alert" in page
    assert "DEB: every Monday 12:00 to 14:00" in page


def checked(text, folder):
    (folder / "plan.json").write_text(text)
    return yard.check(EXAMPLE, folder / "plan.json")


def test_a_false_value_is_caught(result, tmp_path):
    verdict = checked(json.dumps(result.document() | {"value": 3}), tmp_path)
    assert [violation.rule for violation in verdict.violations] == ["value"]


@given(st.data())
def test_a_truncated_document(result, tmp_path_factory, data):
    text = result.json()
    with pytest.raises(InputError, match=r"plan\.json"):
        checked(text[: data.draw(st.integers(0, len(text) - 1))], tmp_path_factory.getbasetemp())


JUNK = (
    st.none()
    | st.booleans()
    | st.integers()
    | st.text(max_size=5)
    | st.sampled_from([[], {}, [1], {"x": []}])
)


@given(st.data())
def test_an_edited_task_never_passes(result, tmp_path_factory, data):
    document = json.loads(result.json())
    task = data.draw(st.sampled_from(document["tasks"]))
    key = data.draw(st.sampled_from(sorted(task)))
    task[key] = data.draw(JUNK.filter(lambda junk: junk != task[key]) | st.just("2025-03-04T23:59"))
    try:
        assert checked(json.dumps(document), tmp_path_factory.getbasetemp()).status is Status.INFEASIBLE
    except InputError as error:
        assert "entry" in str(error)


@given(
    st.sampled_from(["parameters", "peaks", "missed", "tasks", "step", "tracks", "soft", "formation_from"]),
    JUNK,
)
def test_any_other_edit_gets_a_verdict_or_a_message(result, tmp_path_factory, key, junk):
    document = json.loads(result.json())
    (document["parameters"] if key in document["parameters"] else document)[key] = junk
    try:
        assert checked(json.dumps(document), tmp_path_factory.getbasetemp()).text()
    except InputError as error:
        assert "plan.json" in str(error)


@needs_shared
@pytest.mark.parametrize("width", [80, 120])
def test_a_week_is_summarised(width):
    result = yard.solve(SHARED / "yard" / "instance_WPY_realiste_jalon2.xlsx")
    lines = result.brief(width).splitlines()
    assert len(lines) <= 60
    assert max(map(len, lines)) <= width
    assert {"Peaks", "Day by day", "The tightest connections"} <= set(lines)
    verdict = "needs 13 tracks; no plan uses fewer, if tasks start on a grid of 15 minutes (--step)."
    assert " ".join(lines).endswith(f"OPTIMAL: WPY_FOR {verdict}")
