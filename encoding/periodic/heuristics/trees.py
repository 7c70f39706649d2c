"""The trees that the local search retimes, as arrays."""

from random import Random
from typing import NamedTuple

import numpy as np

from encoding.periodic.graph import Graph, Integers
from encoding.periodic.heuristics.forest import narrow_forest, rooted
from railway.periodic.network import Network


class Trees(NamedTuple):
    """Tree k is `events[first[k]:first[k + 1]]`, parents first.

    A *chord* is an activity between two events of a tree that is not part of the tree.
    """

    first: Integers
    events: Integers
    tree: Integers
    """Of each event."""
    rank: Integers
    """Of each event in its tree."""
    up: Integers
    """The end that leads from each event to its parent."""
    rigid: Integers
    """Whether that activity lies on the cycle of a chord that could break."""
    is_chord: Integers
    """Of each end."""
    chords: Integers
    """The number of such ends in each tree."""


def trees_of(network: Network, graph: Graph, random: Random) -> Trees:
    """The trees of the narrow activities, each with a random root."""
    forest = narrow_forest(network)
    roots = random.sample(range(network.events), network.events)
    events, parents, activities = np.array(list(rooted(network, forest, roots)), dtype=np.int64).T.copy()
    by_event = np.argsort(events)
    tree = (np.cumsum(parents < 0) - 1)[by_event]
    own = np.repeat(np.arange(network.events), np.diff(graph.first))
    up = np.full(network.events, -1)
    [ends] = np.nonzero(graph.activity == activities[by_event][own])
    up[own[ends]] = ends
    chord = (tree[own] == tree[graph.other]) & ~np.isin(graph.activity, forest)
    binding = chord & (graph.span < graph.period - 1) & (graph.sign > 0)
    rigid = _on_paths(own[binding], graph.other[binding], parents[by_event], by_event)
    first = np.append(np.nonzero(parents < 0)[0], network.events)
    chords = np.bincount(tree[own[chord]], minlength=len(first) - 1)
    return Trees(first, events, tree, by_event - first[tree], up, rigid, chord.astype(np.int64), chords)


def _on_paths(starts: Integers, ends: Integers, parent: Integers, rank: Integers) -> Integers:
    """Marks the events whose way to the parent lies between a start and its end. Parents rank lower."""
    marked = np.zeros(len(parent), dtype=np.int64)
    while (apart := starts != ends).any():
        starts, ends = starts[apart], ends[apart]
        lower = np.where(rank[starts] > rank[ends], starts, ends)
        marked[lower] = 1
        starts, ends = parent[lower], starts + ends - lower
    return marked
