import json
import os
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack, closing

import psutil
import pytest

from optimizer.processes.cluster import Cluster, WrongRelease
from railsat import InputError, Limits, Status, timetable
from railsat.timetable.journal import Journal
from railway.timetable.grid import parse_values
from railway.timetable.reader import parse_map
from tests.support import MAPS, RAILSAT, ROOT, eventually, railsat, railsat_json
from tests.timetable.cases import CYCLE, LINE, options
from tests.timetable.textbook import feasible

SMALL = {
    "slow": [0, 1, 2],
    "fast": [0, 1],
    "time_slot": 16,
    "time_window": [3, 6, 7, 16],
    "travel_duration": [3, 5],
}
LONG = {"slow": "1..3", "fast": "0,1", "time_slot": 40, "time_window": "13..16", "travel_duration": 8}


def verdicts(document):
    return [(point["parameters"], point["status"]) for point in document["points"]]


def lines(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


def test_every_point_is_right_whether_solved_or_implied():
    result = timetable.sweep(LINE, SMALL)
    assert result.status is Status.OPTIMAL
    assert any(point.how == "implication" for point in result.points)
    for point in result.points:
        if point.parameters.window == 16:
            assert point.verdict == "no window"
        else:
            assert (point.status is Status.FEASIBLE) == feasible(LINE, point.parameters)

    def costs(point):
        return (point.parameters.trains, point.parameters.fast), *point.costs[1:]

    working = {costs(point) for point in result.points if point.timetable}
    efficient = {
        mine
        for mine in working
        if not any(o != mine and all(a <= b for a, b in zip(o, mine, strict=True)) for o in working)
    }
    assert {costs(point) for point in result.frontier} == efficient


def test_a_longer_window_is_not_taken_for_an_easier_one():
    grid = {"slow": 1, "time_slot": 60, "time_wait": 3, "time_window": range(11, 20), "travel_duration": 12}
    assert [p.parameters.window for p in timetable.sweep(CYCLE, grid).points if p.timetable] == [
        12,
        15,
        16,
        17,
        18,
    ]


def test_values():
    assert parse_values("slow", "1, 4..6,10..20:5") == [1, 4, 5, 6, 10, 15, 20]
    assert parse_values("delay_limit", "none,50") == [None, 50]
    for text in ("", "5..1", "1..5:0", "x", "1.5"):
        with pytest.raises(InputError, match="--slow: cannot read"):
            parse_values("slow", text)
    with pytest.raises(InputError, match="5,000 points"):
        timetable.sweep(LINE, {**SMALL, "time_window": parse_values("time_window", "1..999999999")})


def test_a_killed_sweep_resumes(tmp_path):
    journal = tmp_path / "journal.jsonl"
    command = ["timetable", "sweep", MAPS / "slow-fast.txt", *options(LONG), "--jobs", "1"]
    with subprocess.Popen([*RAILSAT, *command, "--journal", journal], stdout=subprocess.DEVNULL) as run:
        eventually(lambda: lines(journal) >= 4)
        run.kill()
    saved = lines(journal) - 1
    journal.write_bytes(journal.read_bytes() + b'{"point":{"par')
    resumed = railsat_json(*command, "--journal", journal)
    assert sum(point["how"] == "the journal" for point in resumed["points"]) == saved
    assert verdicts(resumed) == verdicts(railsat_json(*command))


def test_by_default_the_journal_lasts_until_the_sweep_is_complete(cache):
    assert timetable.sweep(LINE, SMALL, limits=Limits(time_limit=1e-6)).status is Status.UNKNOWN
    assert list(cache.rglob("*.jsonl"))
    timetable.sweep(LINE, SMALL)
    assert not list(cache.rglob("*.jsonl"))


def test_a_journal_that_is_edited_or_of_another_map_gives_no_verdict(tmp_path):
    timetable.sweep(LINE, SMALL, journal=(journal := tmp_path / "journal.jsonl"))
    with pytest.raises(InputError, match="not the journal of a sweep of this map"):
        timetable.sweep(CYCLE, SMALL, journal=journal)
    journal.write_text(journal.read_text().replace('"feasible"', '"infeasible"', 1))
    with pytest.raises(InputError, match=r"line \d+: it was edited"):
        timetable.sweep(LINE, SMALL, journal=journal)


def test_after_an_upgrade_saved_plans_count_and_refutations_do_not(tmp_path, cache):
    """The upgrade is a copy of the code that differs by one line, under the same version."""
    for package in ("optimizer", "railway", "encoding", "reports", "verifier", "railsat"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("*.kernel"))
    with (tmp_path / "encoding/timetable/bounds/counting.py").open("a") as file:
        file.write("# A mended bound.\n")
    grid = {"slow": 1, "time_slot": 30, "time_window": "3,12", "travel_duration": 12}
    command = ["timetable", "sweep", MAPS / "cycle.txt", *options(grid), "--json"]

    def from_the_journal(*more, code=ROOT):
        points = json.loads(railsat(*command, *more, cwd=code).stdout)["points"]
        assert [point["status"] for point in points] == ["infeasible", "feasible"]
        return [point["how"] == "the journal" for point in points]

    kept = ["--journal", journal := tmp_path / "journal.jsonl"]
    assert from_the_journal(*kept) == [False, False]
    assert from_the_journal(*kept) == [True, True]
    railsat(*command, "--time-limit", 1e-6)
    shutil.copy(journal, next(cache.rglob("*.jsonl")))
    assert from_the_journal(code=tmp_path) == [False, True]
    assert from_the_journal(*kept, code=tmp_path) == [False, True]
    assert from_the_journal(*kept, code=tmp_path) == [True, True]


def environment_with(folder, source):
    """That of a machine on which `railsat` holds this source."""
    (folder / "railsat").mkdir(parents=True)
    (folder / "railsat/__init__.py").touch()
    (folder / "railsat/installation.py").write_text(source)
    for package in ("optimizer", "railway"):
        (folder / f"{package}.py").write_text("raise ImportError('not installed')")
    return {**os.environ, "PYTHONPATH": str(folder)}


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler on loopback, which lacks railsat: its address, and a function that starts a worker."""
    with ExitStack() as stack:

        def start(*arguments, env=None):
            local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            command = [sys.executable, "-m", "dask", *arguments, *local]
            process = psutil.Popen(command, env=env, cwd=tmp_path, **quiet)
            stack.callback(process.wait)
            stack.callback(lambda: process.poll() is None and process.kill())
            return process

        card, bare = tmp_path / "scheduler.json", environment_with(tmp_path / "bare", "raise ImportError")
        start("scheduler", "--port", "0", "--scheduler-file", card, env=bare)
        eventually(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        yield address, lambda env=None: start("worker", address, "--nthreads", "1", "--no-nanny", env=env)


@pytest.mark.system
@pytest.mark.parametrize(
    ("source", "named"),
    [("def release(): return 'railsat 0.0.1'", "has railsat 0.0.1"), ("raise ImportError", "or none")],
)
def test_a_worker_of_another_release_is_refused_when_it_joins_and_on_connecting(
    cluster, tmp_path, source, named
):
    (address, start_worker), journal = cluster, tmp_path / "journal.jsonl"
    command = ["timetable", "sweep", MAPS / "slow-fast.txt", *options(LONG), "--scheduler", address]
    with subprocess.Popen(
        [*RAILSAT, *command, "--journal", journal], stderr=subprocess.PIPE, text=True
    ) as run:
        eventually(journal.exists)
        worker = start_worker(environment_with(tmp_path / "other", source))
        assert named in run.stderr.read()
    assert (run.returncode, lines(journal), worker.poll()) == (2, 1, None)
    late = Cluster(address, Limits().start(), "railsat.installation")
    with closing(late), pytest.raises(WrongRelease, match=named):
        late.require_same_release()


@pytest.mark.system
def test_a_cluster_finishes_though_a_worker_is_killed(cluster, tmp_path):
    (address, start_worker), journal = cluster, tmp_path / "journal.jsonl"
    workers = [start_worker(), start_worker()]
    command = ["timetable", "sweep", MAPS / "slow-fast.txt", *options(LONG), "--time-limit", "150"]
    with subprocess.Popen(
        [*RAILSAT, *command, "--scheduler", address, "--journal", journal], stdout=subprocess.DEVNULL
    ) as run:
        eventually(lambda: lines(journal) >= 2 and workers[0].children())
        workers[0].kill()
        done_by_then = lines(journal)
    assert run.returncode == 0
    assert lines(journal) > done_by_then
    from_the_cluster = railsat_json(*command, "--journal", journal)
    assert {point["how"] for point in from_the_cluster["points"]} <= {"the journal", "implication"}
    assert verdicts(from_the_cluster) == verdicts(railsat_json(*command))


def test_a_scheduler_that_does_not_answer():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        done = railsat(
            "timetable",
            "sweep",
            MAPS / "slow-fast.txt",
            *options(LONG),
            "--scheduler",
            address,
            "--time-limit",
            1,
        )
    assert done.returncode == 2
    assert "no Dask scheduler answers" in done.stderr


def test_turnarounds_are_swept_and_what_is_implied_is_true():
    grid = {
        "slow": 1,
        "time_slot": 20,
        "time_window": [9, 18],
        "travel_duration": 9,
        "turnaround": [None, 1, 4, 9],
    }
    network = parse_map("2:1\n1:1 3:1\n2:1")
    result = timetable.sweep(network, grid, limits=Limits(jobs=1))
    assert {(point.verdict, point.how == "implication") for point in result.points} >= {
        ("feasible", True),
        ("infeasible", False),
    }
    for point in result.points:
        assert (point.status is Status.FEASIBLE) == feasible(network, point.parameters)
    assert parse_values("turnaround", "none,5") == [None, 5]


@pytest.mark.parametrize("other", ["2=1\n1=1 3:1\n2:1", "2:1\nT 1:1 3:1\n2:1"])
def test_a_journal_does_not_serve_a_map_with_other_single_tracks_or_places_to_turn(tmp_path, other):
    Journal(tmp_path / "journal.jsonl", parse_map("2:1\n1:1 3:1\n2:1")).open()
    with pytest.raises(InputError, match="not the journal of a sweep of this map"):
        Journal(tmp_path / "journal.jsonl", parse_map(other)).open()
