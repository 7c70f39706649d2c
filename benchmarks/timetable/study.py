"""A planner's run of ten questions: `python -m benchmarks.timetable.study MAP RUN separate|study`."""

import json
import sys
import time
from dataclasses import replace
from pathlib import Path

from railsat import Limits, timetable
from railsat.timetable import Parameters

CASES = {
    "line6": Parameters(slow=2, fast=1, time_slot=180, time_wait=2, time_window=45, travel_duration=30),
    "ring8": Parameters(slow=4, time_slot=180, time_wait=2, time_window=40, travel_duration=25),
    "star7": Parameters(slow=4, fast=1, time_slot=180, time_wait=2, time_window=60, travel_duration=25),
    "caltrain": Parameters(
        slow=8, time_slot=360, time_window=30, travel_duration=120, open_end=True, turnaround=5
    ),
}


def what_ifs(ask, asked):
    """The least window, and nine changes round it."""
    least = ask("minimize_window").value
    for change in (0, -1, 1):
        ask("solve", time_window=least + change)
    ask("solve", time_window=least, travel_duration=asked.duration + 5)
    ask("solve", time_window=least, travel_duration=asked.duration - 1)
    ask("solve", time_window=least - 1, time_wait=asked.time_wait + 1)
    ask("solve", time_window=least, slow=asked.slow - 1, fast=asked.fast + 1)
    ask("solve", time_window=least, time_slot=asked.time_slot - 60)
    ask("solve", time_window=2 * least)


def least_values(ask, asked):
    """The least window, the fleet and the duration that go with it, and seven changes."""
    least = ask("minimize_window").value
    for change in (0, -1, 1):
        ask("solve", time_window=least + change)
    ask("solve", time_window=least, travel_duration=asked.duration + 5)
    ask("solve", time_window=least - 1, time_wait=asked.time_wait + 1)
    ask("minimize_trains", time_window=least)
    ask("solve", time_window=2 * least)
    ask("minimize_duration", time_window=least)
    ask("solve", time_window=least, time_slot=asked.time_slot - 60)


def sat_alone(ask, asked):
    """Ever shorter windows. None is implied by those before it, so this shows what the kept solver gains."""
    for step in range(10):
        ask("solve", time_window=asked.window - step)


RUNS = {"what-ifs": what_ifs, "least values": least_values, "`sat` alone": sat_alone}


def main(path, run, how):
    asked, seconds = CASES[Path(path).stem], []
    limits = Limits(15, jobs=2, methods=["sat"] if RUNS[run] is sat_alone else [])
    with timetable.Study(path, asked, limits=limits) as study:

        def ask(name, **changed):
            started = time.monotonic()
            if how == "study":
                result = getattr(study, name)(**changed)
            else:
                result = getattr(timetable, name)(path, replace(asked, **changed), limits=limits)
            seconds.append(time.monotonic() - started)
            return result

        RUNS[run](ask, asked)
    print(json.dumps({"status": "feasible", "seconds": seconds}))


if __name__ == "__main__":
    main(*sys.argv[1:])
