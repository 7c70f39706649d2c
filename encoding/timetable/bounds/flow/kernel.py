"""One train's most valuable walk, by dynamic programming backwards over the minutes.

A train is `ready` at minute t if it stands where a node's segment begins and may enter it at t + 1. It is
`through` at t if it was on the segment until t − 1. A stop in the minutes a … b makes the departures of the
windows that open in a − W + 1 … b: `earned[t + W, node]` sums the prices of those that open by t.
`crossed[t, node]` is what a train collects for being through at t, and in its last row for ending there.
All arrays have a row for each minute, so that each step reads neighbouring memory.

Waiting in a station serves at least as well as waiting on a segment, so trains here never do the latter.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled import compiled, compiled_part

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]

_NEGLIGIBLE = 1e-7
_ROUNDING = 8.0
_NO_WAY = -(2**50)


class Graph(NamedTuple):
    """The minutes of each node's segment, and for each move the two nodes and the stop between them."""

    minutes: Ints
    came: Ints
    onward: Ints
    stop: Ints
    window: int


@compiled
def best_walk(graph: Graph, earned: Ints, crossed: Ints) -> int:
    """In whole numbers, so that the bound rests on no rounding. A walk may end anywhere."""
    nodes, window, end = len(graph.minutes), graph.window, len(earned) - graph.window - 1
    ready, through = np.zeros((end + 1, nodes), np.int64), np.zeros((end + 1, nodes), np.int64)
    for node in range(nodes):
        ready[end, node] = through[end, node] = crossed[end, node]
    for minute in range(end - 1, -1, -1):
        for node in range(nodes):
            waits = (
                earned[minute + 1 + window, node] - earned[minute + window, node] + ready[minute + 1, node]
            )
            leaves = through[min(end, minute + 1 + graph.minutes[node]), node]
            ready[minute, node] = max(waits, leaves)
        for move in range(len(graph.came)):
            onward, last = graph.onward[move], min(end, minute + graph.stop[move] - 1)
            if graph.stop[move]:
                value = earned[last + window, onward] - earned[minute, onward] + ready[last, onward]
            else:
                value = through[min(end, minute + graph.minutes[onward]), onward]
            value += crossed[minute, graph.came[move]]
            through[minute, graph.came[move]] = max(through[minute, graph.came[move]], value)
    best = 0
    for node in range(nodes):
        best = max(best, earned[window, node] + ready[0, node])
    return best


@compiled_part
def _soft_max(one: float, other: float) -> tuple[float, float]:
    """The maximum with its corner rounded by a parabola, and its derivative by `other`."""
    overlap = max(0.0, 1 - abs(one - other) / _ROUNDING)
    return max(one, other) + overlap**2 * _ROUNDING / 4, 1 - overlap / 2 if other > one else overlap / 2


@compiled
def add_gradient(
    graph: Graph,
    earned: Floats,
    crossed: Floats,
    trains: int,
    gradient: Floats,
    flow: Floats,
    tables: Floats,
    moving: Floats,
) -> None:
    """That of the soft maximum over all walks, for so many trains, by backpropagation.

    `gradient` is by `earned`, and `flow` by `crossed`. The prices are in units of the temperature.
    `tables` and `moving` are scratch space.
    """
    nodes, window, end = len(graph.minutes), graph.window, len(earned) - graph.window - 1
    # `moving`, `leaving` and `starting` are shares: of the trains that take this option or one before it.
    ready, through, leaving, starting = tables[0], tables[1], tables[2], np.empty(nodes)
    for node in range(nodes):
        ready[end, node] = through[end, node] = crossed[end, node]
    for minute in range(end - 1, -1, -1):
        for node in range(nodes):
            waits = (
                earned[minute + 1 + window, node] - earned[minute + window, node] + ready[minute + 1, node]
            )
            leaves = through[min(end, minute + 1 + graph.minutes[node]), node]
            ready[minute, node], leaving[minute, node] = _soft_max(waits, leaves)
            through[minute, node] = _NO_WAY
        for move in range(len(graph.came)):
            came, onward, last = graph.came[move], graph.onward[move], min(end, minute + graph.stop[move] - 1)
            if graph.stop[move]:
                value = earned[last + window, onward] - earned[minute, onward] + ready[last, onward]
            else:
                value = through[min(end, minute + graph.minutes[onward]), onward]
            value += crossed[minute, came]
            through[minute, came], moving[minute, move] = _soft_max(through[minute, came], value)

    total, left = float(_NO_WAY), float(trains)
    for node in range(nodes):
        total, starting[node] = _soft_max(total, earned[window, node] + ready[0, node])
    standing, running = tables[0], tables[1]
    tables[:2] = 0
    for node in range(nodes - 1, -1, -1):
        standing[0, node] = left * starting[node]
        gradient[window, node] += standing[0, node]
        left -= standing[0, node]
    for minute in range(end):
        for move in range(len(graph.came) - 1, -1, -1):
            came, onward, last = graph.came[move], graph.onward[move], min(end, minute + graph.stop[move] - 1)
            share = running[minute, came] * moving[minute, move]
            if share < _NEGLIGIBLE:
                continue
            running[minute, came] -= share
            flow[minute, came] += share
            if graph.stop[move]:
                standing[last, onward] += share
                gradient[last + window, onward] += share
                gradient[minute, onward] -= share
            else:
                running[min(end, minute + graph.minutes[onward]), onward] += share
        for node in range(nodes):
            if standing[minute, node] < _NEGLIGIBLE:
                continue
            share = standing[minute, node] * leaving[minute, node]
            running[min(end, minute + 1 + graph.minutes[node]), node] += share
            waiting = standing[minute, node] - share
            standing[minute + 1, node] += waiting
            gradient[minute + 1 + window, node] += waiting
            gradient[minute + window, node] -= waiting
    for node in range(nodes):
        flow[end, node] += standing[end, node] + running[end, node]
