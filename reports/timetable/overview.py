"""What a planner asks first of a timetable: its routes, its worst service, and its tightest places."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from railway.timetable.journeys import Offer, Service, fixed_windows
from railway.timetable.network import Network, Place, Segment
from railway.timetable.plan import Timetable
from railway.words import counted, listed
from reports.sheets import Sheet
from reports.timetable.routes import route_names, routes

_TIGHTEST = 3


class Worst(NamedTuple):
    wait: int
    journey: int
    gap: int


class Overview:
    def __init__(self, network: Network, timetable: Timetable) -> None:
        self.network, self.timetable = network, timetable

    @cached_property
    def routes(self) -> Sheet:
        found = routes(self.timetable)
        rows = [
            (
                name,
                route.type,
                len(route.trains),
                len(route.minutes),
                _span(route.intervals),
                _span(route.minutes),
            )
            for name, route in zip(route_names(self.network, found), found, strict=True)
        ]
        return Sheet("Routes", ["Route", "Type", "Trains", "Trips", "Every (min)", "Takes (min)"], rows)

    @cached_property
    def worst_cases(self) -> dict[Segment, Worst]:
        """For each origin and destination that is served, in minutes."""
        parameters = self.timetable.parameters
        end = max(fixed_windows(parameters), default=0) + parameters.window
        offers = Service(self.network, self.timetable).offers()
        return {Segment(origin, to): worst for origin, to, board in offers if (worst := _worst(board, end))}

    @property
    def longest_gap(self) -> int:
        """Between two departures that bring a passenger to one station within the duration."""
        return max((case.gap for case in self.worst_cases.values()), default=0)

    def sentences(self) -> list[str]:
        return [*self._service(), *self._tightest_places()]

    def _service(self) -> list[str]:
        worst, stations = self.worst_cases, len(self.network.stations)
        unserved = stations * (stations - 1) - len(worst)
        sentences = [f"No journey at all: {counted(unserved, 'pair')} of stations."] if unserved else []
        for column, noun in enumerate(("wait", "journey") if worst else ()):
            most = max(case[column] for case in worst.values())
            first, *others = sorted(pair for pair, case in worst.items() if case[column] == most)
            also = f" and {counted(len(others), 'other pair')}" if others else ""
            sentences.append(
                f"Worst {noun}: {counted(most, 'minute')}, for {self.network.label(first)}{also}."
            )
        return sentences

    def _tightest_places(self) -> list[str]:
        network, horizon = self.network, self.timetable.parameters.time_slot
        full: Counter[Place] = Counter()
        for places in zip(*(train.positions for train in self.timetable.trains), strict=True):
            for place, trains in Counter(places).items():
                if isinstance(place, Segment):
                    full[min(place, place.reverse) if network.is_single(place) else place] += 1
                elif trains >= network.station(place).capacity:
                    full[place] += 1
        sentences = []
        for kind, heading in ((int, "Stations with every platform taken"), (Segment, "Busiest tracks")):
            busiest = [(place, minutes) for place, minutes in full.most_common() if isinstance(place, kind)]
            shares = [f"{self._name(p)} {max(1, round(100 * m / horizon))}%" for p, m in busiest[:_TIGHTEST]]
            sentences += [f"{heading}: {listed(shares)} of the time."] if shares else []
        return sentences

    def _name(self, place: Place) -> str:
        if isinstance(place, Segment) and self.network.is_single(place):
            return f"{self.network.label(place.start)} ↔ {self.network.label(place.end)} (single)"
        return self.network.label(place)


def _span(minutes: Sequence[int]) -> str:
    return "–".join(map(str, sorted({min(minutes), max(minutes)}))) if minutes else ""


def _worst(offers: Sequence[Offer], end: int) -> Worst | None:
    """For passengers who come before minute `end`, and take the last train that arrives soonest."""
    useful: list[Offer] = []
    for offer in reversed(offers):
        if not useful or offer.arrives < useful[-1].arrives:
            useful.append(offer)
    wait = journey = comes = 0
    for offer in reversed(useful):
        if comes < end:
            wait, journey = max(wait, offer.first - comes), max(journey, offer.arrives - offer.last)
            comes = offer.last + 1
    departures = pairwise([0, *(offer.last for offer in offers), end])
    gap = max(following - last for last, following in departures if last < end)
    return Worst(max(wait, end - comes), journey, gap) if useful else None
