"""No output of a command replaces, or is written into, anything that the command reads."""

import shutil

import click
import pytest

from railsat.cli.main import _run, commands
from railsat.cli.paths import FILE, OUTPUT
from tests.support import MAPS

SOLVE = "timetable solve cycle.txt --slow 1 --time-slot 30 --time-window 12 --travel-duration 12"
FROM_GTFS = "timetable from-gtfs feed --date 2026-03-02"


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(folder := shutil.copytree(MAPS, tmp_path / "desk"))
    assert _run([*SOLVE.split(), "-o", "plan.json"]) == 0
    (folder / "link.json").symlink_to("plan.json")
    (folder / "twin.json").hardlink_to(folder / "plan.json")
    (folder / "into.txt").symlink_to("feed/new.txt")
    (folder / "feed/agency.txt").rename(folder / "agency.txt")
    (folder / "feed/agency.txt").symlink_to("../agency.txt")
    shutil.copy(folder / "plan.json", folder / "plan.cnf")
    shutil.make_archive("feed", "zip", "feed")
    return folder


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        f"{FROM_GTFS} -o feed/stops.txt",
        f"{FROM_GTFS} -o feed/shapes.txt",
        f"{FROM_GTFS} -o yard/../feed/stops.txt",
        f"{FROM_GTFS} -o into.txt",
        f"{FROM_GTFS} -o agency.txt",
        "timetable solve cycle.txt --parameters plan.json -o plan.json",
        "timetable solve cycle.txt --parameters plan.json -o link.json",
        "timetable solve cycle.txt --parameters plan.json -o twin.json",
        "timetable export cycle.txt --parameters plan.cnf -o plan.cnf",
        "timetable check cycle.txt plan.json -o plan.json",
        "timetable sweep cycle.txt --parameters plan.json --journal new.json -o new.json",
        "timetable sweep cycle.txt --parameters plan.json --journal plan.json",
        f"{SOLVE} --like feed.zip -o feed.zip",
        f"{SOLVE} --like feed -o feed/stop_times.csv",
        "yard check yard plan.json -o yard/tasks.json",
        "yard solve yard -o yard/tasks.csv",
        "rotation solve feed --date 2026-03-02 -o feed/trips.csv",
        "periodic repair netzgrafik.json --write-back netzgrafik.json",
        "periodic repair netzgrafik.json --write-back new.json -o new.json",
        "periodic repair netzgrafik.json --infrastructure shuttle.toml --write-back shuttle.toml",
    ],
)
def test_it_is_refused_and_nothing_changes(desk, command, capsys):
    before = contents(desk)
    assert _run(command.split()) == 2
    message = capsys.readouterr().err
    assert "an input of the command" in message or "Give each its own file" in message
    assert contents(desk) == before


def test_an_output_beside_its_inputs_is_written(desk):
    assert _run([*FROM_GTFS.split(), "-o", "feed.txt", "-o", "plan.json"]) == 0


def parameters_of(command):
    yield from command.params
    for member in getattr(command, "commands", {}).values():
        yield from parameters_of(member)


def test_the_guard_knows_every_path_of_every_problem():
    problems = [commands.get_command(None, name) for name in commands.list_commands(None)]
    groups = [problem for problem in problems if isinstance(problem, click.Group)]
    kinds = [
        each.type for group in groups for each in parameters_of(group) if isinstance(each.type, click.Path)
    ]
    assert kinds and all(kind is FILE or kind is OUTPUT for kind in kinds)
