"""Where the test inputs are, and how to run the command."""

import json
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MAPS = ROOT / "maps"
SHARED = ROOT.parent / "shared" / "data"
RAILSAT = [sys.executable, "-m", "railsat"]

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the real inputs in ../shared/data are absent")


def railsat(*arguments, **options):
    """Run the command as a user would."""
    return subprocess.run(
        [*RAILSAT, *map(str, arguments)], capture_output=True, text=True, timeout=200, **options
    )


def railsat_json(*arguments, code=0):
    done = railsat(*arguments, "--json")
    assert done.returncode == code, done.stderr
    return json.loads(done.stdout)


def eventually(condition, seconds=90):
    """Wait for something that another process does. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (answer := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return answer
