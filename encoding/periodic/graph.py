"""An event network as arrays, for the compiled loops."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from railway.periodic.network import Network

Integers: TypeAlias = NDArray[np.int64]
Reals: TypeAlias = NDArray[np.float64]


class Graph(NamedTuple):
    """Each activity has two ends. Those at event v are `first[v]` to `first[v + 1]`.

    The other arrays go by end. `sign` is 1 at the head and -1 at the tail, so that the slack is
    (`sign` × (own time − time of `other`) − `lower`) mod `period`. Loops are left out: their slack is fixed.
    """

    period: int
    first: Integers
    other: Integers
    sign: Integers
    activity: Integers
    lower: Integers
    span: Integers
    weight: Integers


def graph_of(network: Network) -> Graph:
    period = network.period
    _, tail, head, lower, upper, weight = np.array(network.activities, dtype=np.int64).reshape(-1, 6).T
    span = np.minimum(upper - lower, period - 1)
    [matters] = np.nonzero((tail != head) & ((span < period - 1) | (weight > 0)))
    own, other = (np.concatenate([a[matters], b[matters]]) for a, b in ((head, tail), (tail, head)))
    order = np.argsort(own, kind="stable")
    activity = np.tile(matters, 2)[order]
    return Graph(
        period,
        np.searchsorted(own[order], np.arange(network.events + 1)),
        other[order],
        np.repeat([1, -1], len(matters))[order],
        activity,
        lower[activity] % period,
        span[activity],
        weight[activity],
    )
