"""Cut a network into lines, each of which fits one time-distance diagram."""

from collections.abc import Iterator, Mapping
from itertools import accumulate, pairwise
from typing import Any


def corridors(lengths: Mapping[tuple[str, str], float]) -> Iterator[list[tuple[str, float]]]:
    """Lines of (station, distance from the first), the main one first, that show each track once.

    `lengths` has the tracks, in one direction or both. A ring ends with its first station again.
    """
    import networkx as nx

    left = nx.Graph()
    for (start, end), length in lengths.items():
        left.add_edge(start, end, weight=(length + lengths.get((end, start), length)) / 2)
    rank = {station: number for number, station in enumerate(left)}
    while left.number_of_edges():
        largest = max(nx.connected_components(left), key=len)
        line = _far_way(left, _far_way(left, min(largest, key=rank.__getitem__))[-1])
        line = _extended(left, _extended(left, line)[::-1])
        if len(line) > 2 and left.has_edge(line[0], line[-1]):
            first = line.index(min(line, key=rank.__getitem__))
            line = line[first:] + line[: first + 1]
        if (rank[line[-1]], rank[line[-2]]) < (rank[line[0]], rank[line[1]]):
            line.reverse()
        distances = accumulate((left.edges[step]["weight"] for step in pairwise(line)), initial=0)
        yield list(zip(line, distances, strict=True))
        left.remove_edges_from(pairwise(line))


def _far_way(graph: Any, start: str) -> list[str]:
    """The way to a station that is the most stations away."""
    import networkx as nx

    ways: dict[str, list[str]] = nx.single_source_shortest_path(graph, start)
    return max(ways.values(), key=len)


def _extended(graph: Any, line: list[str]) -> list[str]:
    while onward := [station for station in graph[line[-1]] if station not in line]:
        line = [*line, onward[0]]
    return line
