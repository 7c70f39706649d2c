"""Random small line plans, and all their timetables by enumeration."""

import random
from dataclasses import replace
from itertools import accumulate, product

from railsat import Limits, periodic
from railway.periodic.checker import violations
from tests.periodic.drawings import Sketch

ONE_JOB = Limits(jobs=1)
_SECTION_WORKS = ("tracks = 2", "tracks = 2", "tracks = 4", "headway = 0", "saves = 1")
ROUTES = ["AB", "BA", "BC", "ABC", "AB", "ABA"]


def written(folder, text, name="plan.toml"):
    (path := folder / name).write_text(text)
    return path


def broken(path, **options):
    return sorted((v.rule, *v.subject.values()) for v in periodic.check(path, **options).violations)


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


def random_works(folder, seed):
    """Stations, a service and projects of each kind."""
    chance = random.Random(seed)
    period = chance.choice([4, 6, 6, 8])
    routes = [chance.choice(["ABC", "ABC", "AB", "ABCA"]), chance.choice(["ABC", "ABC", "CBA", "BC"])]
    stations = [
        f'{{name = "{name}", {chance.choice(["tracks = 1, ", "tracks = 1, ", "tracks = 2, ", ""])}'
        f"overtaking = {str(chance.random() < 0.7).lower()}}}"
        for name in "ABC"
    ]
    text = f"""
        period = {period}
        stations = [{", ".join(stations)}]
        turnaround = {chance.choice([0, 0, 1, [0, 1]])}
        sections = [
          {{between = ["A", "B"], tracks = {chance.choice([1, 2])}, headway = {chance.choice([0, 1, 2])}}},
          {{between = ["B", "C", "A"], tracks = {chance.choice([1, 2])}, headway = {chance.choice([0, 1])}}},
        ]
    """
    if routes[0].startswith(routes[1]) and chance.random() < 0.4:
        text += 'coupled = [["L0", "L1"]]\n'
    if chance.random() < 0.2:
        text += 'locks = [{line = "L0", station = "A", towards = "B", depart = 1}]\n'
    is_two_way = routes[0] != "ABCA" and (routes[0] == "AB" or chance.random() < 0.5)
    if (is_two_way or routes == ["ABC", "CBA"] or routes[0] == "ABCA") and chance.random() < 0.6:
        within = f"within = {chance.randint(1, 6)}" if chance.random() < 0.6 else ""
        ends = f'["A", "{chance.choice("BC") if "C" in routes[0] else "B"}"]'
        text += f"[[services]]\nbetween = {ends}\nevery = {chance.randint(period - 2, period)}\n{within}\n"
    offers = [
        *(f'stations = [{{name = "{name}", tracks = {chance.choice([2, 3, 4])}}}]' for name in "ABBC"),
        'stations = [{name = "A", overtaking = true}, {name = "B", overtaking = true}]',
        *(f'sections = [{{between = ["A", "B", "C"], {work}}}]' for work in _SECTION_WORKS),
    ]
    for number, offer in enumerate(chance.sample(offers, 4)):
        needs = f'needs = ["P{number - 1}"]' if number and chance.random() < 0.2 else ""
        cost = chance.choice([0, 1, 2, 2.5, 7])
        text += f'[[projects]]\nname = "P{number}"\ncost = {cost}\n{offer}\n{needs}\n'
    for line, route in enumerate(routes):
        runs = [chance.choice([1, 1, 2, [1, 2]]) for _ in route[1:]]
        stops = ", ".join(f'{{station = "{s}", run = {r}}}' for s, r in zip(route[1:], runs, strict=True))
        text += f"""
            [[lines]]
            name = "L{line}"
            every = {chance.choice([period, period, period, period // 2])}
            one_way = {str(bool(line) or not is_two_way).lower()}
            dwell = {chance.choice([0, 1, [0, 1], [0, 2]])}
            stops = [{{station = "{route[0]}"}}, {stops}]
        """
    return periodic.read(written(folder, text))


def random_netzgrafik(folder, seed):
    """Lines near minute 0, where the hours of two-hourly ones change."""
    chance, sketch = random.Random(seed), Sketch("ABC")
    for name in "XY":
        every, route = chance.choice([15, 40, 60, 120, 120]), chance.choice(["AB", "BA", "ABC"])
        runs = [chance.choice([29, 30, 31]), 29][: len(route) - 1]
        options = {"every": every, "offset": chance.choice([0, 60]) * (every == 120)}
        for section in sketch.line(name, route, chance.choice([58, 59, 0, 1]), runs, **options):
            section["sourceSymmetry"] = section["targetSymmetry"] = chance.random() < 0.6
            section["targetArrival"]["lock"] = chance.random() < 0.3
    if chance.random() < 0.3:
        sketch.document["metadata"]["trainrunFrequencies"][6]["offset"] = 60
    return periodic.read(sketch.save(folder), flex=1, extra_dwell=1)


def random_free_netzgrafik(folder, seed):
    """No flex, and so much in the way that lines must move far: headways, hours that touch, a connection."""
    chance, sketch = random.Random(seed), Sketch("ABC")
    sketch.document["metadata"]["trainrunCategories"][0]["sectionHeadway"] = chance.choice([0, 4, 7, 13])
    sketch.nodes["B"]["connectionTime"] = chance.choice([3, 25])
    spans = chance.choice([[(), ()], [(), ()], [(360, 420), (420, 480)], [(1380, 0), (10, 90)]])
    lines = []
    for name, span in zip("XY", spans, strict=True):
        route, every = chance.choice(["AB", "BA", "ABC", "BC"]), chance.choice([20, 30, 40, 60, 60, 90, 120])
        runs, one_way = [chance.randint(5, 70) for _ in route[1:]], name == "Y" or chance.random() < 0.5
        lines.append(
            sketch.line(
                name,
                route,
                chance.randrange(60),
                runs,
                every=every,
                one_way=one_way,
                hours=sketch.hours(*span),
            )
        )
        lines[-1][0]["sourceDeparture"]["lock"] = chance.random() < 0.5
    feeder, onward = lines[0][0], lines[1][-1]
    if feeder["targetNodeId"] == onward["sourceNodeId"] == sketch.nodes["B"]["id"]:
        sketch.join(feeder, onward, "connections")
    single = {"sections": [{"between": ["A", "B"], "tracks": 1}]}
    is_single = chance.random() < 0.3 and feeder["sourceNodeId"] + feeder["targetNodeId"] == 1
    return periodic.read(sketch.save(folder), extra_dwell=0, infrastructure=single if is_single else None)


def all_timetables(plan):
    return [times for times in all_timings(plan) if not violations(plan, times)]


def all_timings(plan):
    """Every start and every duration of every run."""

    def timings(run):
        start = run[0].departure
        starts = range(run[0].line.dial)
        if plan.flex is not None:
            starts = range(plan.today[start] - plan.flex, plan.today[start] + plan.flex + 1)
        spans = [range(span.least, span.most + 1) for leg in run for span in (leg.dwell, leg.running) if span]
        return [tuple(accumulate(steps)) for steps in product(starts, *spans)]

    def may_go_on(times):
        """Only to save time: the locks and the symmetry of the runs so far."""
        known = range(len(times))
        mirrors = (times[a] + times[b] for a, b, _ in plan.mirrors if a in known and b in known)
        locks = ((times[e] - time) % plan.leg_of(e).line.dial for e, time in plan.locks if e in known)
        return not plan.netzgrafik or not (any(locks) or any(both % (60 * plan.ticks) for both in mirrors))

    candidates = [()]
    for run in plan.runs:
        candidates = list(filter(may_go_on, (a + b for a, b in product(candidates, timings(run)))))
    return candidates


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
