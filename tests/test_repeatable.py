import os

import pytest

from tests.support import MAPS, railsat


@pytest.mark.parametrize(
    "command",
    [
        "timetable minimize trains slow-fast.txt --time-slot 40 --time-window 14 --travel-duration 6",
        "timetable maxsat crowded.txt --slow 4 --time-slot 24 --time-window 8 --travel-duration 9",
        "yard solve yard --tracks Formation=3 --soft connection",
        "junction solve junction.toml",
        "rotation solve shuttle.toml",
        "periodic repair clock-face.toml",
    ],
)
def test_one_job_and_one_seed_repeat_exactly_in_a_new_process(command):
    arguments = [*command.split(), "--jobs", "1", "--seed", "7", "--json"]
    first, second = (railsat(*arguments, cwd=MAPS, env={**os.environ, "PYTHONHASHSEED": n}) for n in "12")
    assert first.returncode == 0
    assert first.stdout == second.stdout
