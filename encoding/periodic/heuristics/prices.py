"""Rows of prices, one for each time of the period, as the compiled moves use them.

A move prices all its alternatives at once, and draws one by its Boltzmann weight (a heat bath). Prices are
32-bit floats, for the vector unit: they only steer, and `weighted_slack` is exact. Indices are unsigned,
since a test for a negative one would keep a loop from the vector unit.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from encoding.periodic.graph import Graph, Integers
from optimizer.compiled import compiled

Prices: TypeAlias = NDArray[np.float32]

FORBIDDEN = np.float32(1e30)
INVALID = 2**63 - 1

_VECTOR = 32
_NEGLIGIBLE = 12.0
"""So many temperatures above the best price, an alternative is never drawn."""


class Rows(NamedTuple):
    """`prices` holds rows of `width`, which is the period padded to whole vectors."""

    width: int
    prices: Prices
    slacks: Prices
    """k mod period for k up to period + width, and then as many of −k mod period."""
    scratch: Prices


def rows_for(period: int, count: int) -> Rows:
    width = -(-period // _VECTOR) * _VECTOR
    steps = np.arange(period + width)
    slacks = np.concatenate([steps % period, -steps % period]).astype(np.float32)
    return Rows(
        width, np.zeros(count * width, np.float32), slacks, np.zeros(2 * period + 2 * width, np.float32)
    )


@compiled
def seed(value: int) -> None:
    np.random.seed(value)


@compiled
def weighted_slack(graph: Graph, times: Integers) -> int:
    """`INVALID` if an activity is broken."""
    period, first, other, sign, _, lower, span, weight = graph
    total = 0
    for event in range(len(times)):
        for end in range(first[event], first[event + 1]):
            if sign[end] > 0:
                slack = wrapped(times[event] - times[other[end]] - lower[end], period)
                if slack > span[end]:
                    return INVALID
                total += weight[end] * slack
    return total


@compiled
def wrapped(time: int, period: int) -> int:
    """`time` mod `period`, for a time within two periods of 0. A division would take longer."""
    time += 2 * period * (time < 0)
    return time - period * (time >= period)


@compiled
def slacks_from(slack: int, sign: int, period: int, width: int) -> int:
    """Where in `Rows.slacks` a row starts that has `slack` at time 0, and rises or falls by `sign`."""
    return wrapped(slack, period) if sign > 0 else period + width + wrapped(-wrapped(slack, period), period)


@compiled
def add_activity(
    prices: Prices, row: int, width: int, slacks: Prices, start: int, span: int, weight: int
) -> None:
    at, slack_at, most, price = np.uint64(row), np.uint64(start), np.float32(span), np.float32(weight)
    for time in range(np.uint64(width)):
        slack = slacks[slack_at + np.uint64(time)]
        prices[at + np.uint64(time)] += price * slack if slack <= most else FORBIDDEN


@compiled
def draw(prices: Prices, period: int, temperature: float) -> int:
    """A time of the first row, by the Gumbel-max trick."""
    least = prices[0]
    for time in range(period):
        least = min(least, prices[time])
    chosen, best = 0, np.inf
    for time in range(period):
        excess = prices[time] - least
        if excess <= _NEGLIGIBLE * temperature:
            score = excess + temperature * np.log(-np.log(np.random.random()))
            if score < best:
                chosen, best = time, score
    return chosen
