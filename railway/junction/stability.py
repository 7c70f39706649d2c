"""How the delay of one train spreads to the others, when routes and order are kept."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from railway.junction.instance import Junction, Path

_WORST_TRACED = 30


class Stay(NamedTuple):
    enter: int
    leave: int
    train: str


class Margin(NamedTuple):
    """The least gap between `first` leaving a track and `second` entering it next, and where that is."""

    first: str
    second: str
    seconds: int
    section: str


@dataclass(frozen=True)
class Spread:
    """For each train, the seconds that it passes on when it is `delay` late, and those that it receives."""

    delay: int
    by_train: Mapping[str, int]
    received: Mapping[str, int]

    @property
    def total(self) -> int:
        return sum(self.by_train.values())


@dataclass(frozen=True)
class Stability:
    """`traces` says whom the worst trains delay, and by how much, under the longest delay."""

    spreads: tuple[Spread, ...]
    margins: tuple[Margin, ...]
    traces: Mapping[str, Mapping[str, int]]


def tracks_of(junction: Junction, paths: Sequence[Path]) -> dict[str, list[list[Stay]]]:
    """The stays on each section's tracks. In order of entry, a train takes the track free the longest."""
    stays = defaultdict(list)
    for path in paths:
        for section, enter, leave in junction.passages(path):
            stays[section].append(Stay(enter, leave, path.train))
    tracks: dict[str, list[list[Stay]]] = {}
    for section in filter(stays.__contains__, junction.sections):
        tracks[section] = [[] for _ in range(min(junction.capacity(section), len(stays[section])))]
        free_since = [(-math.inf, number) for number in range(len(tracks[section]))]
        for stay in sorted(stays[section]):
            _, number = heapq.heapreplace(free_since, (stay.leave, free_since[0][1]))
            tracks[section][number].append(stay)
    return tracks


def margins_of(junction: Junction, paths: Sequence[Path]) -> list[Margin]:
    """Tightest first. Only successive trains on a track: shortest paths give the rest."""
    least: dict[tuple[str, str], Margin] = {}
    for margin in sorted(_gaps(junction, paths), key=lambda margin: margin.seconds):
        least.setdefault((margin.first, margin.second), margin)
    return list(least.values())


def _gaps(junction: Junction, paths: Sequence[Path]) -> Iterator[Margin]:
    for section, tracks in tracks_of(junction, paths).items():
        for first, second in (pair for track in tracks for pair in pairwise(track)):
            if first.train != second.train:
                yield Margin(first.train, second.train, second.enter - first.leave, section)


def stability_of(junction: Junction, paths: Sequence[Path], delays: Sequence[int]) -> Stability:
    import networkx as nx

    trains, margins = [path.train for path in paths], margins_of(junction, paths)
    graph = nx.DiGraph()
    graph.add_nodes_from(trains)
    graph.add_weighted_edges_from(margin[:3] for margin in margins)

    def slack_after(train: str) -> dict[str, int]:
        lengths = nx.single_source_dijkstra_path_length(graph, train, cutoff=max(delays) - 1)
        return {other: slack for other, slack in lengths.items() if other != train}

    passed = {delay: dict.fromkeys(trains, 0) for delay in delays}
    received = {delay: dict.fromkeys(trains, 0) for delay in delays}
    for train in trains:
        for other, slack in slack_after(train).items():
            for delay in passed:
                passed[delay][train] += max(0, delay - slack)
                received[delay][other] += max(0, delay - slack)
    longest = max(delays)
    worst = heapq.nlargest(_WORST_TRACED, filter(passed[longest].get, trains), passed[longest].__getitem__)
    traces = {
        train: {other: longest - slack for other, slack in slack_after(train).items()} for train in worst
    }
    return Stability(tuple(Spread(d, passed[d], received[d]) for d in passed), tuple(margins), traces)
