"""Random small line plans, and all their timetables by enumeration."""

import random
from dataclasses import replace
from itertools import accumulate, product

from railsat import Limits, periodic
from railway.periodic.checker import violations
from tests.periodic.drawings import Sketch

ONE_JOB = Limits(jobs=1)
ROUTES = ["AB", "BA", "BC", "ABC", "AB", "ABA"]


def written(folder, text, name="plan.toml"):
    (path := folder / name).write_text(text)
    return path


def random_plan(folder, seed):
    """Few enough choices to try them all."""
    chance = random.Random(seed)
    period, symmetric = chance.choice([6, 8, 12]), chance.random() < 0.4
    routes = [chance.choice(ROUTES) for _ in range(chance.choice([2, 2, 3]))]
    tracks = [chance.choice([1, 2, 2, 4]) for _ in "12"]
    text = f"""
        period = {period}
        symmetric = {str(symmetric).lower()}
        stations = ["A", "B", "C"]
        turnaround = {chance.choice([0, 1, 3, [1, 3]])}
        sections = [
          {{between = ["A", "B"], tracks = {tracks[0]}, headway = {chance.choice([0, 1, 1, 2])}}},
          {{between = ["B", "C"], tracks = {tracks[1]}, headway = 1}},
        ]
    """
    if routes[0] == routes[1] and chance.random() < 0.5:
        text += 'coupled = [["L0", "L1"]]\n'
    if chance.random() < 0.5 and routes[0][-1] == routes[1][0]:
        least = chance.randint(0, 3)
        text += f"""
            [[connections]]
            station = "{routes[1][0]}"
            from = "L0"
            to = "L1"
            wait = [{least}, {least + chance.randint(0, 3)}]
            weight = 3
        """
    for line, route in enumerate(routes):
        if chance.random() < 0.3:
            text += f'[[locks]]\nline = "L{line}"\nstation = "{route[-1]}"\n'
            text += f"arrive = {chance.randrange(period)}\n"
    for line, route in enumerate(routes):
        runs = [chance.randint(1, 3) for _ in route[1:]]
        stops = [
            f'{{station = "{s}", run = [{r}, {r + (chance.random() < 0.3)}]}}'
            for s, r in zip(route[1:], runs, strict=True)
        ]
        one_way = line > 0 or route == "ABA" or chance.random() < 0.3
        is_mirrored = one_way or chance.random() < 0.5 * symmetric
        text += f"""
            [[lines]]
            name = "L{line}"
            every = {chance.choice([period, period, period // 2])}
            one_way = {str(one_way).lower()}
            dwell = {chance.choice([0, [0, 1], [1, 2]])}
            weight = {chance.randint(0, 2)}
            today = {chance.randrange(period)}
            {"" if is_mirrored else f"today_back = {chance.randrange(period)}"}
            {f"headway = {chance.randint(0, 3)}" if chance.random() < 0.2 else ""}
            stops = [{{station = "{route[0]}"}}, {", ".join(stops)}]
        """
    return periodic.read(written(folder, text), flex=chance.choice([None, None, 1, 2]))


def random_netzgrafik(folder, seed):
    """Lines near minute 0, where the hours of two-hourly ones change."""
    chance, sketch = random.Random(seed), Sketch("ABC")
    for name in "XY":
        every, route = chance.choice([15, 60, 120, 120]), chance.choice(["AB", "BA", "ABC"])
        runs = [chance.choice([29, 30, 31]), 29][: len(route) - 1]
        options = {"every": every, "offset": chance.choice([0, 60]) * (every == 120)}
        for section in sketch.line(name, route, chance.choice([58, 59, 0, 1]), runs, **options):
            section["sourceSymmetry"] = section["targetSymmetry"] = chance.random() < 0.6
            section["targetArrival"]["lock"] = chance.random() < 0.3
    if chance.random() < 0.3:
        sketch.document["metadata"]["trainrunFrequencies"][4]["offset"] = 60
    return periodic.read(sketch.save(folder), flex=1, extra_dwell=1)


def all_timetables(plan):
    """Every start and every duration of every run, through the checker."""

    def timings(run):
        start = run[0].departure
        starts = range(run[0].line.interval)
        if plan.flex is not None:
            starts = range(plan.today[start] - plan.flex, plan.today[start] + plan.flex + 1)
        spans = [range(span.least, span.most + 1) for leg in run for span in (leg.dwell, leg.running) if span]
        return [tuple(accumulate(steps)) for steps in product(starts, *spans)]

    candidates = (sum(runs, ()) for runs in product(*map(timings, plan.runs)))
    return [times for times in candidates if not violations(plan, times)]


def random_network(seed):
    chance = random.Random(seed)
    events, period = chance.randint(2, 5), chance.choice([3, 4, 5, 6])
    activities = []
    for name in range(1, chance.randint(2, 9)):
        lower = chance.randint(-3, 14)
        ends = chance.sample(range(events), 2) if chance.random() < 0.95 else [0, 0]
        span = chance.choice([0, 1, 2, period - 2, period - 1, period - 1, period + 2])
        activities.append(periodic.Activity(name, *ends, lower, lower + span, chance.randint(0, 9)))
    return periodic.Network(events, period, tuple(activities))


def all_slacks(network, names=None):
    """The weighted slack of each timetable, straight from the definition."""
    if names is not None:
        network = replace(network, activities=[a for a in network.activities if a.name in names])
    found = {}
    for rest in product(range(network.period), repeat=network.events - 1):
        times = (0, *rest)
        slacks = [((times[a.head] - times[a.tail] - a.lower) % network.period, a) for a in network.activities]
        if all(slack <= a.upper - a.lower for slack, a in slacks):
            found[times] = sum(slack * a.weight for slack, a in slacks)
    return found
