"""Whatever goes wrong, no process is left behind, no file is half written, and no verdict is false."""

import json
import os
import resource
import shlex
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

import psutil
import pytest

from railsat.cli.main import _run
from railsat.timetable import Timetable, inputs
from tests.support import MAPS, RAILSAT, eventually, railsat

EASY = [
    "timetable",
    "solve",
    MAPS / "cycle.txt",
    *["--slow", "1", "--time-slot", "60", "--time-window", "12", "--travel-duration", "12"],
]
VALLEY = [
    MAPS / "valley.txt",
    *["--slow", "5", "--time-slot", "600", "--travel-duration", "35", "--open-end"],
]
# A plan comes at once, and the proof never does.
ENDLESS = ["timetable", "minimize", "window", *VALLEY, "--time-limit", "150"]
SIGNALS = [(signal.SIGINT, 130), (signal.SIGTERM, 143)]


@contextmanager
def started(*arguments, stdout=subprocess.PIPE, **options):
    """The command in a session of its own, which must be empty once it has ended."""
    command = [*RAILSAT, *map(str, arguments)]
    run = psutil.Popen(
        command, stdout=stdout, stderr=subprocess.PIPE, text=True, start_new_session=True, **options
    )
    try:
        yield run
        run.wait(60)
        eventually(lambda: not survivors(run.pid), seconds=10)
    finally:
        for process in survivors(run.pid):
            process.kill()


def survivors(session):
    def belongs(process):
        try:
            return os.getsid(process.pid) == session and process.status() != psutil.STATUS_ZOMBIE
        except (OSError, psutil.Error):
            return False

    return list(filter(belongs, psutil.process_iter()))


def has_worked(run, seconds):
    try:
        return sum(worker.cpu_times().user for worker in run.children()) > seconds
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize(("number", "code"), SIGNALS)
def test_a_signal_while_reading(tmp_path, number, code):
    os.mkfifo(pipe := tmp_path / "map.txt")
    with started(*EASY[:2], pipe, *EASY[3:], "-o", tmp_path / "plan.json") as run, pipe.open("w"):
        os.killpg(run.pid, number)
        assert run.communicate() == ("", "Interrupted.\n")
    assert run.returncode == code
    assert list(tmp_path.iterdir()) == [pipe]


@pytest.mark.parametrize(("number", "code"), SIGNALS)
def test_a_signal_while_searching_gives_the_best_plan_so_far(tmp_path, number, code):
    with started(*ENDLESS, "--json", "-o", saved := tmp_path / "plan.json") as run:
        eventually(lambda: has_worked(run, 1.5))
        os.killpg(run.pid, number)
        printed, complaints = run.communicate()
    document = json.loads(printed)
    assert (run.returncode, complaints) == (code, "")
    assert (document["status"], document["interrupted"]) == ("feasible", True)
    assert document["bound"] < document["value"]
    assert document == json.loads(saved.read_text())
    assert railsat("timetable", "check", VALLEY[0], saved).returncode == 0


@pytest.mark.parametrize(("number", "code"), SIGNALS)
def test_a_signal_while_writing_lets_the_files_be_finished(tmp_path, number, code):
    first, last = tmp_path / "first.json", tmp_path / "last.json"
    os.mkfifo(pipe := tmp_path / "slow.json")
    with started(*EASY, "-o", first, "-o", pipe, "-o", last) as run:
        eventually(first.exists)
        os.killpg(run.pid, number)
        assert pipe.read_text() == first.read_text()
        assert "FEASIBLE" in run.communicate()[0]
    assert run.returncode == code
    assert last.read_text() == first.read_text()


def test_no_worker_outlives_a_parent_that_is_killed():
    with started(*ENDLESS) as run:
        eventually(lambda: len(run.children()) > 1)
        run.kill()


def test_killed_workers_give_no_verdict():
    with started("timetable", "solve", *VALLEY, "--time-window", 30, "--json") as run:
        while run.poll() is None:
            for worker in survivors(run.pid):
                if worker.pid != run.pid:
                    with suppress(psutil.NoSuchProcess):
                        worker.kill()
        document = json.loads(run.communicate()[0])
    assert (run.returncode, document["status"]) == (3, "unknown")
    assert "was killed" in document["notes"][0]


def test_out_of_time_is_unknown():
    done = railsat("timetable", "solve", *VALLEY, "--time-window", 30, "--time-limit", 0.5)
    assert done.returncode == 3
    assert done.stdout.splitlines()[-1].startswith("UNKNOWN")
    done = railsat("timetable", "export", *VALLEY, "--time-window", 30, "--time-limit", 0.01)
    assert (done.returncode, done.stdout) == (3, "")


def test_a_full_disk_keeps_the_old_file_and_prints_the_result(tmp_path):
    (saved := tmp_path / "plan.json").write_text("old")
    done = railsat(
        *EASY, "-o", saved, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
    )
    assert done.returncode == 2
    assert f"{saved}: cannot be written" in done.stderr
    assert "FEASIBLE" in done.stdout
    assert (list(tmp_path.iterdir()), saved.read_text()) == ([saved], "old")


@pytest.mark.skipif(sys.platform != "linux", reason="it needs /dev/full")
def test_standard_output_on_a_full_disk():
    with open("/dev/full", "w") as full, started(*EASY, stdout=full) as run:  # noqa: PTH123
        assert run.communicate()[1] == "Error: standard output: cannot be written: No space left on device.\n"
    assert run.returncode == 2


@pytest.mark.skipif(sys.platform != "linux", reason="it needs /dev/full")
@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-"])
@pytest.mark.parametrize(
    ("more", "code"), [([], 0), (["--time-window", "3"], 1), (["--slow", "-1"], 2), (["--unheard-of"], 2)]
)
def test_standard_error_that_is_full_or_closed_changes_no_exit_code(redirection, more, code):
    command = shlex.join(map(str, [*RAILSAT, *EASY, *more]))
    assert (
        subprocess.run(f"{command} {redirection}", shell=True, stdout=subprocess.DEVNULL).returncode == code
    )


def test_without_a_working_compiler_a_search_goes_on_and_compile_says_so(tmp_path):
    (tmp_path / "numba.py").write_text("raise RuntimeError('built for another numpy')")
    broken = {**os.environ, "PYTHONPATH": str(tmp_path)}
    done = railsat(*ENDLESS, "--time-limit", 2, "--json", env=broken)
    assert done.returncode == 0
    assert "could not be started (RuntimeError: built for" in json.loads(done.stdout)["notes"][0]
    done = railsat("compile", env=broken)
    assert (done.returncode, done.stdout) == (2, "")


@pytest.mark.system
def test_compile_says_if_it_cannot_save(tmp_path):
    (tmp_path / "file").touch()
    done = railsat("compile", env={**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "file")})
    assert (done.returncode, done.stdout) == (2, "")
    assert "could not be saved" in done.stderr


def test_millions_of_missed_windows_are_counted_within_a_cap_on_memory(tmp_path):
    def capped():
        resource.setrlimit(resource.RLIMIT_DATA, (200 * 2**20,) * 2)

    neighbours = (" ".join(f"{other}:2" for other in (n - 1, n + 1) if 0 < other <= 60) for n in range(1, 61))
    (line := tmp_path / "line.txt").write_text("\n".join(neighbours))
    asked = {"slow": 1, "time_slot": 1_800, "time_window": 30, "travel_duration": 100, "sliding": True}
    plan = {"parameters": asked, "trains": [{"type": "slow", "positions": [1] * 1_800}]}
    (saved := tmp_path / "plan.json").write_text(json.dumps({"format": 1, "problem": "timetable", **plan}))
    done = railsat("timetable", "check", line, saved, preexec_fn=capped)
    assert done.stdout.endswith(f"INFEASIBLE: the plan breaks {60 * 59 * (59 + 1_615):,} rules.\n")


@pytest.mark.parametrize("target", ["absent/plan.json", "folder.json", "file/plan.json"])
def test_an_unwritable_path_is_refused_before_the_search(tmp_path, target):
    (tmp_path / "folder.json").mkdir()
    (tmp_path / "file").touch()
    done = railsat(*ENDLESS, "-o", tmp_path / target)
    assert (done.returncode, done.stdout) == (2, "")
    assert target in done.stderr


def test_a_closed_pipe_is_no_verdict_and_the_files_are_written(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    with started(*EASY, "-o", saved := tmp_path / "plan.json", stdout=writer) as run:
        assert run.communicate()[1] == ""
    os.close(writer)
    assert run.returncode == 141
    assert json.loads(saved.read_text())["status"] == "feasible"


def test_a_plan_that_fails_the_checker_never_leaves_the_program(monkeypatch, capsys, tmp_path):
    check = inputs.violations
    monkeypatch.setattr(
        inputs, "violations", lambda network, plan: check(network, Timetable(plan.parameters, ()))
    )
    assert _run([*map(str, EASY), "-o", str(tmp_path / "plan.json")]) == 70
    printed = capsys.readouterr()
    assert (printed.out, list(tmp_path.iterdir())) == ("", [])
    assert "failed the checker" in printed.err


@pytest.mark.parametrize(
    "command",
    [
        "timetable solve HUGE.txt --slow 1 --time-slot 9 --time-window 3 --travel-duration 3",
        "timetable solve maps/valley.txt --slow 500 --time-slot 20000 --time-window 30 --travel-duration 30",
        "timetable export maps/valley.txt --slow 90 --time-slot 9000 --time-window 30 --travel-duration 60",
        "timetable sweep maps/valley.txt --time-slot 2..999999999 --time-window 1..99 --travel-duration 9",
        "timetable check maps/valley.txt HUGE.json",
        "yard solve HUGE.xlsx",
        "junction solve HUGE.toml",
        "junction solve HUGE.dat",
        "rotation solve HUGE.toml",
        "periodic solve HUGE.toml",
    ],
)
def test_input_past_a_limit_is_refused_within_a_cap_on_memory(tmp_path, command):
    (tmp_path / "maps").symlink_to(MAPS)
    for name in (word for word in command.split() if word.startswith("HUGE")):
        with (tmp_path / name).open("wb") as sparse:
            sparse.truncate(2**33)
    done = railsat(
        *command.split(),
        cwd=tmp_path,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (2**28,) * 2),
    )
    assert done.returncode == 2, done.stderr
    assert "limit" in done.stderr or "5,000 points" in done.stderr
