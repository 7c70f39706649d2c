"""Single track with no place to cross. A train each way must fit between two of either line's trains."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import gcd
from typing import NamedTuple

from railway.periodic.lines import Leg, LinePlan


class Block(NamedTuple):
    """The legs of two opposing runs through it."""

    out: Sequence[Leg]
    back: Sequence[Leg]

    @property
    def round_trip(self) -> int:
        """With the headway at each end."""
        return sum(_least_time(legs) + legs[-1].headway for legs in self)

    @property
    def room(self) -> int:
        return gcd(self.out[0].line.interval, self.back[0].line.interval)


def overlong_blocks(plan: LinePlan) -> list[Block]:
    """Each proves that there is no timetable. Those of one line come first, and then the worst."""
    found = (block for block in _blocks(plan) if block.round_trip > block.room)
    return sorted(found, key=lambda b: (b.out[0].line is not b.back[0].line, b.room - b.round_trip))


def _blocks(plan: LinePlan) -> Iterator[Block]:
    for section, legs in plan.by_section.items():
        for one, other in combinations(legs, 2) if plan.tracks_of(section) == 1 else ():
            opposing = one.origin != other.origin and one.line.hours.overlap(other.line.hours)
            if opposing and not _goes_on(plan, other, one):
                out, back = [one], [other]
                while _goes_on(plan, out[-1], back[0]):
                    out.append(plan.legs[out[-1].number + 1])
                    back.insert(0, plan.legs[back[0].number - 1])
                yield Block(out, back)


def _goes_on(plan: LinePlan, one: Leg, opposing: Leg) -> bool:
    """Whether the two cannot cross where the first arrives, and share a single track beyond."""
    station, following = one.destination, plan.legs[one.number + 1 : one.number + 2]
    if not (following and following[0].dwell and opposing.dwell):
        return False
    beyond = following[0].section
    is_shared = beyond == plan.legs[opposing.number - 1].section and beyond != one.section
    is_a_halt = plan.station_tracks.get(station) == 1 and station not in plan.platforms_only
    return is_shared and is_a_halt and plan.tracks_of(beyond) == 1


def _least_time(legs: Sequence[Leg]) -> int:
    return sum(leg.running.least for leg in legs) + sum(leg.dwell.least for leg in legs[1:] if leg.dwell)
