"""The optimum by trying every timetable, and every way of passing units from train to train."""

import math
from itertools import combinations, pairwise, permutations, product
from typing import NamedTuple

from railway.clock import DAY
from railway.rotation.instance import Mission, UnitType


class Run(NamedTuple):
    mission: Mission
    departure: int
    unit_type: UnitType
    units: int


def least_cost(instance):
    """In cents; None if there is no plan."""
    best = math.inf
    for parts in product(*(_timetables(instance, mission) for mission in instance.missions.values())):
        runs = [run for part in parts for run in part]
        cost = sum(run.units * run.unit_type.running_cost(run.mission.km) for run in runs)
        if cost >= best or any(clash(instance, *pair) for pair in combinations(runs, 2)):
            continue
        for unit_type in instance.unit_types.values():
            units = _fewest_units(instance, [run for run in runs if run.unit_type is unit_type])
            enough = units < math.inf and (unit_type.count is None or units <= unit_type.count)
            cost += units * unit_type.cost if enough else math.inf
        best = min(best, cost)
    return None if best == math.inf else best


def _timetables(instance, mission):
    types = [instance.unit_types[name] for name in mission.unit_types]
    compositions = [None, *((t, units) for t in types for units in range(1, 2 + t.couples))]
    for chosen in product(compositions, repeat=len(mission.departures)):
        runs = [Run(mission, time, *c) for time, c in zip(mission.departures, chosen, strict=True) if c]
        if all(
            _meets(band, [r for r in runs if band.start <= r.departure < band.end]) for band in mission.bands
        ):
            yield runs


def _meets(band, runs):
    seats = sum(run.units * run.unit_type.seats for run in runs)
    opens = range(band.start, band.end - band.gap + 1, 1_800) if band.gap else ()
    if not all(any(first <= run.departure < first + band.gap for run in runs) for first in opens):
        return False
    return band.least <= len(runs) <= (math.inf if band.most is None else band.most) and seats >= band.seats


def clash(instance, one, other):
    def tracks(run, rival):
        calls = [
            c for c in run.mission.calls if not instance.is_published or c.station in rival.mission.route
        ]
        return [((a.station, b.station), (a.depart, b.arrive)) for a, b in pairwise(calls)]

    for (track, mine), (same, theirs), days in product(tracks(one, other), tracks(other, one), range(-3, 4)):
        if track != same:
            continue
        offsets = [days * DAY + b - a for a, b in zip(mine, theirs, strict=True)]
        gaps = [offset + other.departure - one.departure for offset in offsets]
        before = [math.inf, math.inf]
        if instance.is_published:
            before = [offset + other.mission.published - one.mission.published for offset in offsets]
        if any(abs(gap) < min(instance.headway, abs(old)) for gap, old in zip(gaps, before, strict=True)):
            return True
        if gaps[0] * gaps[1] < 0 and not before[0] * before[1] < 0:
            return True
    return False


def _fewest_units(instance, runs):
    """Each unit of a train goes on to some train. The nights that pass on those links are the units."""
    places = [run for run in runs for _ in range(run.units)]
    if not instance.empty_runs:
        ends, starts = (sorted(r.mission.route[side] for r in places) for side in (-1, 0))
        if ends != starts:
            return math.inf
    groups = (
        [places]
        if instance.empty_runs
        else [[run for run in places if run.mission.destination == station] for station in instance.stations]
    )
    time = 0
    for arrived in filter(None, groups):
        station = arrived[0].mission.destination
        leaving = [run for run in places if instance.empty_runs or run.mission.origin == station]
        time += min(
            _time(instance, list(zip(arrived, order, strict=True))) for order in permutations(leaving)
        )
    return time // DAY if time < math.inf else time


def _time(instance, links):
    total = 0
    for before, after in links:
        station = instance.stations[before.mission.destination]
        needed = [before.mission.duration, station.turnaround]
        if after.mission.origin != station.name:
            needed += [instance.empty_runs.get((station.name, after.mission.origin))]
            needed += [instance.stations[after.mission.origin].turnaround]
        if sum(a is before and b is after for a, b in links) == 1:
            needed += [station.split] * (before.units - 1) + [station.couple] * (after.units - 1)
        if None in needed:
            return math.inf
        total += sum(needed) + (after.departure - before.departure - sum(needed)) % DAY
    return total


def best_operation(instance):
    """For a feed: the fewest units, and then the least seconds of retiming and empty running, if any."""
    missions, found = list(instance.missions.values()), []
    for times in product(*(mission.departures for mission in missions)):
        runs = [Run(mission, time, None, 1) for mission, time in zip(missions, times, strict=True)]
        shift = {run.mission.name: run.departure - run.mission.published for run in runs}
        missed = any(shift[first] - shift[second] > spare for first, second, spare in instance.transfers)
        if not missed and not any(clash(instance, *pair) for pair in combinations(runs, 2)):
            moved = sum(abs(run.departure - run.mission.published) for run in runs)
            for order in permutations(runs):
                links = [_link(instance, *pair) for pair in zip(runs, order, strict=True)]
                # A link of an open day may also be left open, at the price of a unit.
                for ways in product(*links):
                    found.append((sum(units for units, _ in ways), moved + sum(empty for _, empty in ways)))
    return min(found, default=None)


def _link(instance, before, after):
    """The ways for a unit to go from one trip to another, each as (units, seconds of empty running)."""
    first, second = before.mission, after.mission
    if first.name in instance.through or second.name in instance.through.values():
        nights = int(second.published < first.published + first.duration)
        was, stop = (
            nights * DAY + later - earlier - first.duration
            for earlier, later in ((first.published, second.published), (before.departure, after.departure))
        )
        fits = stop >= min(was, instance.turnaround) if first.name in instance.reboarded else stop == was
        return [(nights, 0)] * (fits and instance.through.get(first.name) == second.name)
    if first.unit_types != second.unit_types:
        return []
    ends = instance.place(first.destination), instance.place(second.origin)
    times = [
        time for run, time in (instance.empty_runs or {}).items() if tuple(map(instance.place, run)) == ends
    ]
    empty = 0 if ends[0] == ends[1] else min(times, default=None)
    if empty is None:
        return [(1, 0)] * instance.open_day
    late = (
        before.departure + first.duration + empty + instance.turnaround * (1 + bool(empty)) - after.departure
    )
    if instance.open_day:
        return [(1, 0)] + [(0, empty)] * (late <= 0)
    return [(-(-late // DAY), empty)]
