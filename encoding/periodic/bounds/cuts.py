"""The compiled loops of the cycle bound: find violated cuts, and adjust their multipliers."""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from encoding.periodic.graph import Graph, Integers, Reals
from optimizer.compiled import compiled

_LEAST_VIOLATION = 0.1


class Cuts(NamedTuple):
    """Cut k says: the sum of `factor` × the slack of `activity`, over its terms, is at least `least[k]`.

    Its terms are `first[k]` to `first[k + 1]`, and `price[k]` is its multiplier. There are `used[0]` cuts.
    Its whole cycle is in `steps`, from `first_step[k]`, as `PricedCycles` has it.
    """

    used: Integers
    first: Integers
    activity: NDArray[np.int32]
    factor: NDArray[np.int32]
    least: Integers
    price: Reals
    first_step: Integers
    steps: NDArray[np.int32]


class Slacks(NamedTuple):
    """The slack of an activity is `free`, clipped to its `span`. That is the proximal centre, less `step`
    times the reduced weight.
    """

    free: Reals
    step: Reals
    span: Reals


@compiled
def separate(graph: Graph, cuts: Cuts, slack: Reals, length: Reals, roots: Integers, most: int) -> None:
    """Try the fundamental cycles of a shortest-path tree round each root (Dijkstra), of `most` events.

    A cut is violated where slacks lie at their bounds, so such activities are short.
    """
    period, first, other, sign, activity, lower, span, _ = graph
    events = len(first) - 1
    # `reached` is the end, at the parent, that leads to an event. `offset` sums the nearer bounds on the way.
    reached, parent, depth = (
        np.zeros(events, np.int64),
        np.zeros(events, np.int64),
        np.zeros(events, np.int64),
    )
    offset, path = np.zeros(events, np.int64), np.zeros((2, events + 1), np.int64)
    is_cut = np.zeros(len(slack), np.bool_)
    for root in roots:
        distance, is_settled, settled = np.full(events, np.inf), np.zeros(events, np.bool_), 0
        heap, depth[root], offset[root], parent[root] = [(0.0, root)], 0, 0, -1
        while heap and settled < most:
            far, event = heapq.heappop(heap)
            if is_settled[event]:
                continue
            is_settled[event], settled = True, settled + 1
            for end in range(first[event], first[event + 1]):
                neighbour, arc = other[end], activity[end]
                onward = offset[event] - sign[end] * (lower[end] + span[end] * (2 * slack[arc] > span[end]))
                if not is_settled[neighbour]:
                    if far + length[arc] < distance[neighbour]:
                        distance[neighbour], offset[neighbour] = far + length[arc], onward
                        reached[neighbour], parent[neighbour], depth[neighbour] = end, event, depth[event] + 1
                        heapq.heappush(heap, (distance[neighbour], neighbour))
                elif not is_cut[arc] and (offset[neighbour] - onward) % period:
                    size = _cycle(path, reached, parent, depth, event, neighbour, end)
                    is_cut[arc] = _add_cut(
                        graph, cuts, slack, path, size, (offset[neighbour] - onward) % period
                    )


@compiled
def _cycle(
    path: Integers, reached: Integers, parent: Integers, depth: Integers, start: int, goal: int, end: int
) -> int:
    """Fill `path` with the ends of the cycle that `end` closes, and 1 or -1 as each is left or entered."""
    path[0, 0], path[1, 0], size = end, 1, 1
    while start != goal:
        if depth[start] >= depth[goal]:
            path[0, size], path[1, size], start = reached[start], 1, parent[start]
        else:
            path[0, size], path[1, size], goal = reached[goal], -1, parent[goal]
        size += 1
    return size


@compiled
def _add_cut(graph: Graph, cuts: Cuts, slack: Reals, path: Integers, size: int, lacking: int) -> bool:
    """Measured from the nearer bounds, the cycle must gain `lacking`, or lose the period less that."""
    period, _, _, sign, activity, _, span, _ = graph
    count = cuts.used[0]
    at, first_step = cuts.first[count], cuts.first_step[count]
    if at + size >= len(cuts.activity) or first_step + size >= len(cuts.steps):
        return False
    least, reached = lacking * (period - lacking), 0.0
    wanted = least * (1 - _LEAST_VIOLATION)
    for step in range(size):
        end = path[0, step]
        arc, direction = activity[end], -sign[end] * path[1, step]
        flip = -1 if 2 * slack[arc] > span[end] else 1
        cuts.steps[first_step + step] = 4 * arc + 2 * (flip < 0) + (direction < 0)
        if not span[end]:
            continue
        factor = period - lacking if direction * flip > 0 else lacking
        reached += factor * (span[end] - slack[arc] if flip < 0 else slack[arc])
        if reached >= wanted:
            return False
        least -= factor * span[end] * (flip < 0)
        cuts.activity[at], cuts.factor[at], at = arc, flip * factor, at + 1
    if at == cuts.first[count]:
        return False
    cuts.least[count], cuts.price[count], cuts.first[count + 1], cuts.used[0] = least, 0.0, at, count + 1
    cuts.first_step[count + 1] = first_step + size
    return True


@compiled
def ascend(cuts: Cuts, slacks: Slacks, weight: Integers, passes: int) -> None:
    """Coordinate ascent on the multipliers (Hildreth), and then a step of the proximal centre."""
    count, first, activity, factor, least, price, _, _ = cuts
    free, step, span = slacks
    for _ in range(passes):
        for cut in range(count[0]):
            violation, stiffness = float(least[cut]), 0.0
            for term in range(first[cut], first[cut + 1]):
                arc = activity[term]
                violation -= factor[term] * min(max(free[arc], 0.0), span[arc])
                stiffness += step[arc] * factor[term] * factor[term]
            change = max(-price[cut], violation / stiffness)
            if change:
                price[cut] += change
                for term in range(first[cut], first[cut + 1]):
                    free[activity[term]] += step[activity[term]] * factor[term] * change
    for arc in range(len(free)):
        free[arc] = min(max(free[arc], 0.0), span[arc]) - step[arc] * weight[arc]
    for cut in range(count[0]):
        for term in range(first[cut], first[cut + 1]):
            free[activity[term]] += step[activity[term]] * factor[term] * price[cut]


@compiled
def compact(cuts: Cuts) -> None:
    """Forget the cuts that have no price."""
    count, first, activity, factor, least, price, first_step, steps = cuts
    kept = at = start = step_at = step_start = 0
    for cut in range(count[0]):
        stop, step_stop = first[cut + 1], first_step[cut + 1]
        if price[cut] > 0:
            for step in range(step_start, step_stop):
                steps[step_at], step_at = steps[step], step_at + 1
            first_step[kept + 1] = step_at
            for term in range(start, stop):
                activity[at], factor[at], at = activity[term], factor[term], at + 1
            least[kept], price[kept], first[kept + 1], kept = least[cut], price[cut], at, kept + 1
        start, step_start = stop, step_stop
    count[0] = kept
