"""The ways in which all trains together can have moved in one minute.

Their positions are packed into one *key*, in rising order, so trains of one type are interchangeable.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.bounds.states.blocks import at_most, least, load, minus, not_zero, repeated
from encoding.timetable.bounds.states.packed import ONES
from optimizer.compiled import compiled_in_place, compiled_inline

Ints: TypeAlias = NDArray[np.int64]

RANK_BITS = 3
MOST_TRAINS = 1 << RANK_BITS


class Graph(NamedTuple):
    """For each position: its `ways` `earlier` ones, its place, that place's room, and any opposite track.

    A way may be open only if the place of some position is `full`. A position takes so many `bits` of a key.
    """

    earlier: Ints
    full: Ints
    ways: Ints
    place: Ints
    room: Ints
    opposite: Ints
    bits: int


class Move(NamedTuple):
    """For each train, in the order of the later key: its two positions, and its rank in the earlier key."""

    later: Ints
    earlier: Ints
    rank: Ints


class Moves(NamedTuple):
    """From a group of states with one key to an earlier key, in which its trains have the packed `ranks`.

    The `order` sorts them by that key.
    """

    group: NDArray[np.int32]
    ranks: NDArray[np.int32]
    key: Ints
    order: Ints


class Due(NamedTuple):
    """The first block of `pairs` must have set out within the last `minutes`, less what they are owed.

    `since` is as in `Reach`.
    """

    pairs: Ints
    minutes: int
    since: Ints


class Choices(NamedTuple):
    """For each train, the next `way` to try, and three sets of pairs whose origin can have had a call.

    That is by each of its ways (`served`), by the trains `before` it, and by any way of it and those `after`.
    """

    way: Ints
    served: Ints
    before: Ints
    after: Ints


@compiled_inline
def _position_in(graph: Graph, key: int, train: int) -> int:
    return key >> graph.bits * train & (1 << graph.bits) - 1


@compiled_inline
def unpack(graph: Graph, later: int, earlier: int, ranks: int, move: Move) -> None:
    for train in range(len(move.later)):
        rank = move.rank[train] = ranks >> RANK_BITS * train & MOST_TRAINS - 1
        move.later[train] = _position_in(graph, later, train)
        move.earlier[train] = _position_in(graph, earlier, rank)


@compiled_inline
def _pack(graph: Graph, earlier: Ints) -> tuple[int, int]:
    """The key of these positions, and their ranks in it."""
    key = ranks = 0
    for train, position in enumerate(earlier):
        rank = 0
        for other in range(len(earlier)):
            rank += earlier[other] < position + (other < train)
        key |= position << graph.bits * rank
        ranks |= rank << RANK_BITS * train
    return key, ranks


@compiled_inline
def _clashes(graph: Graph, move: Move, train: int) -> bool:
    """Whether its earlier position does, with those of the trains before it or with the later ones."""
    position = move.earlier[train]
    opposite = graph.opposite[position]
    for other in range(len(move.later) if opposite >= 0 else 0):
        if other != train and graph.place[move.later[other]] == opposite:
            return True
        if other < train and graph.place[move.earlier[other]] == opposite:
            return True
    return _room_left(graph, position, move.earlier[:train]) <= 0


@compiled_inline
def _room_left(graph: Graph, position: int, others: Ints) -> int:
    room = graph.room[position]
    for other in others:
        room -= graph.place[other] == graph.place[position]
    return int(room)


@compiled_inline
def _is_held_in_vain(graph: Graph, move: Move, choices: Choices) -> bool:
    for train, position in enumerate(move.later):
        full = graph.full[position, choices.way[train] - 1]
        if full >= 0 and _room_left(graph, full, move.earlier):
            return True
    return False


@compiled_inline
def _could_fill(graph: Graph, move: Move, train: int, full: int) -> bool:
    """Whether enough of the other trains have a way to the place of that position."""
    room = graph.room[full]
    for other, position in enumerate(move.later):
        for way in range(graph.ways[position] * (other != train)):
            if graph.place[graph.earlier[position, way]] == graph.place[full]:
                room -= 1
                break
    return bool(room <= 0)


@compiled_inline
def _list_choices(graph: Graph, rows: Ints, due: Due, move: Move, choices: Choices) -> None:
    """For the best of what the `rows` are owed."""
    owed = load(rows[0], 0)
    for state in range(1, len(rows)):
        owed = least(owed, load(rows[state], 0))
    spare, trains = minus(repeated(due.minutes * ONES), owed), len(move.later)
    choices.before[0], choices.after[trains] = ~not_zero(load(due.pairs, 0)), 0
    for train in range(trains - 1, -1, -1):
        position, choices.after[train] = move.later[train], choices.after[train + 1]
        for way in range(graph.ways[position]):
            served = not_zero(at_most(load(due.since[graph.earlier[position, way]], 0), spare))
            choices.served[train, way] = served
            choices.after[train] |= served


@compiled_in_place
def list_moves(
    graph: Graph, keys: Ints, rows: Ints, bounds: Ints, due: Due, move: Move, choices: Choices, moves: Moves
) -> tuple[int, int]:
    """Depth-first search, train by train, for those that make no clash and leave no origin out of reach.

    A group's states lie between two `bounds`. Returns the number of moves, which is -1 if they do not fit,
    and the work done.
    """
    count = work = 0
    for group in range(len(bounds) - 1):
        for train in range(len(move.later)):
            move.later[train] = _position_in(graph, keys[bounds[group]], train)
        _list_choices(graph, rows[bounds[group] : bounds[group + 1]], due, move, choices)
        train, choices.way[0] = 0, 0
        while train >= 0:
            way, work = choices.way[train], work + 1
            if way == graph.ways[move.later[train]]:
                train -= 1
                continue
            choices.way[train] += 1
            move.earlier[train] = graph.earlier[move.later[train], way]
            served = choices.before[train] | choices.served[train, way]
            if ~(served | choices.after[train + 1]) or _clashes(graph, move, train):
                continue
            full = graph.full[move.later[train], way]
            if full >= 0 and not _could_fill(graph, move, train, full):
                continue
            if train + 1 < len(move.later):
                train += 1
                choices.way[train], choices.before[train] = 0, served
            elif _is_held_in_vain(graph, move, choices):
                continue
            elif count < len(moves.key):
                moves.key[count], moves.ranks[count] = _pack(graph, move.earlier)
                moves.group[count], count = group, count + 1
            else:
                return -1, work
    return count, work
