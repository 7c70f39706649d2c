"""Random small cases, and a few fixed ones."""

from dataclasses import replace
from random import Random

from hypothesis import strategies as st

from encoding.timetable.travel import NEVER, Quickest
from railsat.timetable import Network, Parameters, Segment, Station, parse
from railway.timetable.own_rules import Closure, FixedTrain, Frequency, OwnRules

CYCLE = parse("2:1 @A\n3:1 @B\n4:1 @C\n1:1 @D\n")
LINE = parse("2:1 #2 @A\nS 1:1 3:1 #3 @B\n2:1 #2 @C\n")


def random_network(random, most_stations):
    """A line, a ring or a tree, with a chord now and then. Seldom, a station is out of reach."""
    count = random.randint(2, most_stations)
    stations = tuple(
        Station(n, "", random.random() < 0.5, random.choice([1, 1, 2, 3])) for n in range(1, count + 1)
    )
    if random.random() < 0.25:
        links = [(n, n % count + 1) for n in range(1, count + 1)]
    else:
        tree = [(n, random.choice([n - 1, random.randint(1, n - 1)])) for n in range(2, count + 1)]
        links = [*tree, *((b, a) for a, b in tree if random.random() < 0.99)]
    links += [tuple(random.sample(range(1, count + 1), 2)) for _ in range(random.choice([0, 0, 1, 2]))]
    return Network(stations, {Segment(*link): random.choice([1, 1, 1, 2, 3]) for link in links})


def random_case(seed, most_stations=4, longest=22, changes=(0, 0, 0, 1, 2), operating=0.4, own_rules=0):
    """Durations and windows are drawn near the longest journey, where the verdict is not obvious."""
    random = Random(seed)
    change = random.choice(changes)
    network = random_network(random, 3 if change else most_stations)
    trains, wait = random.choice([1, 2, 2, 3, 3]), random.choice([1, 1, 2, 3, 4])
    fast = random.randint(0, trains) * random.randint(0, 1)
    far = Quickest(network, wait).longest(Parameters(fast=fast, time_slot=9))[2] % NEVER
    window = max(1, min(10, round((far + wait) * random.uniform(0.7, 2.6) / trains)))
    duration = max(1, min(8 if change else 12, far + random.randint(-1, 4)))
    horizon = random.randint(window + duration, max(window + duration, 16 if change else longest))
    asked = Parameters(
        slow=trains - fast,
        fast=fast,
        time_slot=horizon,
        time_wait=wait,
        time_window=window,
        travel_duration=duration,
        sliding=random.random() < 0.3,
        open_end=random.random() < 0.5,
        delay_limit=random.choice([None, None, 0, 100]),
        changes=change,
    )
    if random.random() < operating:
        network, asked = with_operating_rules(network, asked, random)
    if random.random() < own_rules:
        asked = replace(asked, rules=random_rules(network, horizon, window, duration, random))
    return network, asked


def random_rules(network, horizon, window, duration, random):
    """One or two. A service is somewhat more frequent than the window."""

    def minutes(least):
        first = random.randrange(horizon)
        return first, first + least + random.randrange(horizon // 2 + 1)

    def service():
        between = random.sample(network.numbers, random.randint(2, min(3, len(network.stations))))
        every = random.randint(max(1, window // 2), window + 1)
        within = random.choice([None, random.randint(max(1, duration // 2), duration + 2)])
        return Frequency(tuple(between), every, within, random.choice([None, minutes(every)]))

    def closure():
        if random.random() < 0.4:
            return Closure(minutes(0), between=tuple(random.choice(list(network.durations))))
        return Closure(minutes(0), random.choice(network.numbers), random.choice([0, 1, 1]))

    def train():
        times = random.sample(range(horizon), random.randint(1, 2))
        return FixedTrain(tuple((random.choice(network.numbers), minute) for minute in times))

    kinds = random.choices([service, closure, train], k=random.choice([1, 1, 2]))
    return OwnRules(*(tuple(kind() for kind in kinds if kind is each) for each in (service, closure, train)))


def with_operating_rules(network, asked, random):
    """A turnaround, single tracks, or both."""
    turnaround = random.choice([None, 1, 2, 4])
    stations = tuple(replace(station, turn_back=random.random() < 0.3) for station in network.stations)
    two_way = [s for s in network.durations if s.start < s.end and s.reverse in network.durations]
    single = frozenset(segment for segment in two_way if random.random() < (0.25 if turnaround else 0.6))
    return Network(stations, network.durations, single), replace(asked, turnaround=turnaround)


def cases(**options):
    return st.integers(0, 10**9).map(lambda seed: random_case(seed, **options))


def options(parameters, *left_out):
    """The parameters as a command line."""
    words = []
    for name, value in parameters.items():
        if name not in left_out and value is not None and value is not False:
            words += ["--" + name.replace("_", "-"), *([] if value is True else [str(value)])]
    return words
