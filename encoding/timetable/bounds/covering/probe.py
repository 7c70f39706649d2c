"""Covers as a test of one value, and as a bound on the cost of missed journeys."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from itertools import count

import numpy as np

from encoding.timetable.bounds.cover import far_flung_first
from encoding.timetable.bounds.covering.branching import Fleet, Missing, cover, lagrangian_bound
from encoding.timetable.bounds.covering.columns import Journeys, TooMany, list_columns
from encoding.timetable.bounds.reasons import too_few_for_the_last
from encoding.timetable.question import Question
from encoding.timetable.windows import all_starts, fixed_starts
from optimizer import Pass, Patience, Refuted
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters

MOST_STATIONS = 9
_MOST_ROWS = 150
_MOST_MINUTES = 3_000
_MOST_SEGMENT_MINUTES = 300_000
_VALUES_KEPT = 2
_MEGABYTES = 20


def can_be_covered(question: Question, asked: Parameters) -> bool:
    is_connected = all(question.network.leaving.values())
    if len(question.network.durations) * asked.duration > _MOST_SEGMENT_MINUTES:
        return False
    return is_connected and asked.trains > 0 and 6 * asked.window + asked.duration < _MOST_MINUTES


def stations_of(question: Question) -> list[int]:
    return far_flung_first(question.quickest.slow)[:MOST_STATIONS]


def least_missed(
    network: Network, asked: Parameters, journeys: Journeys, is_hard: Sequence[bool]
) -> Iterator[int | None]:
    """After each piece of work, a bound on the journeys missed in the windows that are not hard.

    It ends at the least number, or when memory would not do. None means that the hard ones have no cover.
    """
    if len(journeys.opens) * len(journeys.stations) > _MOST_ROWS:
        raise TooMany
    fleets = []
    for fast, trains in ((False, asked.slow), (True, asked.fast)):
        for columns in list_columns(network, asked, journeys, fast) if trains else ():
            fleets += [] if columns is None else [Fleet(columns, trains)]
            yield 0
    hard, soft = (journeys.as_set([flag == wanted for flag in is_hard]) for wanted in (True, False))
    missing, most = Missing(hard, soft), int(np.bitwise_count(soft.view(np.uint64)).sum())
    for budget in count(max(0, lagrangian_bound(fleets, missing, most))):
        if budget > most:
            yield None
            return
        search = cover(fleets, missing, budget)
        try:
            while True:
                yield budget
                next(search)
        except StopIteration as end:
            if end.value is not None:
                return


class LongCoverProbe:
    """Tests ever more of the last fixed windows, and between those ever more of the sliding ones."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._stations = stations_of(question)
        self._searches: dict[int, Generator[None, None, str | None]] = {}
        self._passed: dict[int, int] = {}

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        if not can_be_covered(self._question, self._question.at(value)):
            return Pass.NEVER
        search = self._searches.pop(value, None) or self._search(value)
        try:
            while patience():
                next(search)
        except StopIteration as end:
            return self._question.refuted(value, end.value) if end.value else Pass.NEVER
        self._searches[value] = search
        if len(self._searches) > _VALUES_KEPT:
            del self._searches[next(iter(self._searches))]
        return Pass.LATER

    def _search(self, value: int) -> Generator[None, None, str | None]:
        """Returns the reason of a refutation."""
        network, asked = self._question.network, self._question.at(value)
        with suppress(TooMany):
            for starts, reason in _slices(asked)[self._passed.setdefault(value, 0) :]:
                opens, deadline = [start - starts[0] for start in starts], asked.time_slot - 1 - starts[0]
                journeys = Journeys(
                    self._stations,
                    opens,
                    min(deadline, 2 * _MOST_MINUTES),
                    exact=asked.sliding,
                    megabytes=_MEGABYTES,
                )
                for missed in least_missed(network, asked, journeys, [True] * len(opens)):
                    if missed is None:
                        return reason
                    yield
                self._passed[value] += 1
        return None


def _slices(asked: Parameters) -> list[tuple[Sequence[int], str]]:
    fixed, every = fixed_starts(asked), all_starts(asked)
    if asked.sliding:
        lengths = sorted({min(len(every), length) for length in (1, 2, 4, 7, 11, 16, 24)})
        slices: list[Sequence[int]] = [every[-length:] for length in lengths]
    else:
        most = min(len(fixed), (_MOST_MINUTES - asked.duration) // asked.window)
        slices = [fixed[-length:] for length in (1, 2, 3, 4, 5, 6, 8, 11, 15) if length <= most]
    return [(starts, too_few_for_the_last(len(starts))) for starts in slices]
