"""One train's most valuable walk, by dynamic programming backwards over the minutes.

A train is `ready` at minute t if it stands where a node's segment begins and may enter it at t + 1. It is
`through` at t if it was on the segment until t − 1. A stop in the minutes a … b makes the departures of the
windows that open in a − W + 1 … b: `earned[node, t + W]` sums the prices of those that open by t.
`crossed[node, t]` is what a train collects for being through at t, and in its last column for ending there.

Waiting in a station serves at least as well as waiting on a segment, so trains here never do the latter.
"""

from math import exp, log1p
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from optimizer.compiled import compiled, compiled_part

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]

_NEGLIGIBLE = 1e-7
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
    nodes, window, end = len(graph.minutes), graph.window, earned.shape[1] - graph.window - 1
    ready, through = np.zeros((end + 1, nodes), np.int64), np.zeros((end + 1, nodes), np.int64)
    for node in range(nodes):
        ready[end, node] = through[end, node] = crossed[node, end]
    for minute in range(end - 1, -1, -1):
        for node in range(nodes):
            waits = (
                earned[node, minute + 1 + window] - earned[node, minute + window] + ready[minute + 1, node]
            )
            leaves = through[min(end, minute + 1 + graph.minutes[node]), node]
            ready[minute, node] = max(waits, leaves)
        for move in range(len(graph.came)):
            onward, last = graph.onward[move], min(end, minute + graph.stop[move] - 1)
            if graph.stop[move]:
                value = earned[onward, last + window] - earned[onward, minute] + ready[last, onward]
            else:
                value = through[min(end, minute + graph.minutes[onward]), onward]
            value += crossed[graph.came[move], minute]
            through[minute, graph.came[move]] = max(through[minute, graph.came[move]], value)
    best = 0
    for node in range(nodes):
        best = max(best, earned[node, window] + ready[0, node])
    return best


@compiled_part
def _soft_max(one: float, other: float) -> float:
    gap = abs(one - other)
    return max(one, other) + (log1p(exp(-gap)) if gap < 14 else 0.0)


@compiled
def add_gradient(
    graph: Graph, earned: Floats, crossed: Floats, trains: int, gradient: Floats, flow: Floats
) -> None:
    """That of the soft maximum over all walks, for so many trains, by the forward–backward algorithm.

    `gradient` is by `earned`, and `flow` by `crossed`. The prices are in units of the temperature.
    """
    nodes, window, end = len(graph.minutes), graph.window, earned.shape[1] - graph.window - 1
    ready, through = np.zeros((end + 1, nodes)), np.zeros((end + 1, nodes))
    moving, leaving = np.zeros((end, len(graph.came))), np.zeros((end, nodes))
    for node in range(nodes):
        ready[end, node] = through[end, node] = crossed[node, end]
    for minute in range(end - 1, -1, -1):
        for node in range(nodes):
            waits = (
                earned[node, minute + 1 + window] - earned[node, minute + window] + ready[minute + 1, node]
            )
            leaves = through[min(end, minute + 1 + graph.minutes[node]), node]
            leaving[minute, node], ready[minute, node] = leaves, _soft_max(waits, leaves)
            through[minute, node] = _NO_WAY
        for move in range(len(graph.came)):
            onward, last = graph.onward[move], min(end, minute + graph.stop[move] - 1)
            if graph.stop[move]:
                value = earned[onward, last + window] - earned[onward, minute] + ready[last, onward]
            else:
                value = through[min(end, minute + graph.minutes[onward]), onward]
            value += crossed[graph.came[move], minute]
            moving[minute, move] = value
            through[minute, graph.came[move]] = _soft_max(through[minute, graph.came[move]], value)

    standing, running, total = np.zeros((end + 1, nodes)), np.zeros((end + 1, nodes)), float(_NO_WAY)
    for node in range(nodes):
        total = _soft_max(total, earned[node, window] + ready[0, node])
    for node in range(nodes):
        standing[0, node] = trains * exp(earned[node, window] + ready[0, node] - total)
        gradient[node, window] += standing[0, node]
    for minute in range(end):
        for move in range(len(graph.came)):
            came, onward, last = graph.came[move], graph.onward[move], min(end, minute + graph.stop[move] - 1)
            if running[minute, came] < _NEGLIGIBLE:
                continue
            share = running[minute, came] * exp(moving[minute, move] - through[minute, came])
            flow[came, minute] += share
            if graph.stop[move]:
                standing[last, onward] += share
                gradient[onward, last + window] += share
                gradient[onward, minute] -= share
            else:
                running[min(end, minute + graph.minutes[onward]), onward] += share
        for node in range(nodes):
            if standing[minute, node] < _NEGLIGIBLE:
                continue
            share = standing[minute, node] * exp(leaving[minute, node] - ready[minute, node])
            running[min(end, minute + 1 + graph.minutes[node]), node] += share
            waiting = standing[minute, node] - share
            standing[minute + 1, node] += waiting
            gradient[node, minute + 1 + window] += waiting
            gradient[node, minute + window] -= waiting
    for node in range(nodes):
        flow[node, end] += standing[end, node] + running[end, node]
