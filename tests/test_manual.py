"""The commands and the examples in the manual and in the help texts really run."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys

import click
import pytest

from railsat.cli.main import commands
from tests.support import MAPS, ROOT, railsat

pytestmark = pytest.mark.system

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.fixture
def desk(tmp_path):
    shutil.copytree(MAPS, tmp_path / "maps")
    return tmp_path


def railsat_lines(text):
    lines = (line.strip() for line in text.replace("\\\n", " ").splitlines())
    return [line for line in lines if line.startswith(("railsat ", "python -m pysat"))]


def exit_code(line, desk):
    if line.startswith("python"):
        return subprocess.run(
            line.replace("python", shlex.quote(sys.executable), 1), shell=True, cwd=desk
        ).returncode
    done = railsat(*shlex.split(line, comments=True)[1:], cwd=desk)
    assert "Traceback" not in done.stderr
    return done.returncode


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_works_as_written(page, desk):
    text = page.read_text()
    for link in re.findall(r"\]\(([^)#:]+)[)#]", text):
        assert (page.parent / link).exists(), link
    blocks = BLOCK.findall(text)
    for line in (line for language, code in blocks if language == "sh" for line in railsat_lines(code)):
        expected = re.search(r"# exit (\d+)", line)
        assert exit_code(line, desk) == (int(expected[1]) if expected else 0), line
    script = "\n".join(code for language, code in blocks if language == "python")
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=desk, capture_output=True, text=True, timeout=200
    )
    assert done.returncode == 0, done.stderr


def family(command):
    yield command
    if isinstance(command, click.Group):
        for child in command.commands.values():
            yield from family(child)


@pytest.mark.parametrize("name", commands.list_commands(None))
def test_every_help_text_has_an_example_that_runs(name, desk):
    members = list(family(commands.get_command(None, name)))
    examples = [railsat_lines(member.help.partition("Example:")[2]) for member in members]
    assert all(examples)
    # A check needs the result of an earlier example.
    for line in sorted(
        dict.fromkeys(line for lines in examples for line in lines), key=lambda line: " check " in line
    ):
        assert exit_code(line, desk) == (1 if " explain " in line else 0), line


def test_the_notebook_runs(tmp_path):
    """In a process of its own, since a kernel's client starts threads."""
    command = [
        sys.executable,
        "-c",
        "from nbclient.cli import main; main()",
        shutil.copy(ROOT / "docs" / "study.ipynb", tmp_path),
    ]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr


def test_the_api_reference_is_that_of_the_docstrings():
    """`python docs/write_api.py` brings it up to date."""
    written = runpy.run_path(ROOT / "docs" / "write_api.py")["reference"]()
    assert written == (ROOT / "docs" / "api.md").read_text()
