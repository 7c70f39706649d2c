"""Whether the trains of two lines run at all, where the lines' hours do not overlap but may touch."""

from collections.abc import Iterator
from itertools import product

from optimizer import Constraint, Expression, all_of, any_of
from railway.periodic.lines import Line, Span


def both_run(
    one: Line, start: Expression, other: Line, other_start: Expression, offset: int, ticks: int
) -> Constraint:
    """For some `later`, trips do leave at `start` + `later` and at `other_start` + `later` - `offset`."""
    ranges: dict[tuple[Span, Span], None] = {}
    for hours, other_hours in product(_in_ticks(one, ticks), _in_ticks(other, ticks)):
        # The shifts of `start` that can bring both trains within their hours.
        least = max(hours.least - start.high, other_hours.least - other_start.high + offset)
        most = min(hours.most - start.low, other_hours.most - other_start.low + offset)
        for later in range(least + -least % one.interval, most + 1, one.interval):
            if (later - offset) % other.interval == 0:
                ranges[_within(start, hours, later), _within(other_start, other_hours, later - offset)] = None
    return any_of(all_of([start.between(*mine), other_start.between(*theirs)]) for mine, theirs in ranges)


def _in_ticks(line: Line, ticks: int) -> Iterator[Span]:
    return (Span(start * ticks, end * ticks - 1) for start, end in line.hours.spans)


def _within(start: Expression, hours: Span, later: int) -> Span:
    return Span(max(start.low, hours.least - later), min(start.high, hours.most - later))
