"""The documents and journals of each release are still read whole, and its commands still work."""

import json
import shutil
from pathlib import Path

import pytest

import railsat
from railsat import InputError, Status
from railsat.cli.main import _run

HERE = Path(__file__).parent
COMMANDS = {
    f"{listing.parent.name}/{name}": command.split()
    for listing in sorted(HERE.glob("*/commands.txt"))
    for name, command in (line.split(": ") for line in listing.read_text().splitlines() if line[0] != "#")
}
DOCUMENTS = {name: json.loads((HERE / f"{name}.json").read_text()) for name in COMMANDS}
PLAN_KEYS = ("trains", "tasks", "paths", "chosen", "frontier", "times", "runs")
WITH_A_PLAN = [name for name in COMMANDS if "stability" not in name and DOCUMENTS[name].keys() & PLAN_KEYS]
SEARCHES = ["timetable-window", "timetable-trains", "timetable-maxsat", "yard-solve", "rotation-solve"]
MAXIMISED = ["c2714fe/junction-solve", "c2714fe/junction-packing"]


def check(name, folder, **changes):
    (path := folder / "edited.json").write_text(json.dumps(DOCUMENTS[name] | changes))
    source = next(word for word in COMMANDS[name] if word.startswith("inputs/"))
    return getattr(railsat, DOCUMENTS[name]["problem"]).check((HERE / name).parent / source, path)


@pytest.mark.parametrize("name", WITH_A_PLAN)
def test_a_plan_passes_the_check_and_its_last_entry_is_read(name, tmp_path):
    checked, document = check(name, tmp_path), DOCUMENTS[name]
    assert checked.status is Status.FEASIBLE
    if document["problem"] != "junction" and "axes" not in document:
        stated = {key: value for key, value in document["parameters"].items() if key != "sequential"}
        assert checked.parameters.items() >= stated.items()
    for key in document.keys() & PLAN_KEYS:
        with pytest.raises(InputError):
            check(name, tmp_path, **{key: [*document[key][:-1], "damaged"]})


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_takes_its_old_parameters_and_gives_the_same_keys_and_verdict(
    name, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(shutil.copytree((HERE / name).parent, tmp_path / "released"))
    _run([*COMMANDS[name], "--parameters", f"{Path(name).name}.json", "--json", "--jobs", "1"])
    printed, released = capsys.readouterr(), DOCUMENTS[name]
    assert printed.err == ""
    today = json.loads(printed.out)
    assert released.keys() - {"notes"} <= today.keys()
    assert released["parameters"].keys() <= today["parameters"].keys()
    for key in {"status", "value", "bound", "total"} & released.keys():
        assert today[key] == released[key]
    if "--journal" in COMMANDS[name]:
        saved = {point["status"] for point in today["points"] if point["how"] == "the journal"}
        assert saved == {"feasible"}


@pytest.mark.parametrize("name", [*(f"c2714fe/{name}" for name in SEARCHES), *MAXIMISED])
def test_a_document_that_contradicts_itself_is_refused(name, tmp_path):
    value, better = DOCUMENTS[name]["value"], 1 if name in MAXIMISED else -1
    for changes, reason in [
        ({"bound": value + better}, "is not its value"),
        ({"bound": value - better}, "says that no plan has"),
        ({"bound": value - better, "status": "feasible"}, "says that no plan has"),
        ({"status": "infeasible"}, "but it holds a plan"),
        ({"status": "unknown"}, "but it holds a plan"),
        ({"status": "splendid"}, "must be"),
        ({"bound": "low"}, "must be a number"),
    ]:
        with pytest.raises(InputError, match=rf"edited\.json: .*{reason}"):
            check(name, tmp_path, **changes)
    assert check(name, tmp_path, bound=value + better, status="feasible").status is Status.FEASIBLE
    (wrong,) = check(name, tmp_path, value=value + better, bound=value + better).violations
    assert str(value + better) in wrong.text


def test_the_claims_that_only_one_problem_makes_are_checked(tmp_path):
    bounds, frontier = (
        DOCUMENTS["c2714fe/junction-solve"]["bounds"],
        DOCUMENTS["c2714fe/timetable-tradeoff"]["frontier"],
    )
    with pytest.raises(InputError, match='"bounds" for "timetable"'):
        check("c2714fe/junction-solve", tmp_path, bounds=bounds | {"timetable": 9})
    cheaper = [*frontier[:-1], frontier[-1] | {"costs": {"delay-limit": 0, "sliding-window": 0}}]
    (wrong,) = check("c2714fe/timetable-tradeoff", tmp_path, frontier=cheaper).violations
    assert wrong.text.startswith(f"Point {len(frontier)}")
