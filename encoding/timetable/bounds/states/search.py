"""The search from the horizon's end back to its first minute, or until no state is left."""

from bisect import bisect_right
from itertools import combinations_with_replacement, product
from math import comb, log2, prod

import numpy as np

from encoding.timetable.bounds.states.dominance import Group, Layer
from encoding.timetable.bounds.states.kernel import Minute, Reach, Scratch, advance
from encoding.timetable.bounds.states.moves import POSITION_BITS, Ints, Move, Moves, list_moves
from encoding.timetable.bounds.states.packed import ALL, MOST, pack
from encoding.timetable.bounds.states.positions import Positions, TooManyStates
from encoding.timetable.bounds.states.sorting import MOST_SORTED
from encoding.timetable.question import useful_changes
from encoding.timetable.travel import Quickest
from encoding.timetable.windows import all_starts, last_arrival
from optimizer import Patience, spend
from optimizer.processes.context import OutOfPatience
from railway.timetable.parameters import Parameters

_MOST_TRAINS = 63 // POSITION_BITS
_BYTES_A_LAYER = 16_000_000
_MOST_MOVES = 750_000
_FIRST_SLACK, _SLACK_A_DOUBLING = 60, 2
_WORK_A_MICROSECOND = 200


class StateSearch:
    """It sees every rule but the delay limit."""

    def __init__(self, quickest: Quickest, asked: Parameters, patience: Patience) -> None:
        if not 0 < asked.trains <= _MOST_TRAINS:
            raise TooManyStates
        self._positions = Positions(quickest.slow.network, asked)
        self._asked, self._patience, self._starts = asked, patience, all_starts(asked)
        self._reach = _reach(self._positions, asked, quickest)
        (stations, parts), changes = self._reach.pairs.shape, self._reach.changes
        self._shape = parts, stations + asked.trains * (changes + 1) + stations * changes
        self._room = _BYTES_A_LAYER // (8 * prod(self._shape) + 8)
        self._scratch = self._new_scratch()

    def impossible_minutes(self, width: int | None = None) -> int:
        """How many of the last minutes no timetable can fill; 0 if a state lasts to the first.

        Without a `width` it is exact. With one, it merges states so as to keep about so many spare ones.
        """
        layer, spares = self._at_the_end(), [self._layer(self._room) for _ in range(2)]
        slack, end = 0, last_arrival(self._asked, self._starts[-1]) + 1
        for minute in reversed(range(end)):
            bounds = np.flatnonzero(np.diff(layer.keys, prepend=-1, append=-1))
            if width:
                slack += round(_SLACK_A_DOUBLING * log2(max(1, len(layer.keys) - len(bounds)) / width))
                # Near the end little is owed, so states multiply and their differences matter least.
                slack = max(slack, _FIRST_SLACK - (end - minute), 0)
            layer = self._step(layer, bounds, self._minute(minute), spares[minute % 2], slack)
            if not len(layer.keys):
                return self._asked.time_slot - minute
        return 0

    def _step(self, later: Layer, bounds: Ints, minute: Minute, layer: Layer, slack: int) -> Layer:
        """The `bounds` are where the key changes in the later layer."""
        graph, moves = self._positions.graph, self._moves(later.keys[bounds[:-1]])
        done = count = 0
        while done < len(moves.key):
            if not self._patience():
                raise OutOfPatience
            done, count, work = advance(
                graph, self._reach, minute, later, bounds, moves, done, layer, count, self._scratch, slack
            )
            spend(work // _WORK_A_MICROSECOND)
            if count < 0:
                raise TooManyStates
        return Layer(layer.keys[:count], layer.rows[:count])

    def _moves(self, keys: Ints) -> Moves:
        """In the order of their earlier keys."""
        group, way = np.empty((2, _MOST_MOVES), np.int32)
        moves = Moves(group, way, np.empty(_MOST_MOVES, np.int64))
        if (listed := list_moves(self._positions.graph, keys, self._scratch.move, moves)) < 0:
            raise TooManyStates
        order = np.argsort(moves.key[:listed])
        spend(100 + listed // 5)
        return Moves(group[order], way[order], moves.key[order])

    def _minute(self, minute: int) -> Minute:
        window = self._asked.window
        start, later = (
            self._starts[closing - 1] if (closing := bisect_right(self._starts, each - window)) else -1
            for each in (minute, minute + 1)
        )
        span = min(minute - start, 2 * MOST + 1)
        return Minute(start >= 0, span, minute - start - window + 1 if start >= 0 else MOST, later - start)

    def _at_the_end(self) -> Layer:
        """After the last minute that counts, trains are anywhere, nothing is owed and nobody arrives."""
        types = [
            (sorted(self._positions.at_the_end(fast)), trains)
            for fast, trains in ((False, self._asked.slow), (True, self._asked.fast))
        ]
        states = prod(comb(len(each) + trains - 1, trains) for each, trains in types if trains)
        if states > self._room:
            raise TooManyStates
        fleets = product(*(combinations_with_replacement(*each) for each in types))
        layer, stations = self._layer(states), len(self._reach.pairs)
        shifts = POSITION_BITS * np.arange(self._asked.trains)
        layer.keys[:] = (np.array([slow + fast for slow, fast in fleets]) << shifts).sum(axis=1)
        layer.rows[:, :, :stations], layer.rows[:, :, stations:] = 0, ALL
        spend(states)
        return layer

    def _layer(self, states: int) -> Layer:
        return Layer(np.empty(states, np.int64), np.empty((states, *self._shape), np.int64))

    def _new_scratch(self) -> Scratch:
        stations, parts = self._reach.pairs.shape
        arrivals = self._shape[1] - stations
        rows = self._layer(MOST_SORTED).rows
        order, marks = np.empty((2, len(rows)), np.int64)
        group = Group(rows, order, marks, self._asked.window // 2)
        shapes = [(stations, arrivals), (stations,), (stations, parts), (arrivals,)]
        move = Move(*np.zeros((3, self._asked.trains), np.int64))
        return Scratch(move, group, *(np.zeros(shape, np.int64) for shape in shapes))


def _reach(positions: Positions, asked: Parameters, quickest: Quickest) -> Reach:
    numbers, since = quickest.slow.network.numbers, positions.since
    changes = useful_changes(asked)
    anyhow = np.array([quickest.minutes_from(origin, asked)[1:] for origin in numbers])
    direct = np.array(
        [[quickest.travel(fast).minutes_from(o)[1:] for o in numbers] for fast in (False, True)]
    )
    minutes = anyhow if changes else direct[positions.is_fast.astype(int)]
    journeys = since[:, None, :] + np.where(minutes <= asked.duration, minutes, MOST)
    if not changes:
        journeys = np.maximum(journeys, since[:, :, None])
    pairs = pack(MOST * (1 - np.eye(len(numbers), dtype=np.int64)), padding=0)
    changed = (since[:, None, :] + anyhow + MOST * np.eye(len(numbers), dtype=np.int64)).min(axis=2)
    return Reach(since, changed, pack(journeys), pairs, anyhow, asked.duration, changes)
