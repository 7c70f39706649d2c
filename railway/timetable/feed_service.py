"""Parameters for a map that ask for about the service that its feed runs."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import median_low
from typing import TypeAlias

from railway.clock import MINUTE
from railway.gtfs import Call
from railway.gtfs.layovers import usual_turnaround
from railway.timetable.network import Network, Segment
from railway.timetable.parameters import MAX_CHANGES, MAX_MINUTES, MAX_TRAINS, Parameters

Line: TypeAlias = tuple[int, ...]
"""The stations that a train runs through, by number."""

_STEP = 5
_LONGEST_WINDOW = 60
_WINDOWS = 4
_MARGIN = 1.1


def feed_parameters(
    network: Network, numbers: Mapping[str, int], runs: Sequence[Sequence[Call]], wait: int
) -> Parameters | None:
    """Stopping trains on the feed's longest lines, a window apart. None if that cannot serve the map.

    `runs` has the calls and passings of each trip, and `numbers` their stations' numbers.
    """
    lines = _main_lines(network, Counter(tuple(numbers[call.station] for call in run) for run in runs))
    turnaround = max(wait, usual_turnaround(runs))
    window = max(_interval(runs), _least_window(network, lines, wait))
    if not (journeys := _journeys(network, lines, wait, window)):
        return None
    changes, longest = journeys
    duration = _rounded_up(longest + max(_STEP, (_MARGIN - 1) * longest))
    cycles = (_minutes(network, line, wait) + 2 * turnaround for line in lines)
    trains = sum(math.ceil(_MARGIN * cycle / window) for cycle in cycles)
    horizon = duration + _WINDOWS * window
    if trains > min(MAX_TRAINS, network.room) or horizon > MAX_MINUTES:
        return None
    return Parameters(
        slow=trains,
        time_slot=horizon,
        time_wait=wait,
        time_window=window,
        travel_duration=duration,
        sliding=True,
        open_end=True,
        changes=changes,
        turnaround=turnaround,
    )


def _main_lines(network: Network, trips: Counter[Line]) -> list[Line]:
    """A greedy cover of the segments by the feed's lines, each run both ways where the map allows."""
    served = {line: set(pairwise(_closed(line, network))) for line in trips}
    chosen: list[Line] = []
    covered: set[tuple[int, int]] = set()
    while (
        served[line := max(served, key=lambda line: (len(served[line] - covered), trips[line], line))]
        - covered
    ):
        chosen.append(line)
        covered |= served[line]
    return [_closed(line, network) for line in chosen]


def _closed(line: Line, network: Network) -> Line:
    """There and back, unless it is a ring or has one-way segments."""
    is_two_way = all(Segment(end, start) in network.durations for start, end in pairwise(line))
    return line + line[-2::-1] if line[0] != line[-1] and is_two_way else line


def _minutes(network: Network, line: Line, wait: int) -> int:
    return sum(network.durations[Segment(*step)] + wait for step in pairwise(line))


def _interval(runs: Sequence[Sequence[Call]]) -> int:
    """The median interval between trains on the least served segment."""
    departures = defaultdict(list)
    for run in runs:
        for start, end in pairwise(run):
            departures[start.station, end.station].append(start.departure)
    gaps = ([b - a for a, b in pairwise(sorted(times))] for times in departures.values())
    longest = max(median_low(each) / MINUTE if each else _LONGEST_WINDOW for each in gaps)
    return min(_LONGEST_WINDOW, _rounded_up(longest))


def _least_window(network: Network, lines: Sequence[Line], wait: int) -> int:
    """A segment holds one train at a time, so the lines that share it must fit into a window twice over."""
    users = Counter(Segment(*step) for line in lines for step in pairwise(line))
    return _rounded_up(
        max(2 * count * (network.durations[segment] + wait) for segment, count in users.items())
    )


def _journeys(network: Network, lines: Sequence[Line], wait: int, window: int) -> tuple[int, int] | None:
    """The changes that these lines need, and their longest journey if each change takes a whole window."""
    from networkx import DiGraph, single_source_dijkstra_path_length

    # A change outweighs any ride, so that one search finds the fewest changes and then the shortest time.
    change = sum(_minutes(network, line, wait) for line in lines) * (MAX_CHANGES + 1) + 1
    graph = DiGraph()
    for number, line in enumerate(lines):
        stops = len(line) - (line[0] == line[-1])
        for index, step in enumerate(pairwise(line)):
            here, onward = (number, index), (number, (index + 1) % stops)
            graph.add_edge(step[0], here, weight=change)
            graph.add_edge(here, onward, weight=_minutes(network, step, wait))
            graph.add_edge(onward, step[1], weight=0)
    changes = longest = 0
    for origin in network.numbers:
        reached = single_source_dijkstra_path_length(graph, origin)
        for destination in network.numbers:
            if destination not in reached:
                return None
            trains, minutes = divmod(reached[destination], change)
            changes, longest = max(changes, trains - 1), max(longest, minutes + (trains - 1) * window)
    return (changes, longest) if changes <= MAX_CHANGES else None


def _rounded_up(minutes: float) -> int:
    return max(_STEP, _STEP * math.ceil(minutes / _STEP))
