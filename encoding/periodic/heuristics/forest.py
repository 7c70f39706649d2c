"""A spanning forest of the narrow activities (Kruskal). As a rule, its trees are the runs of the lines."""

from collections.abc import Iterable, Iterator

from railway.periodic.network import Network


def narrow_forest(network: Network) -> list[int]:
    """The numbers of its activities. None allows more than half the period."""
    widest = min(network.period // 2, network.period - 2)
    leader = list(range(network.events))

    def find(event: int) -> int:
        while leader[event] != event:
            leader[event] = leader[leader[event]]
            event = leader[event]
        return event

    forest = []
    ranked = sorted(
        (activity.span, -activity.weight, number)
        for number, activity in enumerate(network.activities)
        if activity.span <= widest
    )
    for _, _, number in ranked:
        activity = network.activities[number]
        if (one := find(activity.tail)) != (other := find(activity.head)):
            leader[one] = other
            forest.append(number)
    return forest


def rooted(network: Network, forest: list[int], roots: Iterable[int]) -> Iterator[tuple[int, int, int]]:
    """(event, parent, activity between them), tree by tree and parents first. A root has -1 for both."""
    neighbours: list[list[tuple[int, int]]] = [[] for _ in range(network.events)]
    for number in forest:
        activity = network.activities[number]
        neighbours[activity.tail].append((activity.head, number))
        neighbours[activity.head].append((activity.tail, number))
    seen = [False] * network.events
    for root in roots:
        waiting = [] if seen[root] else [(root, -1, -1)]
        while waiting:
            event, _, _ = step = waiting.pop()
            seen[event] = True
            yield step
            waiting += [(other, event, number) for other, number in neighbours[event] if not seen[other]]
