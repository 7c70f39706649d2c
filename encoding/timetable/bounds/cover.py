"""A relaxation: can the fleet serve even one window with trains that do not hinder each other?

Assumes of a train: as in `walks.py`. A train that the cover has no use for may be left out.
Assumes of a passenger: with direct journeys, as in `walks.py`. With changes, only that some train is in the
origin during the window.
Does without: the room in stations and on tracks, single tracks and the delay limit, the turnaround, and all
windows but one.
"""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import product

from encoding.timetable.bounds.proofs import Journeys, the_last, too_few_trains
from encoding.timetable.bounds.walks import EffortMeter, Wanted, best_walks, maximal
from encoding.timetable.demands import Demand, demands
from encoding.timetable.implication import unhindered_at_least
from encoding.timetable.question import Question
from encoding.timetable.travel import NEVER, Travel
from optimizer import Pass, Patience, Refuted
from optimizer.processes.context import OutOfPatience
from railway.timetable.parameters import Parameters

_SMALL_MAP = 8


def can_cover(
    fleet: Sequence[tuple[Travel, int]], wanted: Wanted, meter: EffortMeter, only: Sequence[int] = ()
) -> bool:
    """Whether so many trains of each type can serve all the journeys, or those numbered in `only`."""
    types = [(best_walks(travel, wanted, meter), count) for travel, count in fleet if count]
    walks = [walk for options, _ in types for walk in options]
    pairs = [1 << number for number in only or range(wanted.journeys)]
    meter.step(len(pairs) * len(walks) // 15)
    rarest_first = sorted(pairs, key=lambda pair: sum(1 for walk in walks if walk & pair))
    return _search(sum(pairs), types, rarest_first, meter)


def _search(
    missing: int, types: list[tuple[list[int], int]], rarest_first: list[int], meter: EffortMeter
) -> bool:
    """Branch and bound for set cover, on the walks that serve the rarest pair still missing."""
    if not missing:
        return True
    meter.step(5 + sum(len(walks) for walks, _ in types) // 6)
    useful = [({walk & missing for walk in walks}, count) for walks, count in types if count and walks]
    most = [max(map(int.bit_count, walks), default=0) for walks, _ in useful]
    spare = sum(size * count for size, (_, count) in zip(most, useful, strict=True)) - missing.bit_count()
    if spare < 0:
        return False
    # A walk that falls short of the best by more than the whole fleet can spare is in no cover.
    types = [
        (maximal((walk for walk in walks if walk.bit_count() >= size - spare), meter), count)
        for size, (walks, count) in zip(most, useful, strict=True)
    ]
    pair = next(pair for pair in rarest_first if pair & missing)
    for kind, (walks, _) in enumerate(types):
        for walk in [walk for walk in walks if walk & pair]:
            rest = [(options, left - (other == kind)) for other, (options, left) in enumerate(types)]
            if _search(missing & ~walk, rest, rarest_first, meter):
                return True
            walks.remove(walk)
    return False


class CoverProbe:
    """On a large map it asks first for a few far-flung pairs, which is quick and often enough."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._growing_pairs = cache(partial(growing_pairs, question))
        self._passed: dict[int, int] = {}

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        question, asked = self._question, self._question.at(value)
        fleet = [(question.quickest.slow, asked.slow), (question.quickest.fast, asked.fast)]
        for window, wanted in list(self._tests(asked))[self._passed.setdefault(value, 0) :]:
            try:
                covered = can_cover(fleet, wanted, EffortMeter(patience))
            except OutOfPatience:
                return Pass.LATER
            if not covered:
                proof = too_few_trains(Journeys(window, window.fixed))
                if wanted.deadline == NEVER and not window.entry:
                    return question.refuted(
                        value, "too few trains for one window", proof, unhindered_at_least
                    )
                return question.refuted(value, f"too few trains for {the_last(window)}", proof)
            self._passed[value] += 1
        return Pass.NEVER

    def _tests(self, asked: Parameters) -> Iterator[tuple[Demand, Wanted]]:
        """The last window of each demand. First with no deadline: that proof holds for smaller values too."""
        for demand in demands(self._question.network, asked):
            window = demand.last(1)
            deadlines = [NEVER] if window.hurried is None else [NEVER, window.stop - 1 - window.hurried]
            for pairs, deadline in product(self._growing_pairs(demand.stations), deadlines):
                yield window, Wanted(pairs, demand.window, demand.duration, deadline)


def growing_pairs(question: Question, among: Sequence[int]) -> list[list[tuple[int, int]]]:
    stations = far_flung_first(question.quickest.slow, among)
    total = len(stations)
    sizes = [total] if total <= _SMALL_MAP else [n for n in (2, 4, 8, 16, 32, 64) if n < total] + [total]
    if question.base.changes:
        # A journey may then be shared between trains, and all that is sure is that one calls at its origin.
        return [[(station, station) for station in stations[:size]] for size in sizes]
    shapes = sorted(
        ((m, n) for m in sizes for n in sizes if n <= m), key=lambda shape: shape[0] * shape[1] ** 2
    )
    return [[(a, b) for a in stations[:m] for b in stations[:n] if a != b] for m, n in shapes]


def far_flung_first(travel: Travel, stations: Sequence[int]) -> list[int]:
    """Farthest-first traversal: each station is the one farthest from all those before it."""
    distance = {station: travel.minutes_from(stations[0])[station] for station in stations}
    order: list[int] = []
    while distance:
        farthest = max(distance, key=distance.__getitem__)
        del distance[farthest]
        minutes = travel.minutes_from(farthest)
        distance = {s: min(d, minutes[s]) if order else minutes[s] for s, d in distance.items()}
        order.append(farthest)
    return order
