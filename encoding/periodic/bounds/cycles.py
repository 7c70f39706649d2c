"""A lower bound on weighted slack, by cutting planes from the cycles of the network.

Round a cycle the times add up to a multiple of the period, so a cycle whose lower bounds do not needs slack.
The cuts are Lindner and Liebchen's flip inequalities, which include the cycle and change-cycle inequalities.
Their linear program is solved roughly, by a proximal method. Any multipliers give a Lagrangian bound, and
that is worked out in whole numbers, so no rounding can make it too high.
"""

from array import array
from collections.abc import Iterator

import numpy as np

from encoding.periodic.bounds.cuts import Cuts, Slacks, ascend, compact, separate
from encoding.periodic.bounds.evidence import PricedCycles
from encoding.periodic.graph import Integers, graph_of
from optimizer import spend
from railway.periodic.network import Network

_TERMS_PER_ACTIVITY = 150
_MOST_TERMS = 3_000_000
_SEARCHES = 20
_EVENTS_PER_SEARCH = 1_500
_PASSES = 3
_STEP = 300.0
"""Of the proximal method. A small one is smooth but slow; the bound is sound with any."""
_ROUNDS_PER_BOUND = 10
_TERMS_PER_EFFORT = 300
_IDLE_BOUNDS, _LEAST_GAIN = 60, 1.0005
_SCALE = 2**20


def cycle_bounds(
    network: Network, seed: int, with_evidence: bool = False
) -> Iterator[tuple[int, PricedCycles | None]]:
    """Ever higher bounds, until they stall."""
    period, graph, random = network.period, graph_of(network), np.random.default_rng(seed)
    _, tail, head, lower, upper, weight = np.array(network.activities, dtype=np.int64).T
    span = np.minimum(upper - lower, period - 1)
    of_loops = sum((weight * (-lower % period))[tail == head].tolist())
    room = min(_MOST_TERMS, _TERMS_PER_ACTIVITY * len(span)) + network.events
    cuts = Cuts(
        np.zeros(1, np.int64),
        np.zeros(room, np.int64),
        np.zeros(room, np.int32),
        np.zeros(room, np.int32),
        np.zeros(room, np.int64),
        np.zeros(room),
        np.zeros(room, np.int64),
        np.zeros(3 * room, np.int32),
    )
    step = _STEP / (weight + max(1.0, np.median(weight[weight > 0]) / 10 if weight.any() else 1))
    slacks = Slacks(-step * weight, step, span.astype(np.float64))
    best = mark = idle = 0
    while idle < _IDLE_BOUNDS:
        for _ in range(_ROUNDS_PER_BOUND):
            centre = np.clip(slacks.free, 0, span)
            lengths = (np.minimum(centre, span - centre) + 0.02) * random.uniform(0.7, 1.3, len(span))
            roots = random.integers(network.events, size=_SEARCHES)
            separate(graph, cuts, centre, lengths, roots, _EVENTS_PER_SEARCH)
            ascend(cuts, slacks, weight, _PASSES)
            compact(cuts)
            spend(
                _SEARCHES * min(network.events, _EVENTS_PER_SEARCH) // 3
                + _PASSES * int(cuts.first[cuts.used[0]]) // _TERMS_PER_EFFORT
            )
        scale, price = _whole_prices(cuts, weight)
        bound = of_loops + _lagrangian_bound(cuts, scale, price, weight, span)
        idle, mark = (idle + 1, mark) if bound <= mark * _LEAST_GAIN else (0, bound)
        if bound > best:
            yield (best := bound), _evidence(cuts, scale, price) if with_evidence else None


def _whole_prices(cuts: Cuts, weight: Integers) -> tuple[int, Integers]:
    """In parts of a scale. Every sum of the bound stays within 64 bits: the prices shrink if they must."""
    count = cuts.used[0]
    reach = (
        cuts.price[:count].sum() * np.abs(cuts.factor[: cuts.first[count]]).max(initial=1) + weight.max() + 1
    )
    scale = max(1, min(_SCALE, int(2**60 / reach)))
    return scale, np.floor(cuts.price[:count] * min(scale, 2**60 / reach)).astype(np.int64)


def _evidence(cuts: Cuts, scale: int, price: Integers) -> PricedCycles:
    first = cuts.first_step[: len(price) + 1]
    steps = array("i", cuts.steps[: first[-1]].tobytes())
    return PricedCycles(scale, array("q", price.tobytes()), array("q", first.tobytes()), steps)


def _lagrangian_bound(cuts: Cuts, scale: int, price: Integers, weight: Integers, span: Integers) -> int:
    """The least, over all slacks within their spans, of the cost less the priced surplus of every cut."""
    count = cuts.used[0]
    terms, sizes = cuts.first[count], np.diff(cuts.first[: count + 1])
    reduced = weight * scale
    np.subtract.at(reduced, cuts.activity[:terms], np.repeat(price, sizes) * cuts.factor[:terms])
    total = price.astype(object) @ cuts.least[:count].astype(object) + np.minimum(reduced, 0).astype(
        object
    ) @ span.astype(object)
    return int(-(-total // scale))
