"""Every rule but the service, as a flow of trains from berth to berth."""

from collections.abc import Sequence
from itertools import pairwise, permutations
from typing import NamedTuple

from encoding.timetable.bounds.occupation.berths import Berths
from encoding.timetable.rules import longest_stay
from optimizer import FALSE, Formula, Literal
from railway.timetable.network import Segment
from railway.timetable.parameters import Parameters


class Minute(NamedTuple):
    """By berth: it is `occupied`; by a `fast` train; whose train `moves` to that berth for the next minute.

    With a turnaround, `came_by[platform, track]` holds if the platform's train arrived from there.
    """

    occupied: Sequence[Literal]
    fast: Sequence[Literal]
    moves: Sequence[dict[int, Literal]]
    came_by: dict[tuple[int, int], Literal]


class Trains:
    """The `minutes` before `stop`. Earlier ones can be added, since no clause looks back."""

    def __init__(self, formula: Formula, berths: Berths, asked: Parameters, stop: int) -> None:
        self._formula, self._berths, self._asked, self._stop = formula, berths, asked, stop
        network = self._network = berths.network
        self._has_types = bool(asked.slow and asked.fast) and not all(s.big for s in network.stations)
        self._turns = [
            (platform, track, berths.tracks[segment.reverse])
            for segment, track in berths.tracks.items()
            if asked.turnaround and segment.reverse in berths.tracks
            for platform in berths.platforms[segment.end]
        ]
        self.minutes: dict[int, Minute] = {}

    def begin_at(self, first: int) -> None:
        for minute in reversed(range(first, self._stop - len(self.minutes))):
            now = self.minutes[minute] = self._variables(has_moves=minute < self._stop - 1)
            self._fleet(now)
            if later := self.minutes.get(minute + 1):
                self._follow_the_track(now, later)
                self._keep_types(now, later)
                self._least_stays(minute, later)
                self._delay_limit(minute)
                self._turn_back(minute, later)
                self._fill_platforms_in_order(now, later)
                self._single_track(now, later)

    def _variables(self, has_moves: bool) -> Minute:
        formula, count = self._formula, len(self._berths.places)
        return Minute(
            formula.variables(count),
            formula.variables(count * self._has_types),
            [{onward: formula.variable() for onward in nexts} for nexts in self._berths.onward if has_moves],
            {(platform, track): formula.variable() for platform, track, _ in self._turns},
        )

    def _fleet(self, now: Minute) -> None:
        """One minute would do, but a solver cannot see that trains are conserved."""
        self._formula.always.at_most(self._asked.trains, now.occupied)
        self._formula.always.at_most(self._asked.fast, now.fast)

    def _follow_the_track(self, now: Minute, later: Minute) -> None:
        """One move leaves each occupied berth, and one leads to it. To stay is a move too."""
        always = self._formula.always
        for berth, before in enumerate(self._berths.before):
            leaving, entering = list(now.moves[berth].values()), [now.moves[b][berth] for b in before]
            for occupied, moves in ((now.occupied[berth], leaving), (later.occupied[berth], entering)):
                always.extend(([-occupied, *moves], *((-move, occupied) for move in moves)))
                always.at_most(1, moves)

    def _keep_types(self, now: Minute, later: Minute) -> None:
        """Only a fast train goes from one segment straight to another."""
        always, places = self._formula.always, self._berths.places
        for berth, fast in enumerate(now.fast):
            always.add((-fast, now.occupied[berth]))
            for onward, move in now.moves[berth].items():
                always.extend(((-move, -fast, later.fast[onward]), (-move, fast, -later.fast[onward])))
                if onward != berth and isinstance(places[berth], Segment) == isinstance(
                    places[onward], Segment
                ):
                    always.add((-move, fast))

    def _least_stays(self, minute: int, later: Minute) -> None:
        """Dwell and running time, for a train that comes in the next minute."""
        for berth, place in enumerate(self._berths.places):
            least = self._network.durations[place] if isinstance(place, Segment) else self._asked.time_wait
            was_there, *stays = self._stays(berth, minute, max(1, least))
            self._formula.always.extend((-later.occupied[berth], was_there, stay) for stay in stays)

    def _delay_limit(self, minute: int) -> None:
        if self._asked.delay_limit is not None:
            for segment, track in self._berths.tracks.items():
                longest = longest_stay(self._network.durations[segment], self._asked.delay_limit)
                if minute + longest < self._stop:
                    self._formula.always.add([-stay for stay in self._stays(track, minute, longest)])

    def _turn_back(self, minute: int, later: Minute) -> None:
        now, always = self.minutes[minute], self._formula.always
        for platform, track, back in self._turns:
            arrives, came = now.moves[track][platform], now.came_by[platform, track]
            always.add((-arrives, later.came_by[platform, track]))
            always.add((-came, -now.moves[platform][platform], later.came_by[platform, track]))
            if self._berths.places[platform] not in self._network.turning_places:
                always.add((-came, -now.moves[platform][back]))
                continue
            for soon in range(minute + 1, min(minute + (self._asked.turnaround or 0), self._stop - 1)):
                then = self.minutes[soon]
                always.add((-arrives, -then.came_by[platform, track], -then.moves[platform][back]))

    def _single_track(self, now: Minute, later: Minute) -> None:
        """In consecutive minutes the two directions are used only by one train that turns."""
        for segment in sorted(self._network.single_tracks):
            ways = self._berths.tracks[segment], self._berths.tracks[segment.reverse]
            self._formula.always.extend([-each.occupied[way] for way in ways] for each in (now, later))
            self._formula.always.extend(
                (-now.occupied[out], -later.occupied[back], now.moves[out].get(back, FALSE))
                for out, back in permutations(ways)
            )

    def _fill_platforms_in_order(self, now: Minute, later: Minute) -> None:
        """Symmetry breaking: a train that arrives takes the first free platform."""
        for platforms in self._berths.platforms.values():
            self._formula.always.extend(
                (-later.occupied[platform], now.moves[platform][platform], later.occupied[before])
                for before, platform in pairwise(platforms)
            )

    def _stays(self, berth: int, first: int, count: int) -> list[Literal]:
        """The berth keeps its train after each of these minutes, as far as they go."""
        return [self.minutes[m].moves[berth][berth] for m in range(first, min(first + count, self._stop - 1))]
