"""A bound on the fleet by counting: a maximum-weight clique of bands, no two of which one unit can work."""

from collections.abc import Collection, Mapping, Sequence
from itertools import combinations
from typing import TypeAlias

from encoding.rotation.explanation.bands import Demand
from railway.rotation.instance import Instance

_Ways: TypeAlias = Mapping[str, Mapping[str, int]]

_MOST_BANDS = 40


def peak(instance: Instance, asked: Sequence[Demand], limited: Collection[str]) -> list[tuple[Demand, int]]:
    """Bands with the units of the limited types that each needs for itself."""
    import networkx

    ways, graph = _quickest_ways(instance), networkx.Graph()
    for number, demand in enumerate(asked[:_MOST_BANDS]):
        if demand.departures and (units := _units(instance, ways, demand, limited)):
            graph.add_node(number, weight=units)
    for one, other in combinations(graph, 2):
        if not _may_share(instance, ways, asked[one], asked[other]):
            graph.add_edge(one, other)
    clique, _ = networkx.max_weight_clique(graph)
    return [(asked[number], graph.nodes[number]["weight"]) for number in sorted(clique)]


def _units(instance: Instance, ways: _Ways, demand: Demand, limited: Collection[str]) -> int:
    """If a unit can work several trains of the band, only the units of its largest train count."""
    own = [t for t in demand.unit_types if t.name in limited]
    others = [t.seats * (1 + t.couples) for t in demand.unit_types if t.name not in limited]
    seats, most = demand.band.seats, demand.most_trains
    if not demand.least_trains or (others and most * max(others) >= seats) or not own:
        return 0
    size = max(1, *(t.seats for t in own))
    if _can_follow(instance, ways, demand, demand):
        return 1 if most * max([size, *others]) >= seats else 2
    if not others:
        return demand.least_units
    counts = ((trains, -(-(seats - (most - trains) * max(others)) // size)) for trains in range(1, most + 1))
    return min((max(trains, units) for trains, units in counts if units <= 2 * trains), default=2)


def _quickest_ways(instance: Instance) -> _Ways:
    """From being ready at one station to being ready at another, by any trains."""
    import networkx

    graph = networkx.MultiDiGraph()
    for m in instance.missions.values():
        graph.add_edge(
            m.origin, m.destination, weight=m.duration + instance.stations[m.destination].turnaround
        )
    return dict(networkx.all_pairs_dijkstra_path_length(graph))


def _may_share(instance: Instance, ways: _Ways, one: Demand, other: Demand) -> bool:
    if one.mission is other.mission and {*one.departures} & {*other.departures}:
        return True
    return _can_follow(instance, ways, one, other) or _can_follow(instance, ways, other, one)


def _can_follow(instance: Instance, ways: _Ways, first: Demand, second: Demand) -> bool:
    end, start = first.mission.destination, second.mission.origin
    ready = first.departures[0] + first.mission.duration + instance.stations[end].turnaround
    return start in ways[end] and ready + ways[end][start] <= second.departures[-1]
