"""A bound on the windows that a timetable must miss, as a sum over slices of the horizon.

What is missed in slices that share no window adds up, and slices of one length are alike. So one small
proof counts many times.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from encoding.timetable.bounds.covering.columns import Journeys, TooMany
from encoding.timetable.bounds.covering.probe import can_be_covered, least_missed, stations_of
from encoding.timetable.question import Question
from encoding.timetable.windows import all_starts
from optimizer import SECOND, for_effort

_LENGTHS = (1, 3, 6, 9, 12, 16, 21, 28)
_FIRST_EFFORT = SECOND // 4


@dataclass
class _Slice:
    """So many windows, a minute apart. If `aligned`, it begins with a fixed one and has those hard."""

    length: int
    aligned: bool
    bounds: Iterator[int | None]
    missed: int = 0


def missed_windows(question: Question, service_is_hard: bool) -> Iterator[int | None]:
    """Ever better bounds, for parameters with sliding windows. None means that the hard rules cannot hold."""
    asked, stations = question.base, stations_of(question)
    if not can_be_covered(question, asked):
        return
    starts, sliding = all_starts(asked), max(0, asked.time_slot - asked.window - asked.duration + 1)

    free_calls = False

    def slice_of(opens: list[int], length: int, aligned: bool) -> _Slice:
        deadline = asked.time_slot - 1 if length == len(starts) else asked.window + asked.duration + opens[-1]
        is_hard = [aligned and service_is_hard and start % asked.window == 0 for start in opens]
        journeys = Journeys(stations, opens, deadline, exact=True)
        return _Slice(length, aligned, bounds(journeys, is_hard))

    def bounds(journeys: Journeys, is_hard: list[bool]) -> Iterator[int | None]:
        nonlocal free_calls
        if not free_calls:
            try:
                return (yield from least_missed(question.network, asked, journeys, is_hard))
            except TooMany:
                free_calls = asked.fast > 0 and len(journeys.opens) < asked.window
                if not free_calls:
                    raise
        yield from least_missed(question.network, asked, replace(journeys, free_calls=True), is_hard)

    slices = [slice_of([*range(length)], length, False) for length in _LENGTHS if length < sliding]
    if len(starts) <= _LENGTHS[-1]:
        slices.append(slice_of(starts, len(starts), True))
    elif service_is_hard and asked.window < sliding:
        slices.append(slice_of([*range(asked.window + 1)], asked.window, True))
    unfinished = sorted(slices, key=lambda piece: piece.length / (2 if piece.length == len(starts) else 1))
    effort, too_long = _FIRST_EFFORT, len(starts) + 1
    while unfinished:
        for piece in list(unfinished):
            is_listed, patience = False, for_effort(effort)
            try:
                while piece.length < too_long and patience():
                    if (missed := next(piece.bounds)) is None:
                        yield None
                        return
                    is_listed |= missed > 0
                    if missed > piece.missed:
                        piece.missed = missed
                        yield _total(slices, len(starts), sliding, asked.window)
            except StopIteration:
                unfinished.remove(piece)
                continue
            except TooMany:
                too_long = piece.length
            if piece.length >= too_long:
                unfinished.remove(piece)
            elif not is_listed:
                # Only one slice at a time holds its labels in memory.
                break
        effort += effort // 2


def _total(slices: list[_Slice], windows: int, sliding: int, window: int) -> int:
    """The best way to lay slices end to end over the sliding windows, by dynamic programming."""
    most = [0] * (sliding + 1)
    for end in range(1, sliding + 1):
        fitting = (
            most[end - piece.length] + piece.missed
            for piece in slices
            if piece.length <= end
            and not (piece.aligned and (end % window or end == sliding or piece.length == windows))
        )
        most[end] = max([most[end - 1], *fitting])
    return max([most[-1], *(piece.missed for piece in slices if piece.length == windows)])
