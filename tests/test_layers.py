"""What import-linter cannot see."""

import re
import subprocess
import sys

import optimizer
from tests.support import ROOT


def words_in(folder, pattern):
    return {
        (path.name, word)
        for path in (ROOT / folder).rglob("*.py")
        for word in re.findall(pattern, path.read_text(), re.I)
    }


def test_the_engine_has_no_railway_word():
    assert not words_in(
        "optimizer", r"\b(?:rail\w*|trains?|stations?|timetables?|wagons?|yards?|junctions?|tracks?)\b"
    )


def test_the_railway_data_has_no_solver_word():
    assert not words_in("railway", r"\b(?:clauses?|cnf|selectors?|rc2|pysat)\b")


def test_every_public_name_of_the_engine_exists():
    assert all(getattr(optimizer, name) is not None for name in optimizer.__all__)


def loaded_by(*arguments):
    script = "import sys, railsat.cli.main as m; m._run(sys.argv[1:]); print(*sys.modules, file=sys.stderr)"
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, text=True, check=True
    )
    return set(done.stderr.split())


def test_help_loads_no_heavy_library():
    loaded = loaded_by("--help")
    assert "click" in loaded
    assert not {"pysat", "numpy", "plotly", "jinja2", "highspy", "rich", "networkx", "tabulate"} & loaded


def test_a_timetable_command_leaves_numba_to_its_workers():
    loaded = loaded_by("timetable", "--help")
    assert "encoding.timetable.methods" in loaded
    assert not {"numba", "numpy"} & loaded
