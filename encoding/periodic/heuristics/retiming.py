"""Retime a whole tree at once, by dynamic programming against the times of all other events.

The time of the root is drawn at a temperature, and the rest of the tree takes its best times for that.
Chords do not fit the recursion, so a visit treats them in one of two ways. Either it *pins* their heads, or
their tails, which makes each chord a price on its other end. Or it keeps the cycles of binding chords
rigid, and answers for the others by a Metropolis test.
"""

import numpy as np

from encoding.periodic.graph import Graph, Integers
from encoding.periodic.heuristics.prices import Prices, Rows, add_activity, draw, slacks_from, wrapped
from encoding.periodic.heuristics.trees import Trees
from optimizer.compiled import compiled


@compiled
def retime_trees(graph: Graph, trees: Trees, rows: Rows, times: Integers, temperature: float) -> None:
    """One sweep over all trees."""
    before = times.copy()
    for tree in range(len(trees.chords)):
        # The sign of the ends that are pinned, or 0.
        pinned = (0, 0, 1, -1)[np.random.randint(4)] if trees.chords[tree] else 0
        _price_subtrees(graph, trees, rows, times, tree, pinned)
        times[trees.events[trees.first[tree]]] = draw(rows.prices, graph.period, temperature)
        _descend(graph, trees, rows, times, before, tree, pinned)
        if trees.chords[tree] and not pinned:
            rise = _chord_slack(graph, trees, times, tree) - _chord_slack(graph, trees, before, tree)
            if rise > -temperature * np.log(np.random.random()):
                for event in trees.events[trees.first[tree] : trees.first[tree + 1]]:
                    times[event] = before[event]


@compiled
def _price_subtrees(graph: Graph, trees: Trees, rows: Rows, times: Integers, tree: int, pinned: int) -> None:
    """From the leaves up: the row of an event gets the least price of its subtree at each time."""
    period, first, other, sign, _, lower, span, weight = graph
    tree_first, events, tree_of, rank, up, rigid, is_chord, _ = trees
    width, prices, slacks, scratch = rows
    start, stop = tree_first[tree], tree_first[tree + 1]
    for index in range(np.uint64((stop - start) * width)):
        prices[index] = 0
    for place in range(stop - 1, start - 1, -1):
        event, row = events[place], (place - start) * width
        for end in range(first[event], first[event + 1]):
            if tree_of[other[end]] != tree or (is_chord[end] and sign[end] == -pinned):
                at = slacks_from(-sign[end] * times[other[end]] - lower[end], sign[end], period, width)
                add_activity(prices, row, width, slacks, at, span[end], weight[end])
            elif is_chord[end] and sign[end] == pinned:
                add_activity(prices, row, width, slacks, wrapped(-times[event], period), 0, 0)
        if place > start:
            end = up[event]
            least, most = 0, span[end]
            if rigid[event] and not pinned:
                least = most = wrapped(sign[end] * (times[event] - times[other[end]]) - lower[end], period)
            step = (sign[end], lower[end], weight[end], least, most)
            _pass_up(prices, scratch, row, rank[other[end]] * width, width, period, step)


@compiled
def _pass_up(
    prices: Prices, scratch: Prices, child: int, parent: int, width: int, period: int, step: tuple[int, ...]
) -> None:
    """Add to the parent's row the best that the child can do: a min-plus convolution round the period."""
    sign, lower, weight, least, most = step
    row, lanes, best = np.uint64(child), np.uint64(width), np.uint64(2 * period + width)
    for lap in range(0, period + width, period):
        for time in range(lanes):
            scratch[np.uint64(lap) + np.uint64(time)] = prices[row + np.uint64(time)]
    for time in range(lanes):
        scratch[best + np.uint64(time)] = np.inf
    for slack in range(least, most + 1):
        ahead, price = np.uint64(wrapped(sign * (lower + slack), period)), np.float32(weight * slack)
        for time in range(lanes):
            known, offer = scratch[best + np.uint64(time)], scratch[ahead + np.uint64(time)] + price
            scratch[best + np.uint64(time)] = offer if offer < known else known
    for time in range(lanes):
        prices[np.uint64(parent) + np.uint64(time)] += scratch[best + np.uint64(time)]


@compiled
def _descend(
    graph: Graph, trees: Trees, rows: Rows, times: Integers, before: Integers, tree: int, pinned: int
) -> None:
    """From the root down, give each event its best time."""
    period, _, other, sign, _, lower, span, weight = graph
    tree_first, events, _, rank, up, rigid, _, _ = trees
    width, prices, _, _ = rows
    for place in range(tree_first[tree] + 1, tree_first[tree + 1]):
        event = events[place]
        end = up[event]
        parent = other[end]
        if rigid[event] and not pinned:
            times[event] = wrapped(before[event] + times[parent] - before[parent], period)
            continue
        best, tight = np.inf, wrapped(times[parent] + sign[end] * lower[end], period)
        for slack in range(span[end] + 1):
            time = wrapped(tight + sign[end] * slack, period)
            price = prices[rank[event] * width + time] + weight[end] * slack
            if price < best:
                best, times[event] = price, time


@compiled
def _chord_slack(graph: Graph, trees: Trees, times: Integers, tree: int) -> int:
    period, first, other, sign, _, lower, _, weight = graph
    total = 0
    for event in trees.events[trees.first[tree] : trees.first[tree + 1]]:
        for end in range(first[event], first[event + 1]):
            if trees.is_chord[end] and sign[end] > 0:
                total += weight[end] * wrapped(times[event] - times[other[end]] - lower[end], period)
    return total
