"""Move a cluster of trees as one: the multi-node cuts of the modulo network simplex."""

import numpy as np

from encoding.periodic.graph import Graph, Integers
from encoding.periodic.heuristics.prices import Rows, add_activity, draw, slacks_from, wrapped
from encoding.periodic.heuristics.trees import Trees
from optimizer.compiled import compiled

_LARGEST = 200
_TIGHT = 6
"""An activity holds two trees together if its slack is under this part of the period."""


@compiled
def shift_clusters(
    graph: Graph, trees: Trees, rows: Rows, times: Integers, temperature: float, count: int
) -> None:
    """Sizes are spread evenly over the orders of magnitude, from 2 to half the trees."""
    largest = min(len(trees.chords) / 2, _LARGEST)
    for _ in range(count):
        inside = _grow(graph, trees, times, int(2 * max(1, largest / 2) ** np.random.random()))
        _shift(graph, trees, rows, times, inside, temperature)


@compiled
def _grow(graph: Graph, trees: Trees, times: Integers, size: int) -> Integers:
    """Marks up to `size` trees. From a random one, it grows along tight activities, heavy ones first."""
    period, first, other, sign, _, lower, _, weight = graph
    tree_first, events, tree_of = trees.first, trees.events, trees.tree
    inside, pull = np.zeros(len(trees.chords), np.int64), np.zeros(len(trees.chords), np.int64)
    tree, total = np.random.randint(len(inside)), 0
    inside[tree] = 1
    for _ in range(size - 1):
        for place in range(tree_first[tree], tree_first[tree + 1]):
            event = events[place]
            for end in range(first[event], first[event + 1]):
                neighbour = tree_of[other[end]]
                if weight[end] and not inside[neighbour]:
                    slack = wrapped(sign[end] * (times[event] - times[other[end]]) - lower[end], period)
                    pull[neighbour] += weight[end] * (_TIGHT * slack < period)
                    total += weight[end] * (_TIGHT * slack < period)
        if not total:
            break
        tree, ticket = 0, np.random.randint(total)
        while ticket >= pull[tree]:
            tree, ticket = tree + 1, ticket - pull[tree]
        total -= pull[tree]
        inside[tree], pull[tree] = 1, 0
    return inside


@compiled
def _shift(
    graph: Graph, trees: Trees, rows: Rows, times: Integers, inside: Integers, temperature: float
) -> None:
    """Only the activities that leave the cluster change their slack."""
    period, first, other, sign, _, lower, span, weight = graph
    tree_first, events, tree_of = trees.first, trees.events, trees.tree
    width, prices, slacks, _ = rows
    for time in range(width):
        prices[time] = 0
    for tree in range(len(inside)):
        for place in range(tree_first[tree], tree_first[tree + inside[tree]]):
            event = events[place]
            for end in range(first[event], first[event + 1]):
                if not inside[tree_of[other[end]]]:
                    slack = sign[end] * (times[event] - times[other[end]]) - lower[end]
                    at = slacks_from(slack, sign[end], period, width)
                    add_activity(prices, 0, width, slacks, at, span[end], weight[end])
    shift = draw(prices, period, temperature)
    for tree in range(len(inside)):
        for place in range(tree_first[tree], tree_first[tree + inside[tree]]):
            times[events[place]] = wrapped(times[events[place]] + shift, period)
