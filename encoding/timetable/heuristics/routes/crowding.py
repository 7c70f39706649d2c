"""Where and when routes get in each other's way."""

from collections.abc import Hashable

from encoding.timetable.heuristics.routes.route import Layout, Route
from optimizer import spend

_FORBIDDEN = "a forbidden turn"


class Crowding:
    """A load is one integer that holds a small counter for each place and minute, so loads just add up.

    A single track is one more place, held a minute longer. A forbidden turn fills a place that has no room.
    """

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        network, trains = layout.network, layout.parameters.trains
        self._width = trains.bit_length() + 1
        room: dict[Hashable, int] = {s.number: min(s.capacity, trains) for s in network.stations}
        room |= dict.fromkeys(network.durations, 1)
        room |= {frozenset(segment): 1 for segment in network.single_tracks}
        room |= {_FORBIDDEN: 0} if layout.parameters.turnaround else {}
        self._shift = {place: rank * layout.period * self._width for rank, place in enumerate(room)}
        self._stays: dict[tuple[int, int], int] = {}
        top, always = 1 << self._width - 1, self._stay(0, layout.period)
        # With this added, a counter's top bit is set exactly when the place is over its capacity.
        self._bias = sum((top - 1 - room[place]) * always << shift for place, shift in self._shift.items())
        self._tops = sum(top * always << shift for shift in self._shift.values())
        last_minute = (2 * top - 1) << (layout.period - 1) * self._width
        self._last_minutes = sum(last_minute << shift for shift in self._shift.values())

    def load(self, route: Route) -> int:
        period, stays, network = self._layout.period, self._stays, self._layout.network
        minute, by_place = route.arrivals[0], dict[Hashable, int]()
        for place, minutes in self._layout.stays(route):
            stay = stays.get((minute, minutes)) or self._stay(minute, minutes)
            by_place[place] = by_place.get(place, 0) + stay
            if network.single_tracks:
                track, longer = self._layout.track(place)
                if track != place:
                    by_place[track] = by_place.get(track, 0) + self._stay(minute, minutes + longer)
            minute = (minute + minutes) % period
        for index in self._layout.bad_turns(route):
            by_place[_FORBIDDEN] = by_place.get(_FORBIDDEN, 0) + self._stay(route.arrivals[index], 1)
        return sum([counters << self._shift[place] for place, counters in by_place.items()])

    def clashes(self, load: int) -> int:
        """At how many places and minutes there are too many trains."""
        return (load + self._bias & self._tops).bit_count()

    def is_in_a_clash(self, load: int, total: int) -> bool:
        return bool((total + self._bias & self._tops) >> self._width - 1 & load)

    def clashes_by_delay(self, load: int, others: int) -> list[int]:
        """The clashes if this route ran 0, 1, 2 … minutes later. Far quicker than a new load for each."""
        period, width, counts = self._layout.period, self._width, []
        spend(period * (1 + others.bit_length() // 4_000))
        others += self._bias
        for _ in range(period):
            counts.append((load + others & self._tops).bit_count())
            wrapping = load & self._last_minutes
            load = (load ^ wrapping) << width | wrapping >> (period - 1) * width
        return counts

    def _stay(self, first: int, minutes: int) -> int:
        period = self._layout.period
        counters = sum(1 << minute % period * self._width for minute in range(first, first + minutes))
        self._stays[first, minutes] = counters
        return counters
