"""The ways in which all trains together can have moved in one minute.

Their positions are packed into one *key*, in rising order, so trains of one type are interchangeable.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled import compiled_in_place, compiled_part

Ints: TypeAlias = NDArray[np.int64]

POSITION_BITS = 10


class Graph(NamedTuple):
    """For each position: its `ways` `earlier` ones, its place, that place's room, and any opposite track."""

    earlier: Ints
    ways: Ints
    place: Ints
    room: Ints
    opposite: Ints


class Move(NamedTuple):
    """For each train, in the order of the later key: its two positions, and its rank in the earlier key."""

    later: Ints
    earlier: Ints
    rank: Ints


class Moves(NamedTuple):
    """From a group of states with one key, by a numbered way, to an earlier key."""

    group: NDArray[np.int32]
    way: NDArray[np.int32]
    key: Ints


@compiled_part
def _position_in(key: int, train: int) -> int:
    return key >> POSITION_BITS * train & (1 << POSITION_BITS) - 1


@compiled_part
def make(graph: Graph, key: int, way: int, move: Move) -> int:
    """Fill in the `move`, and return the earlier key."""
    trains, earlier = len(move.later), 0
    for train in range(trains):
        position = move.later[train] = _position_in(key, train)
        move.earlier[train] = graph.earlier[position, way % graph.ways[position]]
        way //= graph.ways[position]
    for train in range(trains):
        rank = 0
        for other in range(trains):
            rank += move.earlier[other] < move.earlier[train] + (other < train)
        move.rank[train] = rank
        earlier |= move.earlier[train] << POSITION_BITS * rank
    return earlier


@compiled_part
def _clashes(graph: Graph, move: Move) -> bool:
    for train, position in enumerate(move.earlier):
        sharing, opposite = 0, graph.opposite[position]
        for other in range(len(move.earlier)):
            now, then = graph.place[move.earlier[other]], graph.place[move.later[other]]
            sharing += now == graph.place[position]
            if other != train and opposite in (now, then):
                return True
        if sharing > graph.room[position]:
            return True
    return False


@compiled_in_place
def list_moves(graph: Graph, keys: Ints, move: Move, moves: Moves) -> int:
    """Those from each key that make no clash. Returns their number, or -1 if they do not fit."""
    count = 0
    for group, key in enumerate(keys):
        ways = 1
        for train in range(len(move.later)):
            ways *= graph.ways[_position_in(key, train)]
        if count + ways > len(moves.key):
            return -1
        for way in range(ways):
            earlier = make(graph, key, way, move)
            if not _clashes(graph, move):
                moves.group[count], moves.way[count], moves.key[count] = group, way, earlier
                count += 1
    return count
