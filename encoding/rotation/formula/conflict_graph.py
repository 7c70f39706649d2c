"""The conflict graph of departures that break a headway, and a cover of its edges by cliques."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from encoding.rotation.formula.model import Model, Slot
from encoding.rotation.formula.tracks import Stretch, shared_tracks
from optimizer import spend
from railway.clock import DAY, HOUR
from railway.rotation.instance import Instance, Mission

Track: TypeAlias = tuple[str, str]
Span: TypeAlias = tuple[int, int]
"""The departure of one train less that of another may not lie strictly between these two."""


class ConflictGraph:
    """Slots are numbered, since sets of integers are fast and iterate in the same order in every run."""

    def __init__(self, slots: list[Slot]) -> None:
        self.slots = slots
        self.clashes: dict[int, set[int]] = defaultdict(set)
        # The slots of one trip exclude each other anyway. They need no row, but they lift a clique.
        self.same_trip: dict[int, set[int]] = defaultdict(set)


def conflict_graphs(instance: Instance, by_track: bool) -> dict[Track | None, ConflictGraph]:
    """A graph for each track, or else one for all, which needs far fewer cliques."""
    if instance.is_published and not instance.flex:
        return {}
    slots: list[Slot] = []
    indexes = {}
    for mission in instance.missions.values():
        indexes[mission.name] = _SlotIndex(mission, len(slots))
        slots += Model.slots(mission)
    graphs: dict[Track | None, ConflictGraph] = defaultdict(lambda: ConflictGraph(slots))
    for one, other in _overlapping_pairs(instance):
        spend(10 * len(one.calls))
        spans: dict[Track | None, list[Span]] = defaultdict(list)
        for mine, theirs in shared_tracks(instance, one, other):
            track = (mine.origin, mine.destination) if by_track and not instance.is_published else None
            spans[track] += _forbidden(instance, one, other, mine, theirs)
        for track, found in spans.items():
            _add_edges(graphs[track], indexes[one.name], indexes[other.name], _merged(found))
    if instance.is_published:
        for index in indexes.values():
            graphs[None].same_trip.update({number: set(index.numbers) for number in index.numbers})
    return graphs


class _SlotIndex:
    """The slots of a mission by time of day, repeated once so that a range may cross midnight."""

    def __init__(self, mission: Mission, first_number: int) -> None:
        day = sorted((time % DAY, number) for number, time in enumerate(mission.departures, first_number))
        self.times = [time for time, _ in day]
        self.numbers = [number for _, number in day]
        self._two_days = self.times + [time + DAY for time in self.times]
        self._twice = self.numbers * 2

    def between(self, start: int, end: int) -> list[int]:
        nights = start // DAY * DAY
        return self._twice[
            bisect_right(self._two_days, start - nights) : bisect_left(self._two_days, end - nights)
        ]


def _overlapping_pairs(instance: Instance) -> Iterator[tuple[Mission, Mission]]:
    missions = list(instance.missions.values())
    by_hour: dict[int, list[int]] = defaultdict(list)
    for index, mission in enumerate(missions):
        end = mission.departures[-1] + mission.duration + instance.headway
        hours = {hour % 24 for hour in range(mission.departures[0] // HOUR, end // HOUR + 1)}
        for earlier in sorted(set().union(*(by_hour[hour] for hour in hours))):
            yield missions[earlier], mission
        if mission.published is None:
            yield mission, mission
        for hour in hours:
            by_hour[hour].append(index)


def _forbidden(
    instance: Instance, one: Mission, other: Mission, mine: Stretch, theirs: Stretch
) -> list[Span]:
    """The leads of `one` over `other` at which they enter or leave a track too close, or overtake on it."""
    level = mine.enter - theirs.enter, mine.leave - theirs.leave
    overtaking = [(min(level), max(level))]
    headways = [instance.headway] * 2
    if one.published is not None and other.published is not None:
        lead = other.published - one.published
        headways = [min(instance.headway, (lead - at) % DAY, (at - lead) % DAY) for at in level]
        if 0 < (lead - min(level)) % DAY < max(level) - min(level):
            overtaking = []
    return [(at - headway, at + headway) for at, headway in zip(level, headways, strict=True)] + overtaking


def _merged(spans: Iterable[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start < merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        elif start < end:
            merged.append((start, end))
    return merged


def _add_edges(graph: ConflictGraph, mine: _SlotIndex, theirs: _SlotIndex, spans: list[Span]) -> None:
    for start, end in spans:
        if not theirs.between(mine.times[0] + start, mine.times[-1] + end):
            continue
        for time, number in zip(mine.times, mine.numbers, strict=True):
            near = theirs.between(time + start, time + end)
            for other in near:
                if other != number:
                    graph.clashes[number].add(other)
                    graph.clashes[other].add(number)


def cliques(graph: ConflictGraph) -> Iterator[list[Slot]]:
    """A greedy edge clique cover. Each clique is maximal, and grows by uncovered edges first."""
    excluded = {slot: (others | graph.same_trip[slot]) - {slot} for slot, others in graph.clashes.items()}
    uncovered = {slot: set(others) for slot, others in graph.clashes.items()}
    for seed in sorted(uncovered):
        while uncovered[seed]:
            clique, joinable, wanted = [seed], excluded[seed], set(uncovered[seed])
            while joinable:
                member = min(joinable & wanted or joinable)
                clique.append(member)
                joinable = joinable & excluded.get(member, set())
                wanted |= uncovered.get(member, set())
            for member in clique:
                uncovered.get(member, set()).difference_update(clique)
            spend(len(clique) * (3 + len(excluded[seed]) // 20))
            yield [graph.slots[member] for member in clique]
