"""The cheapest projects in CP-SAT: `python -m benchmarks.periodic.cpsat_projects FILE SECONDS`.

Times are integers, each pair of legs has one period offset, and a station is a cumulative. One departure is
fixed, as in railsat. It has two workers, and takes the projects that `networks.py` draws.
"""

import json
import sys
import time
from itertools import combinations, permutations
from math import gcd

from ortools.sat.python import cp_model

from railway.periodic.checker import violations
from railway.periodic.lines import money
from railway.periodic.loading import load
from railway.periodic.projects import with_built
from railway.periodic.services import rides
from railway.periodic.visits import may_not_meet, visits_by_station

deadline = time.monotonic() + float(sys.argv[2])
plan, peer = load(sys.argv[1], {}), cp_model.CpModel()
built = {project.name: peer.new_bool_var(project.name) for project in plan.projects}
at_stations = [(work, built[project.name]) for project in plan.projects for work in project.stations]
on_sections = [(work, built[project.name]) for project in plan.projects for work in project.sections]
times, ranges = [], []


def integer(low, high):
    return peer.new_int_var(low, high, "")


def add_event(low, high):
    times.append(integer(low, high))
    ranges.append((low, high))


def add_after(least, most):
    add_event(ranges[-1][0] + least, ranges[-1][1] + most)
    peer.add_linear_constraint(times[-1] - times[-2], least, most)


def offset(earlier, later, modulus):
    """A multiple of the modulus that can bring the time between two events within one modulus."""
    (low, high), (later_low, later_high) = ranges[earlier], ranges[later]
    return modulus * integer(-((later_high - low) // modulus), -((later_low - high) // modulus))


def add_runs():
    anchor = max(plan.runs, key=lambda run: (run[0].line.interval, len(run)))
    for run in plan.runs:
        add_event(0, 0 if run is anchor else run[0].line.interval - 1)
        for leg in run:
            if leg.dwell:
                add_after(*leg.dwell)
            savings = [
                work.saves * x for work, x in on_sections if work.section == leg.section and work.saves
            ]
            add_after(leg.running.least - len(savings), leg.running.most)
            peer.add(times[-1] - times[-2] >= leg.running.least - sum(savings))


def add_section(section, legs):
    single = [~x for work, x in on_sections if work.section == section and work.tracks]
    for one, other in combinations(legs, 2):
        modulus, headway = gcd(one.line.interval, other.line.interval), one.headway
        if one.origin == other.origin:
            shift = offset(one.departure, other.departure, modulus)
            for a, b in ((one.departure, other.departure), (one.arrival, other.arrival)):
                peer.add_linear_constraint(times[b] - times[a] + shift, headway, modulus - headway)
        elif plan.tracks_of(section) == 1:
            shift = offset(one.arrival, other.departure, modulus)
            peer.add(times[other.departure] - times[one.arrival] + shift >= headway).only_enforce_if(single)
            until = times[other.arrival] - times[one.departure] + shift
            peer.add(until <= modulus - headway).only_enforce_if(single)


def stay_of(visit):
    stay, (arrives, leaves) = integer(*visit.stay), (visit.arriving.arrival, visit.departing.departure)
    if visit.link:
        laps = offset(arrives, leaves, visit.line.interval) + visit.line.interval * integer(0, 1)
        peer.add(stay == times[leaves] - times[arrives] + laps)
    else:
        peer.add(stay == times[leaves] - times[arrives])
    return stay


def add_station(station, visits):
    stays, trains = {visit: stay_of(visit) for visit in visits}, []
    for visit, stay in stays.items():
        interval = visit.line.interval
        arrives, leaves = integer(0, interval - 1), integer(1, interval + visit.stay.most)
        peer.add_modulo_equality(arrives, times[visit.arriving.arrival], interval)
        for later in range(-(1 + visit.stay.most // interval) * interval, plan.period, interval):
            trains.append(peer.new_interval_var(arrives + later, stay + 1, leaves + later, ""))
    works, today = (
        [(work, x) for work, x in at_stations if work.name == station],
        plan.station_tracks[station],
    )
    tracks = integer(today, max([today, *(work.tracks for work, _ in works)]))
    peer.add_max_equality(tracks, [today, *(work.tracks * x for work, x in works)])
    peer.add_cumulative(trains, [1] * len(trains), tracks)
    unbuilt = [~x for work, x in works if work.overtaking]
    for one, other in combinations(visits, 2) if station in plan.no_overtaking else ():
        if may_not_meet(plan, one, other):
            modulus, a, b = gcd(one.line.interval, other.line.interval), one.leg.arrival, other.leg.arrival
            gap = times[b] - times[a] + offset(a, b, modulus)
            peer.add(gap > stays[one]).only_enforce_if(unbuilt)
            peer.add(gap + stays[other] < modulus).only_enforce_if(unbuilt)


def add_service(legs, every):
    for leg in legs:
        for later in range(0, plan.period, leg.line.interval):
            follows = [peer.new_bool_var("") for _ in legs]
            peer.add_bool_or(follows)
            for other, is_next in zip(legs, follows, strict=True):
                interval = other.line.interval
                shift = offset(leg.departure, other.departure, interval) + interval * integer(0, 2)
                gap = times[other.departure] - times[leg.departure] - later + shift
                peer.add_linear_constraint(gap, 1, every).only_enforce_if(is_next)


add_runs()
for project in plan.projects:
    for name in project.needs:
        peer.add_implication(built[project.name], built[name])
for section, legs in plan.by_section.items():
    add_section(section, legs)
for station, visits in visits_by_station(plan).items():
    add_station(station, visits)
for service in plan.services:
    for ends in permutations(service.between, 2):
        add_service([ride.first for ride in rides(plan, *ends)], service.every)
peer.minimize(sum(project.cost * built[project.name] for project in plan.projects))

solver = cp_model.CpSolver()
solver.parameters.num_workers = 2
# The two workers that it would choose itself prove nothing here. These are the fastest of those tried.
solver.parameters.subsolvers.extend(["core", "no_lp"])
solver.parameters.num_full_subsolvers = 2
solver.parameters.max_time_in_seconds = deadline - time.monotonic()
status, value = solver.status_name(solver.solve(peer)).lower(), None
if status in ("optimal", "feasible"):
    chosen = with_built(plan, [name for name, x in built.items() if solver.value(x)])
    assert not violations(chosen, tuple(map(solver.value, times)))
    value = money(chosen.cost)
print(json.dumps({"status": status, "value": value, "bound": money(round(solver.best_objective_bound))}))
