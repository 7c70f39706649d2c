"""The search from the horizon's end back to its first minute, or until no state is left."""

from bisect import bisect_right
from collections.abc import Iterator
from math import prod

import numpy as np

from encoding.timetable.bounds.states.blocks import WORDS
from encoding.timetable.bounds.states.dominance import Group, Layer, score
from encoding.timetable.bounds.states.ending import Endings
from encoding.timetable.bounds.states.kernel import Minute, Scratch, advance
from encoding.timetable.bounds.states.moves import Choices, Due, Graph, Ints, Move, Moves, list_moves
from encoding.timetable.bounds.states.packed import ALL, MOST
from encoding.timetable.bounds.states.positions import TooManyStates
from encoding.timetable.bounds.states.reach import reach_of, soonest_arrivals
from encoding.timetable.bounds.states.sorting import MOST_SORTED
from encoding.timetable.demands import main_demand
from encoding.timetable.travel import Quickest
from optimizer import Patience, spend
from optimizer.processes.context import OutOfPatience
from optimizer.vectors import aligned_empty
from railway.timetable.parameters import Parameters

_BYTES_A_TRAIN, _BYTES_A_LAYER = 12_000_000, 48_000_000
_MOST_MOVES = 1_500_000
_KEYS_THAT_DOUBLE_THE_WIDTH = 12_000
_FIRST_SLACK, _GAIN = 30.0, 0.1
_ROOM_FOR_ALL, _SLACK_WHEN_FULL = 0.8, 4_000
_OWED_WEIGHT = 24
_BEAM = 5
_WORK_A_MICROSECOND, _CHOICES_A_MICROSECOND = 200, 50


class StateSearch:
    """It sees every rule but the delay limit. Unless it `merges` similar states, it keeps the better one."""

    def __init__(
        self, endings: Endings, quickest: Quickest, asked: Parameters, patience: Patience, merges: bool = True
    ) -> None:
        if max(asked.window, asked.duration) >= MOST:
            raise TooManyStates
        self._endings, self._quickest, self._asked, self._patience = endings, quickest, asked, patience
        self._demand = main_demand(quickest.slow.network, asked)
        self._starts, self._merges = self._demand.starts, merges
        reach = self._reach = reach_of(endings.positions, asked, quickest)
        parts, self._origins = reach.pairs.shape
        self._arrivals = asked.trains * (reach.changes + 1) + len(reach.quickest) * reach.changes
        self._shape = parts, self._origins + self._arrivals + -self._arrivals % WORDS
        memory = min(_BYTES_A_LAYER, _BYTES_A_TRAIN * max(2, asked.trains)) // (1 if merges else 2)
        self._room = memory // (8 * prod(self._shape) + 16)
        self._scratch = self._new_scratch()
        self.is_crowded = False
        """Whether the last search had to give up some states, so that a wider one may do better."""

    def impossible_minutes(self, width: int | None = None) -> int:
        """How many of the last minutes no timetable can fill; 0 if a state lasts to the first."""
        dead_ends = (minute for minute, layer in self.layers(width) if not len(layer.keys))
        return self._asked.time_slot - next(dead_ends, self._asked.time_slot)

    def layers(self, width: int | None) -> Iterator[tuple[int, Layer]]:
        """Each minute from the last, with its states. Their memory is used again two minutes on.

        Without a `width` it is exact. With one, it keeps about so many spare states, and more if there are
        many keys. With an open end, one that merges begins as the last window closes: nothing is owed after
        that, so states would only multiply.
        """
        asked, last = self._asked, self._starts[-1]
        is_cut = self._merges and width is not None and asked.open_end
        end = last + asked.window if is_cut else self._demand.end
        layer, spares = self._at_the_end(end, is_cut), [self._layer(self._room) for _ in range(2)]
        slack, self.is_crowded = _FIRST_SLACK, False
        for minute, graph in zip(reversed(range(end)), self._endings.positions.graphs(), strict=False):
            layer = self._step(graph, layer, minute, spares[minute % 2], int(slack))
            if width:
                keys = len(_bounds(layer))
                crowding = (len(layer.keys) - keys) / (width * (1 + keys / _KEYS_THAT_DOUBLE_THE_WIDTH))
                self.is_crowded |= 2 * crowding > 1 or keys > min(_BEAM * width, _KEYS_THAT_DOUBLE_THE_WIDTH)
                # A steady slack loses least, so it follows the number of states slowly.
                slack = min(MOST**2, max(0.5, slack * max(0.5, crowding) ** _GAIN))
                layer = layer if self._merges else self._most_promising(layer, _BEAM * width)
            yield minute, layer

    def _most_promising(self, layer: Layer, count: int) -> Layer:
        """Those that are owed least, and whose passengers arrive soonest."""
        if len(layer.keys) <= count:
            return layer
        scores = np.empty(len(layer.keys), np.int64)
        score(layer.rows, self._scratch.group.weights, self._asked.duration, scores)
        spend(len(scores) // 15)
        kept = np.sort(np.argpartition(scores, count)[:count])
        return Layer._make(each[kept] for each in layer)

    def _step(self, graph: Graph, later: Layer, now: int, layer: Layer, slack: int) -> Layer:
        minute, bounds = self._minute(now), _bounds(later)
        moves, done, count = self._moves(graph, later, bounds, minute), 0, 0
        while done < len(moves.order):
            if not self._patience():
                raise OutOfPatience
            # A layer that fills too soon merges ever more.
            ahead = count / len(layer.keys) - _ROOM_FOR_ALL * max(0.25, done / len(moves.order))
            allowed = max(slack, int(_SLACK_WHEN_FULL * ahead)) if self.is_crowded else 0
            done, count, work = advance(
                graph, self._reach, minute, later, bounds, moves, done, layer, count, self._scratch, allowed
            )
            spend(work // _WORK_A_MICROSECOND)
            if count < 0:
                raise TooManyStates
        return Layer._make(each[:count] for each in layer)

    def _moves(self, graph: Graph, later: Layer, bounds: Ints, minute: Minute) -> Moves:
        reach, trains = self._reach, self._asked.trains
        group, ranks = np.empty((2, _MOST_MOVES), np.int32)
        moves = Moves(group, ranks, np.empty(_MOST_MOVES, np.int64), order=bounds[:0])
        due = Due(reach.pairs * minute.has_window, max(0, minute.span - minute.shift), reach.since)
        way, before, after = np.zeros((3, trains + 1), np.int64)
        choices = Choices(way, np.zeros((trains, graph.earlier.shape[1]), np.int64), before, after)
        listed, work = list_moves(
            graph, later.keys, later.rows, bounds, due, self._scratch.move, choices, moves
        )
        spend(100 + work // _CHOICES_A_MICROSECOND + max(0, listed) // 10)
        if listed < 0:
            raise TooManyStates
        return moves._replace(order=np.argsort(moves.key[:listed]))

    def _minute(self, minute: int) -> Minute:
        window = self._asked.window
        start, later = (
            self._starts[closing - 1] if (closing := bisect_right(self._starts, each - window)) else -1
            for each in (minute, minute + 1)
        )
        idle = min(minute - start - window + 1, MOST) if start >= 0 else MOST
        return Minute(start >= 0, min(minute - start, 2 * MOST + 1), idle, later - start)

    def _at_the_end(self, end: int, is_cut: bool) -> Layer:
        """Nothing is owed. Passengers arrive as soon as they can if the horizon `is_cut`, and else never."""
        placings = self._endings.near_every_station(end - self._starts[-1])
        if len(placings) > self._room:
            raise TooManyStates
        layer, changes = self._layer(len(placings)), self._reach.changes
        layer.keys[:], arrivals = self._endings.keys(placings), layer.rows[:, :, self._origins :]
        layer.rows[:, :, : self._origins], arrivals[:] = 0, ALL
        if is_cut:
            on_board, waiting = soonest_arrivals(self._endings.positions, self._asked, self._quickest)
            first = self._asked.trains * (changes + 1)
            arrivals[:, :, :first] = on_board[placings].swapaxes(1, 2).repeat(changes + 1, axis=2)
            arrivals[:, :, first : self._arrivals] = waiting.T.repeat(changes, axis=1)
        spend(len(placings) // 4)
        return layer

    def _layer(self, states: int) -> Layer:
        return Layer(
            np.empty(states, np.int64),
            aligned_empty(np.int64, states, *self._shape),
            *np.empty((2, states), np.int32),
        )

    def _new_scratch(self) -> Scratch:
        (parts, words), origins = self._shape, self._origins
        order, marks = np.empty((2, MOST_SORTED), np.int64)
        # A merger that forgives a window does far more harm than one that saves a passenger some minutes.
        weights = np.tile(np.where(np.arange(words) < origins, _OWED_WEIGHT, 1), parts)
        group = Group(
            *self._layer(MOST_SORTED)[1:], order, marks, self._asked.window // 2, weights, self._merges
        )
        shapes = [(self._arrivals, origins), (origins,), (parts, origins), (self._arrivals,)]
        move = Move(*np.zeros((3, self._asked.trains), np.int64))
        return Scratch(move, group, *(aligned_empty(np.int64, *shape) for shape in shapes))


def _bounds(layer: Layer) -> Ints:
    """Where the key changes, the two ends included."""
    return np.flatnonzero(np.diff(layer.keys, prepend=-1, append=-1))
