"""Tiny random instances, on a coarse clock so that ties, tight turns and midnight are common."""

import datetime
import random
from dataclasses import replace
from decimal import Decimal
from itertools import permutations

from optimizer import Limits
from optimizer.processes.deadline import run_with_deadline
from railway.clock import DAY, HOUR, MINUTE
from railway.gtfs.day import Transfer
from railway.rotation.instance import Band, Call, Instance, Mission, Station, UnitType
from railway.rotation.options import adjusted
from tests.support import MAPS

ONE_JOB = Limits(jobs=1)
SHUTTLE = MAPS / "shuttle.toml"


def in_a_worker(test):
    """Run many cases for the price of loading the solver once. A failure comes back as a `Fault`."""
    assert run_with_deadline("test", lambda: test() or "passed", Limits(3600, jobs=1).start()) == "passed"


def edited_shuttle(folder, *changes):
    text = SHUTTLE.read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    path = folder / "line.toml"
    path.write_text(text)
    return path


def random_line(seed):
    draw = random.Random(seed)

    def hours(*options):
        time = draw.choice(options)
        return None if time is None else time * HOUR

    stations = {
        name: Station(name, hours(0, 1, 2), hours(None, 0, 1, 2), hours(None, 0, 1, 2)) for name in "ABC"
    }
    unit_types = {
        name: UnitType(
            name,
            seats,
            cost=draw.choice([0, 500, 2000, 3000]),
            cost_per_km=Decimal(draw.choice(["0", "0.335", "1"])),
            count=draw.choice([None, None, 2, 3]),
            couples=draw.random() < 0.8,
        )
        for name, seats in [("small", 100), ("large", 150)][: draw.choice([1, 1, 2])]
    }
    routes = draw.choice([["AB", "BA"], ["AB", "BA", "AB"], ["ACB", "BA", "CBA", "AC"], ["ABA", "AB", "BCA"]])
    missions = {}
    for number, route in enumerate(routes):
        calls = [Call(route[0], 0, 0)]
        for station in route[1:]:
            arrive = calls[-1].depart + hours(1, 1, 2, 4, 9)
            calls.append(Call(station, arrive, arrive + (len(calls) < len(route) - 1) * hours(0, 1)))
        slots = (6 if len(unit_types) == 1 else 4) // len(routes)
        departures = sorted(hour * HOUR for hour in draw.sample(range(28), slots))
        bands = [
            Band(0, 30 * HOUR, draw.choice([0, 1]), draw.choice([None, 1, 2]), draw.choice([0, 90, 180]))
        ]
        if draw.random() < 0.3:
            bands.append(Band(departures[-1], departures[-1] + HOUR, seats=draw.choice([100, 200])))
        if (spacing := random.Random(f"{seed} {number}")).random() < 0.12:
            first, gap = spacing.choice(departures) - HOUR, spacing.randint(2, 12) * HOUR
            bands.append(Band(max(0, first), first + gap + spacing.randint(1, 9) * HOUR, gap=gap))
        name = f"{route}{number}"
        km = Decimal(draw.randint(1, 9))
        missions[name] = Mission(name, tuple(calls), tuple(unit_types), tuple(departures), tuple(bands), km)
    return Instance(stations, unit_types, missions, headway=hours(0, 1, 2))


def random_feed(seed):
    draw = random.Random(seed)
    routes = draw.choice([["ABC", "AC", "CA", "CBA"], ["AB", "AB", "BA", "BA"], ["AB", "ABC", "CB", "BA"]])
    routes = draw.choice([routes, routes, routes[:3]])
    missions = {}
    for number, route in enumerate(routes):
        times = [0]
        for _ in route[1:]:
            times.append(times[-1] + draw.randint(1, 3) * MINUTE)
        calls = tuple(Call(station, time, time) for station, time in zip(route, times, strict=True))
        start = draw.choice([0, 24 * HOUR]) + draw.randint(0, 10) * MINUTE + draw.choice([0, 0, 0, 20])
        once = (Band(0, 30 * HOUR, 1, 1),)
        missions[str(number)] = Mission(str(number), calls, ("unit",), (start,), once, published=start)
    stations = {name: Station(name) for name in "ABC"}
    feed = Instance(stations, {"unit": UnitType("unit")}, missions, date=datetime.date(2026, 3, 2))
    minutes = {
        "turnaround": draw.randint(0, 3),
        "headway": draw.randint(0, 4),
        "flex": draw.choice([0, 1, 1, 2]),
    }
    return adjusted(feed, {**minutes, "empty_runs": draw.random() < 0.5})


def random_operation(seed):
    """A feed with some of: a through train, timed transfers, twin termini, two pools, an open day."""
    draw, feed = random.Random(-seed), random_feed(seed)
    missions = dict(feed.missions)
    if draw.random() < 0.3:
        for name in draw.sample(sorted(missions), 2):
            missions[name] = replace(missions[name], unit_types=("tram",))
    pairs = [
        (first.name, second.name)
        for first, second in permutations(missions.values(), 2)
        if first.unit_types == second.unit_types
        and not -DAY // 2 <= second.published - first.published - first.duration < 0
        and second.published - first.published - first.duration >= -DAY
        and (first.destination == second.origin or draw.random() < 0.2)
    ]
    operation = replace(
        feed,
        missions=missions,
        unit_types={name: UnitType(name) for m in missions.values() for name in m.unit_types},
        through=dict(draw.sample(pairs, min(len(pairs), draw.choice([0, 1, 1])))),
        reboarded=frozenset(name for name in missions if draw.random() < 0.5),
        transfers=tuple(
            Transfer(*draw.sample(sorted(missions), 2), draw.choice([0, 30, 60]))
            for _ in range(draw.randrange(3))
        ),
        termini=draw.choice([{}, {}, {"B": "B", "C": "B"}]),
        open_day=draw.random() < 0.4,
    )
    return adjusted(operation, {"empty_runs": draw.random() < 0.6})


def morning_line(seed):
    """A line that is asked for trains in short bands, early in a day that is long enough to slice."""
    draw, line = random.Random(-seed), random_line(seed)
    missions = {}
    for name, mission in line.missions.items():
        calls = tuple(replace(c, arrive=c.arrive // 3, depart=c.depart // 3) for c in mission.calls)
        departures = sorted(hour * HOUR for hour in draw.sample(range(6), len(mission.departures)))
        start = draw.choice(departures)
        bands = [
            Band(
                start,
                start + draw.choice([1, 3]) * HOUR,
                draw.choice([0, 1, 1]),
                draw.choice([None, 1]),
                draw.choice([0, 90, 180]),
            )
        ]
        bands += [Band(0, 5 * HOUR, gap=4 * HOUR)] * (seed % 4 == 0)
        bands += [Band(0, 30 * HOUR, most=draw.choice([0, 1, 2]))] * (draw.random() < 0.2)
        missions[name] = replace(mission, calls=calls, departures=tuple(departures), bands=tuple(bands))
    return replace(line, missions=missions)
