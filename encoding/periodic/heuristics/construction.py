"""A first timetable, in plain Python: place one tree after another in the times that are left.

A set of times is the bits of an integer. Arc consistency on a tree is exact, so a tree is placed whenever it
fits. One that does not fit goes first in the next round (squeaky-wheel optimisation).
"""

from itertools import accumulate, groupby
from operator import itemgetter

from encoding.periodic.heuristics.forest import narrow_forest, rooted
from optimizer import spend
from railway.periodic.network import Activity, Network, Times

_ROUNDS = 8
_EFFORT_PER_EVENT = 15

_Tree = list[tuple[int, int, int]]


def construct(network: Network) -> Times | None:
    steps = list(rooted(network, narrow_forest(network), range(network.events)))
    numbers = accumulate(parent < 0 for _, parent, _ in steps)
    trees = [
        [step for _, step in tree] for _, tree in groupby(zip(numbers, steps, strict=True), itemgetter(0))
    ]
    for _ in range(_ROUNDS):
        placement = _Placement(network)
        stuck = next((tree for tree in trees if not placement.place(tree)), None)
        if stuck is None:
            return tuple(placement.times)
        if stuck is trees[0]:
            break
        trees.insert(0, trees.pop(trees.index(stuck)))
    return None


class _Placement:
    def __init__(self, network: Network) -> None:
        self._activities, self._period = network.activities, network.period
        self._all = (1 << network.period) - 1
        self._open = [self._all] * network.events
        self._binding: list[list[Activity]] = [[] for _ in range(network.events)]
        for activity in network.activities:
            if activity.span < network.period - 1:
                self._binding[activity.tail].append(activity)
                self._binding[activity.head].append(activity)
        self.times = [0] * network.events

    def place(self, tree: _Tree) -> bool:
        """Each event takes the least slack to its parent that leaves room for its subtree."""
        spend(_EFFORT_PER_EVENT * len(tree))
        for event, parent, number in reversed(tree[1:]):
            self._open[parent] &= self._across(self._activities[number], event, self._open[event])
        for event, parent, number in tree:
            choices = range(self._period)
            if parent >= 0:
                activity = self._activities[number]
                sign = 1 if event == activity.head else -1
                choices = range(
                    start := self.times[parent] + sign * activity.lower, start + sign * self._period, sign
                )
            time = next(
                (t % self._period for t in choices if self._open[event] >> t % self._period & 1), None
            )
            if time is None:
                return False
            self.times[event] = time
            for activity in self._binding[event]:
                self._open[activity.tail + activity.head - event] &= self._across(activity, event, 1 << time)
            # Only a loop, from the event to itself, can have closed its time.
            if not self._open[event] >> time & 1:
                return False
        return True

    def _across(self, activity: Activity, event: int, times: int) -> int:
        """The times at the other end that go with one of these at `event`."""
        covered = 1
        while covered <= activity.span:
            step = min(covered, activity.span + 1 - covered)
            times, covered = times | self._later(times, step), covered + step
        return self._later(times, activity.lower if event == activity.tail else -activity.upper)

    def _later(self, times: int, by: int) -> int:
        by %= self._period
        return (times << by | times >> self._period - by) & self._all
