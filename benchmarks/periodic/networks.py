"""Invented regional networks, mostly single track, with priced projects: a trunk, branches, an express."""

import json
from itertools import pairwise
from random import Random

from railsat import Limits, periodic


def network(stations, branches, seed):
    """The text of a line plan. The lines of three branches run to the trunk's start, the others part way."""
    chance, names = Random(seed), [f"S{number}" for number in range(1, stations + 1)]
    length = stations // (branches + 2)
    trunk, rest = names[: stations - branches * length], names[stations - branches * length :]
    routes = [trunk]
    for branch in range(branches):
        junction = chance.randrange(2, len(trunk) - 2)
        start = 0 if branch < 3 else max(0, junction - chance.randint(4, 10))
        routes.append([*trunk[start : junction + 1], *rest[branch * length : (branch + 1) * length]])
    takes = {pair: chance.randint(3, 7) for route in routes for pair in pairwise(route)}
    lines_on = {pair: sum(pair in pairwise(route) for route in routes) for pair in takes}
    doubled = {pair for pair, count in lines_on.items() if count > 1 and chance.random() < 0.6}
    shared = {name for pair, count in lines_on.items() if count > 1 for name in pair}
    tracks = {name: 2 if name in shared or chance.random() < 0.25 else 1 for name in names}
    for name in {route[end] for route in routes for end in (0, -1)}:
        tracks[name] = max(2, sum(route[0] == name for route in routes) + 1)
    in_order = [name for name in names[1:] if name in shared and chance.random() < 0.45]
    lines = [_line(f"R{n}", chance.choice([30, 30, 60]), route, takes) for n, route in enumerate(routes, 1)]
    passed = {name for name in trunk[1:-1] if tracks[name] == 1 or chance.random() < 0.4}
    document = {
        "period": 60,
        "headway": 2,
        "dwell": [1, 3],
        "turnaround": 5,
        "stations": [
            {"name": name, "tracks": tracks[name], "overtaking": name not in in_order} for name in names
        ],
        "sections": [{"between": pair, "tracks": 1 + (pair in doubled)} for pair in takes],
        "lines": [*lines, _line("X", 60, trunk, takes, passed)],
        "projects": list(
            _projects(chance, tracks, in_order, {p: t for p, t in takes.items() if p not in doubled})
        ),
    }
    if branches and chance.random() < 0.4:
        every = 17 if lines[0]["every"] == lines[1]["every"] == 30 else 32
        document["services"] = [{"between": [trunk[0], routes[1][-length - 1]], "every": every}]
    return "".join(f"{key} = {_toml(value)}\n" for key, value in document.items())


def solvable_network(folder, stations, branches, seed):
    """The path of the first from this seed on that has a timetable when everything is built."""
    while True:
        (path := folder / f"{stations}-stations-{seed}.toml").write_text(network(stations, branches, seed))
        everything = [project.name for project in periodic.read(path).projects]
        if periodic.explain(path, build=everything, limits=Limits(20)).status == "feasible":
            return path
        seed += 1


def _line(name, every, route, takes, passed=None):
    stops = [{"station": route[0]}]
    for pair in pairwise(route):
        run = [takes[pair] - (passed is not None), takes[pair] + 1]
        stops.append({"station": pair[1], "run": run} | ({"pass": True} if pair[1] in (passed or ()) else {}))
    return {"name": name, "every": every, "stops": stops}


def _projects(chance, tracks, in_order, single):
    for name, count in tracks.items():
        work = {"name": name, "tracks": count + 1}
        yield {"name": f"Track at {name}", "cost": chance.randint(3, 9), "stations": [work]}
    for name in in_order:
        work = {"name": name, "tracks": 4, "overtaking": True}
        yield {"name": f"Loops at {name}", "cost": chance.randint(8, 14), "stations": [work]}
    for pair, minutes in single.items():
        yield {
            "name": f"Double {'-'.join(pair)}",
            "cost": minutes * chance.randint(3, 5),
            "sections": [{"between": pair, "tracks": 2}],
            "needs": [f"Track at {name}" for name in pair if tracks[name] == 1],
        }
        if chance.random() < 0.3:
            work = {"between": pair, "saves": 1}
            yield {"name": f"Speed {'-'.join(pair)}", "cost": chance.randint(2, 6), "sections": [work]}


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml(member)}" for key, member in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value)
