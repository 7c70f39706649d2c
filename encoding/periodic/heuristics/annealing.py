"""Simulated annealing over whole trees and clusters of them.

Runs from a high temperature settle into very different shapes. So the first part of the time goes into
several of those, and the rest into reheating the best timetable, not so far that it loses its shape.
"""

import math
import time
from collections.abc import Iterator
from itertools import count, cycle
from random import Random

import numpy as np

from encoding.periodic.graph import Integers, graph_of
from encoding.periodic.heuristics import prices
from encoding.periodic.heuristics.clusters import shift_clusters
from encoding.periodic.heuristics.retiming import retime_trees
from encoding.periodic.heuristics.trees import trees_of
from optimizer import spend
from railway.periodic.network import Network, Times

_ROOTINGS = 8
_TREES_PER_CLUSTER = 25
_MOST_CLUSTERS = 20
_MELTING = 1 / 12
"""The first temperature, against the period times the weight that pulls on an average tree."""
_FROZEN = 1 / 50
_REHEATS = (0.1, 0.6)
_QUENCH = (1 / 100, 1 / 200, 1 / 400, 1e-9, 1e-9, 1e-9)
_FIRST_SWEEPS = 20
_SHARE_TO_EXPLORE = 0.3
_SHARE_OF_A_FRESH_RUN = 0.03
_SHARE_OF_A_REHEAT = 0.07
_PRICES_PER_EFFORT = 300


class Annealer:
    def __init__(self, network: Network, seed: int) -> None:
        self._random = random = Random(seed)
        prices.seed(random.getrandbits(32))
        self._graph = graph = graph_of(network)
        # The root is where chance enters a tree, so it changes from sweep to sweep.
        rootings = [trees_of(network, graph, random) for _ in range(_ROOTINGS)]
        self._rootings, trees = cycle(rootings), rootings[0]
        self._rows = prices.rows_for(network.period, int(np.diff(trees.first).max()))
        self._trees = len(trees.chords)
        pull = graph.weight.sum() - 2 * graph.weight[trees.up[trees.up >= 0]].sum()
        self._melting = _MELTING * network.period * max(1, int(pull)) / self._trees
        self._effort = 20 + network.events * network.period // _PRICES_PER_EFFORT

    def runs(self, deadline: float = math.inf) -> Iterator[tuple[int, float]]:
        """(sweeps, heat) of each run. They grow to fit the time. With no deadline, no clock is read."""
        yield (sweeps := _FIRST_SWEEPS), 1
        if math.isinf(deadline):
            for number in count():
                yield sweeps << number // 4, 1 if number % 2 else self._random.uniform(*_REHEATS)
        total = deadline - time.monotonic()
        while (left := deadline - time.monotonic()) > 0:
            exploring = left > (1 - _SHARE_TO_EXPLORE) * total
            yield sweeps, 1 if exploring else self._random.uniform(*_REHEATS)
            took = left - (left := deadline - time.monotonic())
            wanted = min(0.7 * left, total * (_SHARE_OF_A_FRESH_RUN if exploring else _SHARE_OF_A_REHEAT))
            sweeps = max(_FIRST_SWEEPS, int(sweeps * min(3, wanted / max(took, 1e-6))))

    def anneal(self, start: Times, sweeps: int, heat: float) -> Times | None:
        """Cool from `heat`, where 1 melts any timetable. None unless the end is better than the start."""
        times, cooling = np.array(start, dtype=np.int64), (_FROZEN / heat) ** (1 / sweeps)
        before = prices.weighted_slack(self._graph, times)
        for sweep in range(sweeps):
            self._sweep(times, heat * cooling**sweep)
        for chill in _QUENCH:
            self._sweep(times, chill)
        return tuple(times.tolist()) if prices.weighted_slack(self._graph, times) < before else None

    def _sweep(self, times: Integers, heat: float) -> None:
        state = (self._graph, next(self._rootings), self._rows, times, heat * self._melting)
        retime_trees(*state)
        shift_clusters(*state, 1 + min(self._trees // _TREES_PER_CLUSTER, _MOST_CLUSTERS))
        spend(self._effort)
