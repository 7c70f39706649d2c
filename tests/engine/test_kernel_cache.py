"""Compiled kernels on disk, each run in a process of its own."""

import json
import os
import subprocess
import sys

import pytest

from tests.support import ROOT

KERNEL = """
from optimizer.compiled import compiled
from mine.scale import SCALE

@compiled
def scaled(number):
    return SCALE * number
"""
SCRIPT = """
import json, os
from optimizer import Limits, Restriction, decide

def run(board):
    from mine.kernel import scaled
    board.found([scaled(7), sum(scaled.stats.cache_hits.values())])

if os.environ.get("READ_ONLY"):
    # Permissions would not hold for root.
    import pathlib
    write = pathlib.Path.write_bytes
    def refuse(path, content):
        if os.environ["READ_ONLY"] in str(path):
            raise PermissionError(13, "Permission denied")
        return write(path, content)
    pathlib.Path.write_bytes = refuse
budget = Limits(jobs=1).start()
print(json.dumps([*decide(lambda plan: None, [Restriction("mine", run)], budget).plan, budget.notes]))
"""
LOADED, COMPILED = 1, 0


@pytest.fixture
def package(tmp_path):
    (folder := tmp_path / "mine").mkdir()
    (folder / "__init__.py").touch()
    (folder / "kernel.py").write_text(KERNEL)
    (folder / "scale.py").write_text("from mine.base import (\n    BASE,\n)\nSCALE = BASE\n")
    (folder / "base.py").write_text("BASE = 2\n")
    return folder


def run(package, **environment):
    """The kernel's answer, whether it came from the cache, and the notes."""
    ours = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    done = subprocess.run(
        [sys.executable, "-B", "-c", SCRIPT],
        cwd=package.parent,
        env={**ours, "PYTHONPATH": str(ROOT), **environment},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("read_only", ["", "__pycache__"], ids=["beside the sources", "in the user's cache"])
def test_a_kernel_is_compiled_anew_just_when_a_file_that_it_leans_on_changes(package, cache, read_only):
    assert run(package, READ_ONLY=read_only) == [14, COMPILED, []]
    assert bool(list(cache.rglob("*.kernel"))) == bool(read_only)
    assert run(package, READ_ONLY=read_only) == [14, LOADED, []]
    (package / "base.py").write_text("BASE = 3\n")
    assert run(package, READ_ONLY=read_only) == [21, COMPILED, []]


def test_a_damaged_kernel_is_compiled_anew_and_a_read_only_one_is_used(package):
    run(package)
    (saved,) = package.rglob("*.kernel")
    content = bytearray(saved.read_bytes())
    content[len(content) // 2] ^= 1
    saved.write_bytes(content)
    assert run(package) == [14, COMPILED, []]
    assert run(package, READ_ONLY="/") == [14, LOADED, []]


def test_the_chosen_folder_is_used_and_one_that_cannot_be_written_is_a_note(package, tmp_path):
    assert run(package, NUMBA_CACHE_DIR=str(tmp_path / "chosen")) == [14, COMPILED, []]
    assert [file.parents[1].name for file in tmp_path.rglob("*.kernel")] == ["chosen"]
    (tmp_path / "file").touch()
    answer, _, (note,) = run(package, NUMBA_CACHE_DIR=str(tmp_path / "file"))
    assert answer == 14
    assert f"could not be saved in {tmp_path / 'file'}" in note
