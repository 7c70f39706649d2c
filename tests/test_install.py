"""railsat outside its checkout. It borrows this environment's dependencies, so needs no index."""

import json
import shutil
import site
import subprocess
import sys
import sysconfig
import venv

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.system

PACKAGES = ("optimizer", "railway", "encoding", "reports", "verifier", "railsat")
EXAMPLES = [
    "timetable solve maps/cycle.txt --slow 1 --time-slot 60 --time-window 12 --travel-duration 12",
    "yard solve maps/yard",
    "junction solve maps/junction.toml",
    "rotation solve maps/shuttle.toml",
    "periodic repair maps/netzgrafik.json",
]


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=200)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_every_problem_runs_on_its_shipped_example(tmp_path, origin):
    source, home, desk = (tmp_path / name for name in ("source", "environment", "desk"))
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests"))
    if origin == "wheel":
        run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", cwd=source)
        (package,) = (source / "dist").glob("*.whl")
    else:
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for step in (["init"], ["add", "."], [*identity, "commit", "-m", "Test"]):
            run("git", *step, cwd=source)
        package = f"git+{source.as_uri()}"
    venv.create(home)
    packages = home / "lib" / f"python{sysconfig.get_python_version()}" / "site-packages"
    (packages / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed"]
    run(home / "bin/python", "-m", "pip", "install", *offline, package, cwd=tmp_path)
    shutil.rmtree(source)

    desk.mkdir()
    assert all((packages / name / "py.typed").exists() for name in PACKAGES)
    assert run(home / "bin/python", "-c", "import railsat; print(railsat.__file__)", cwd=desk).startswith(
        str(home)
    )
    assert "python-sat" in run(home / "bin/railsat", "--version", cwd=desk)
    run(home / "bin/railsat", "examples", "maps", cwd=desk)
    for example in EXAMPLES:
        document = json.loads(
            run(home / "bin/railsat", *example.split(), "--json", "-o", "page.html", cwd=desk)
        )
        assert document["status"] in ("optimal", "feasible")
