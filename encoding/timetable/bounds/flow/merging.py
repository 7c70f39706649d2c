"""Merge the nodes that no demand tells apart, by Moore's algorithm for the least automaton.

Read backwards, a walk fixes its headings and passes. So two nodes on one segment can be one if they are worth
the same, and so are the nodes before them by each move.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence

from encoding.timetable.bounds.flow.graph import Move, Node
from optimizer import spend


def merged(moves: Sequence[Move], worths: Sequence[Mapping[Node, int]]) -> list[Move]:
    """The moves between the nodes that stand for each class."""
    earlier: dict[Node, list[Node]] = {node: [] for move in moves for node in move[:2]}
    for came, onward, _ in sorted(moves, key=lambda move: (move.came.segment, move.stop)):
        earlier[onward].append(came)
    rewards = defaultdict(list)
    for row, worth in enumerate(worths):
        for node, amount in worth.items():
            rewards[node].append((row, amount))
    number = {node: rank for rank, node in enumerate(earlier)}
    before = [[number[came] for came in nodes] for nodes in earlier.values()]
    classes, coarser = _firsts([(node.segment, *rewards[node]) for node in earlier]), None
    while classes != coarser:
        coarser = classes
        classes = _firsts([(own, *[coarser[n] for n in ns]) for own, ns in zip(coarser, before, strict=True)])
        spend(len(classes))
    nodes = list(earlier)
    return [
        Move(nodes[classes[number[came]]], onward, stop)
        for came, onward, stop in moves
        if classes[number[onward]] == number[onward]
    ]


def _firsts(keys: Sequence[Hashable]) -> list[int]:
    """For each key, the rank of the first that equals it."""
    first: dict[Hashable, int] = {}
    return [first.setdefault(key, rank) for rank, key in enumerate(keys)]
