"""Each time that a run is in a station, whatever its times."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from railway.periodic.lines import Leg, Line, LinePlan, Link, Span


class Visit(NamedTuple):
    """From the arrival of one leg to the departure of another. A run that ends for good lacks one of them.

    At a terminus, and where a ring closes, the two are joined by a `link`.
    """

    arriving: Leg | None
    departing: Leg | None
    link: Link | None = None

    @property
    def leg(self) -> Leg:
        leg = self.arriving or self.departing
        assert leg is not None
        return leg

    @property
    def line(self) -> Line:
        return self.leg.line

    @property
    def stops(self) -> bool:
        return self.departing is None or self.departing.stops

    @property
    def stay(self) -> Span:
        """A set takes the first departure after its least time."""
        if self.link:
            least, most = self.link.wait
            return Span(least, min(most, least + self.link.modulus - 1))
        return (self.arriving and self.departing and self.departing.dwell) or Span(0, 0)


def visits_by_station(plan: LinePlan) -> dict[str, list[Visit]]:
    visits = [Visit(plan.legs[leg.number - 1], leg) for leg in plan.legs if leg.dwell]
    for link in plan.links:
        if link.kind != "connection":
            arriving, departing = plan.legs[link.arriving], plan.legs[link.departing]
            if arriving.destination == departing.origin:
                visits.append(Visit(arriving, departing, link))
            else:
                visits += [Visit(arriving, None), Visit(None, departing)]
    by_station: dict[str, list[Visit]] = {name: [] for name in plan.stations}
    for visit in visits:
        by_station[visit.arriving.destination if visit.arriving else visit.leg.origin].append(visit)
    return {name: found for name, found in by_station.items() if found}


def on_the_tracks(plan: LinePlan, station: str, visits: Sequence[Visit]) -> list[list[Visit]]:
    """Those that count against the station's limit, once for each set of lines that run at the same hours."""
    counted = [visit for visit in visits if visit.stops or station not in plan.platforms_only]
    together = _at_the_same_hours(visit.line for visit in counted)
    return [[visit for visit in counted if visit.line in lines] for lines in together]


def most_at_once(visit: Visit) -> int:
    """A stay as long as the interval meets the next train's."""
    return visit.stay.most // visit.line.interval + 1


def are_coupled(plan: LinePlan, one: Leg | None, other: Leg | None) -> bool:
    return bool(one and other and tuple(sorted((one.number, other.number))) in plan.coupled)


def may_not_meet(plan: LinePlan, one: Visit, other: Visit) -> bool:
    """In a station with no overtaking: they come in by the same section, and are not one train."""
    return (
        one.arriving is not None
        and other.arriving is not None
        and one.arriving.origin == other.arriving.origin
        and one.line.hours.overlap(other.line.hours)
        and not are_coupled(plan, one.arriving, other.arriving)
        and not are_coupled(plan, one.departing, other.departing)
    )


def _at_the_same_hours(lines: Iterable[Line]) -> list[frozenset[Line]]:
    lines = list(dict.fromkeys(lines))
    beginnings = sorted({start for line in lines for start, _ in line.hours.spans}) or [0]
    sets = dict.fromkeys(frozenset(line for line in lines if line.hours.hold(m)) for m in beginnings)
    return [each for each in sets if each and not any(each < other for other in sets)]
