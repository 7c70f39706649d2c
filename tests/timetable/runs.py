"""Random railways with a turnaround, and random runs of one fast train on them."""

from dataclasses import replace

from encoding.timetable.bounds.flow.departures import Departures
from encoding.timetable.bounds.flow.headings import Headings
from encoding.timetable.demands import main_demand
from encoding.timetable.question import Question
from encoding.timetable.track import Track
from encoding.timetable.travel import Quickest
from railsat.timetable import Network, Parameters, Segment, Station


def random_railway(random):
    """Mostly a line, with a branch or a loop now and then, and a duration with some time to spare."""
    count = random.randint(4, 9)
    links = [(n, n - 1 if random.random() < 0.8 else random.randint(1, n - 1)) for n in range(2, count + 1)]
    links += [random.sample(range(1, count + 1), 2)] * (random.random() < 0.2)
    network = Network(
        tuple(Station(n, "", random.random() < 0.3, 2, random.random() < 0.25) for n in range(1, count + 1)),
        {Segment(*way): random.randint(1, 4) for link in links for way in (link, link[::-1])},
    )
    asked = Parameters(fast=1, time_slot=99, time_wait=random.randint(1, 2), turnaround=random.randint(1, 3))
    longest = Quickest(network, asked.time_wait).longest(asked)[2]
    return network, replace(asked, time_window=5, travel_duration=longest + random.randint(-1, 12))


def demands_naming(turns, network, asked, every_pair=False):
    question = Question(network, asked)
    headings = None if turns is None else Headings(question.track, asked, turns)
    return Departures(question, asked, main_demand(network, asked), every_pair, headings)


def random_run(network, asked, random, steps=40):
    """Each segment of a fast train's run, with the stop before it."""
    track, run = Track(network, asked), [(random.choice(list(network.durations)), 1)]
    for _ in range(steps):
        came = run[-1][0]
        ways = track.moves(came)
        [(onward, stop)] = random.choices(ways, [1 if way == came.reverse else 3 for way, _ in ways])
        passes = not network.station(came.end).big and onward != came.reverse and random.random() < 0.4
        run.append((onward, 0 if passes else stop))
    return run
