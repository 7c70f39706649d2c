"""Small yards for tests: by hand, and at random."""

import shutil
from dataclasses import replace
from datetime import date

from hypothesis import strategies as st

from railway.yard.clock import DAY, HOUR, WEEK, midnight, moment
from railway.yard.instance import (
    Closure,
    Connection,
    Cycle,
    Direction,
    Instance,
    Machine,
    Roles,
    Roster,
    Task,
    Train,
    Yard,
)
from railway.yard.options import Options
from tests.support import MAPS

EXAMPLE = MAPS / "yard"
MONDAY = midnight(date(2025, 3, 3))
ARRIVAL, DEPARTURE = Direction


def edited_example(folder, **edits):
    """A copy of the example, with `sheet=(old, new)` replaced once in each sheet named."""
    copy = shutil.copytree(EXAMPLE, folder / "yard")
    for sheet, (old, new) in edits.items():
        text = (copy / f"{sheet}.csv").read_text()
        assert old in text
        (copy / f"{sheet}.csv").write_text(text.replace(old, new, 1))
    return copy


def train(direction, number, minute):
    return Train(direction, number, moment(MONDAY + minute).date(), MONDAY + minute)


def yard(
    trains, connections, *, tracks=(9, 9, 9), machines=(60, 60, 60), manual=(0, 0, 0, 0, 0), closures=None
):
    """`manual`: the minutes before and after the hump, before and after forming, and after the pull-out."""
    closed = closures or {}
    steps = [
        (ARRIVAL, manual[0], "R", None),
        (ARRIVAL, machines[0], "R", "DEB"),
        (ARRIVAL, manual[1], "R", None),
        (DEPARTURE, manual[2], "F", None),
        (DEPARTURE, machines[1], "F", "FOR"),
        (DEPARTURE, manual[3], "F", None),
        (DEPARTURE, machines[2], "F", "DEG"),
        (DEPARTURE, manual[4], "D", None),
    ]
    tasks = [Task(way, n, f"task {n}", *rest) for n, (way, *rest) in enumerate(steps) if rest[0]]
    return Instance(
        tuple(Yard(name, count, closed.get(name, ())) for name, count in zip("RFD", tracks, strict=True)),
        tuple(Machine(t.machine, t.duration, closed.get(t.machine, ())) for t in tasks if t.machine),
        tuple(tasks),
        Roles(*(task for task in tasks if task.machine), "R", "F", "D"),
        tuple(sorted(trains, key=lambda each: each.time)),
        tuple(connections),
    )


@st.composite
def small_yards(draw, most=3):
    """An instance and its options. The grid is coarse, so that a plain model can try every start."""
    chance = draw(st.randoms(use_true_random=True))
    step, is_given = chance.choice([120, 180, 200]), chance.random() < 0.5
    begin = chance.choice([0, 6 * DAY])

    def trains(direction, first, last):
        times = [
            begin + chance.randint(first * step, last * step) for _ in range(chance.randint(most - 2, most))
        ]
        return [train(direction, f"{direction[0]}{n}", time) for n, time in enumerate(times)]

    arrivals, departures = trains(ARRIVAL, 0, 8), trains(DEPARTURE, 13, 24)
    connections = [
        Connection(feeder, fed, ("wagon",) * chance.randint(1, 3))
        for feeder in arrivals
        for fed in departures
        if chance.random() < 0.6
    ]
    closures = {
        place: (Closure((begin + chance.randint(0, 20 * step)) % WEEK, chance.randint(1, 6 * HOUR)),)
        for place in ("R", "F", "D", "DEB", "FOR", "DEG")
        if chance.random() < 0.25
    }
    instance = yard(
        arrivals + departures,
        connections,
        tracks=[chance.choice([1, 2, 3, 3, 4, 4, 4, 4]) for _ in range(3)],
        machines=[step * chance.choice([1, 1, 1, 2]) - chance.choice([0, 0, 7]) * is_given for _ in range(3)],
        manual=[chance.choice([0, 0, step // 2, step + 1]) for _ in range(5)],
        closures=closures,
    )
    return instance, Options(
        step=step if is_given else None, formation_from=chance.choice(["hump", "forming"])
    )


@st.composite
def staffed_yards(draw, open_ended=False):
    """A few trains and two rosters. Only if `open_ended` can a task have no deadline, or no release."""
    chance = draw(st.randoms(use_true_random=True))
    step, begin = chance.choice([120, 180, 200]), chance.choice([0, 5 * DAY])

    def trains(direction, first, last):
        times = [
            begin + chance.randint(first * step, last * step)
            for _ in range(chance.randint(2, 3) - open_ended)
        ]
        return [train(direction, f"{direction[0]}{n}", time) for n, time in enumerate(times)]

    def roster(name, yards):
        starts = chance.sample(range(0, DAY, 2 * HOUR), chance.randint(1, 3))
        cycles = tuple(Cycle(start, chance.choice([8, 10, 12, 16]) * HOUR) for start in starts)
        days = tuple(sorted(chance.sample(range(7), chance.choice([6, 7, 7]))))
        return Roster(name, days, chance.choice([1, 1, 2, 2, 3]), cycles, tuple(yards))

    arrivals, departures = trains(ARRIVAL, 0, 8), trains(DEPARTURE, 15, 30)
    pairs = {(chance.choice(arrivals), fed) for fed in departures[open_ended and chance.random() < 0.4 :]}
    pairs |= {
        (feeder, chance.choice(departures)) for feeder in arrivals[open_ended and chance.random() < 0.4 :]
    }
    manual = [chance.choice([0, 0, 0, step // 2, step + 1]) for _ in range(5)]
    manual[1] *= open_ended
    instance = yard(
        arrivals + departures,
        [Connection(*pair, ("wagon",)) for pair in sorted(pairs, key=str)],
        tracks=[chance.choice([2, 3, 3, 3]) for _ in range(3)],
        machines=[step] * 3,
        manual=manual,
        closures={
            chance.choice(["R", "F", "DEB"]): (Closure(begin + chance.randint(0, 14 * step), 3 * HOUR),)
        },
    )
    rosters = roster("one", chance.choice(["R", "RD", "RFD"])), roster("two", chance.choice(["FD", "RFD"]))
    options = Options(step=step, formation_from=chance.choice(["hump"] * 3 + ["forming"]), staff=True)
    return replace(instance, rosters=rosters), options
