"""Local search, a train at a time: less crawling, fewer turns, shorter stops and more even intervals."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise, product
from typing import NamedTuple

from encoding.timetable.tidying.itinerary import Itinerary
from encoding.timetable.tidying.leeway import Leeway
from optimizer import OutOfPatience, for_effort, spend
from railway.timetable.network import Network, Place, Segment
from railway.timetable.plan import Timetable, Train

_ROUNDS = 8


class Move(NamedTuple):
    """Only these `stays` differ. If it `keeps_every_call`, no journey can be lost."""

    changed: Itinerary
    stays: range
    keeps_every_call: bool = False


def tidied(
    network: Network, timetable: Timetable, effort: int, is_valid: Callable[[Timetable], bool]
) -> Timetable:
    """It breaks no rule. `is_valid` is asked only about what `Leeway` cannot see."""
    descent = _Descent(network, timetable, effort, is_valid)
    with suppress(OutOfPatience):
        for _ in range(_ROUNDS):
            before = list(descent.trains)
            for moves in (
                descent.less_crawling,
                descent.fewer_turns,
                descent.shorter_stops,
                descent.more_even,
            ):
                for train in range(len(before)):
                    descent.improve(train, moves)
            if descent.trains == before:
                break
    return descent.timetable(descent.trains)


class _Descent:
    """Each kind of move is offered for one stay at a time, the largest first."""

    def __init__(
        self, network: Network, timetable: Timetable, effort: int, is_valid: Callable[[Timetable], bool]
    ) -> None:
        self._network, self._asked, self._given = network, timetable.parameters, timetable
        self._patience, self._is_valid = for_effort(effort), is_valid
        self._original = [Itinerary.of(train, network) for train in timetable.trains]
        self.trains = list(self._original)
        self._departures: dict[Place, list[int]] | None = None

    def timetable(self, itineraries: list[Itinerary]) -> Timetable:
        trains = (
            given if now is original else Train(given.fast, now.positions())
            for given, original, now in zip(self._given.trains, self._original, itineraries, strict=True)
        )
        return replace(self._given, trains=tuple(trains))

    def improve(self, train: int, moves: Callable[[Itinerary, int], Iterator[Move]]) -> None:
        others = self.trains[:train] + self.trains[train + 1 :]
        leeway = Leeway(self._network, self._asked, self.trains[train], others, self._patience)
        stay = 0
        while stay < len(self.trains[train].places):
            spend(2)
            for move in moves(self.trains[train], stay):
                # Crawling is what a reader sees first, and is cheap to mend whatever the time.
                if not (move.keeps_every_call or self._patience()):
                    raise OutOfPatience
                if self._allows(leeway, train, move):
                    self.trains[train], self._departures = move.changed, None
                    break
            stay += 1

    def _allows(self, leeway: Leeway, train: int, move: Move) -> bool:
        asked = self._asked
        if not leeway.has_room(move.changed, move.stays):
            return False
        if not (move.keeps_every_call or leeway.does_its_duty(move.changed)):
            return False
        if asked.rules.constraints or ((asked.changes or asked.rules.trains) and not move.keeps_every_call):
            changed = [*self.trains[:train], move.changed, *self.trains[train + 1 :]]
            return self._patience() and self._is_valid(self.timetable(changed))
        return True

    def _spare(self, own: Itinerary, stay: int) -> int:
        if isinstance(place := own.places[stay], Segment):
            return own.length(stay) - self._network.durations[place]
        turnaround = (self._asked.turnaround or 0) if own.turns(stay) else 0
        return own.length(stay) - max(1, self._asked.time_wait, turnaround)

    def less_crawling(self, own: Itinerary, stay: int) -> Iterator[Move]:
        """Wait in the station before or after, or else between two trips."""
        if isinstance(own.places[stay], Segment) and (spare := self._spare(own, stay)) > 0:
            for amount, target in product(_halvings(spare), _nearest(own.stops, stay)):
                yield _move(own, amount, stay, target)._replace(keeps_every_call=True)
            for amount, target in product(_halvings(spare), _nearest(own.layovers, stay)):
                yield _move(own, amount, stay, target)

    def fewer_turns(self, own: Itinerary, stay: int) -> Iterator[Move]:
        """Stand still in place of running to a turn on the open line, and back."""
        if not own.turns(stay) or own.places[stay] in self._network.turning_places:
            return
        rank, last = bisect_left(own.layovers, stay), len(own.places) - 1
        came_from, goes_to = own.layovers[rank - 1], own.layovers[rank + 1]
        spans = [(stay, last, stay)] if goes_to == last else []
        spans += [(0, stay, stay)] if came_from == 0 else []
        # Back to where the shorter of the two trips ends, so that their turns go together.
        for end, others in ((came_from, range(stay, goes_to + 1)), (goes_to, range(came_from, stay))):
            spans += [(min(end, n), max(end, n), end) for n in others if own.places[n] == own.places[end]][:1]
        for first, final, kept in spans:
            station = own.places[kept]
            changed = own.standing(first, final, station)
            may_stand = not changed.turns(first) or station in self._network.turning_places
            if may_stand and self._spare(changed, first) >= 0:
                yield Move(changed, range(first, first + 1))

    def shorter_stops(self, own: Itinerary, stay: int) -> Iterator[Move]:
        """Wait between two trips, not during one. A wait that keeps the intervals even is not needless."""
        if (
            isinstance(own.places[stay], Segment)
            or (spare := self._spare(own, stay)) <= 0
            or stay in own.layovers
        ):
            return
        for amount, target in product(_halvings(spare), _nearest(own.layovers, stay)):
            if self._stays_even(own, amount, stay, target):
                yield _move(own, amount, stay, target)

    def more_even(self, own: Itinerary, stay: int) -> Iterator[Move]:
        """Move the trip after this layover to the middle between its neighbours, by least squares."""
        if stay not in own.layovers[:-1]:
            return
        end = _nearest(own.layovers, stay)[0]
        pulls = [after - before for _, before, after in self._intervals(own, stay, end) if before and after]
        later = int(sum(pulls) / (2 * len(pulls))) if pulls else 0
        source, target = (end, stay) if later > 0 else (stay, end)
        for amount in _halvings(min(abs(later), self._spare(own, source))):
            if self._stays_even(own, amount, source, target):
                yield _move(own, amount, source, target)

    def _stays_even(self, own: Itinerary, amount: int, source: int, target: int) -> bool:
        """No interval leaves the range of those that its segment has."""
        later = amount if target < source else -amount
        for times, before, after in self._intervals(own, source, target):
            gaps = [following - last for last, following in pairwise(times)]
            changed = [gap + by for gap, by in ((before, later), (after, -later)) if gap]
            if changed and (min(changed) < min(gaps) or max(changed) > max(gaps)):
                return False
        return True

    def _intervals(self, own: Itinerary, one: int, other: int) -> Iterator[tuple[list[int], int, int]]:
        """For each segment between two stays: all its departures, and the gaps before and after this one.

        A gap is 0 if there is no such train.
        """
        for stay in range(min(one, other) + 1, max(one, other)):
            times, departs = self._departures_from(own.places[stay]), own.enters[stay]
            spend(2 + len(times) // 8)
            if (rank := bisect_left(times, departs)) < len(times) and times[rank] == departs:
                yield times, departs - times[max(0, rank - 1)], times[min(len(times) - 1, rank + 1)] - departs

    def _departures_from(self, place: Place) -> list[int]:
        if self._departures is None:
            self._departures = defaultdict(list)
            for train in self.trains:
                spend(len(train.places) // 4)
                for each, enters in zip(train.places, train.enters, strict=False):
                    if isinstance(each, Segment) and 0 <= enters < train.horizon:
                        self._departures[each].append(enters)
            for times in self._departures.values():
                times.sort()
        return self._departures[place]


def _nearest(targets: list[int], stay: int) -> tuple[int, int]:
    """After the stay, and before it."""
    rank = bisect_right(targets, stay)
    return targets[rank], targets[rank - 1]


def _move(own: Itinerary, amount: int, source: int, target: int) -> Move:
    return Move(own.moved(amount, source, target), range(min(source, target), max(source, target) + 1))


def _halvings(amount: int) -> Iterator[int]:
    while amount > 0:
        yield amount
        amount //= 2
