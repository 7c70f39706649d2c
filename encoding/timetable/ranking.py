"""A lexicographic order as one weighted sum, which every method can take."""

from dataclasses import replace

from encoding.timetable.demands import demands
from optimizer.search.goals import ANY_COST
from railway.errors import InputError
from railway.timetable.network import Network
from railway.timetable.own_rules import WINDOWS
from railway.timetable.preferences import Preferences


def with_ranks_as_weights(network: Network, preferences: Preferences) -> Preferences:
    """One unit of a ranked cost outweighs all that the later costs can come to."""
    weights, rank = dict(preferences.weights), preferences.rank
    below = sum(
        w * _most(network, preferences, kind) for kind, w in weights.items() if rank and kind not in rank
    )
    for kind in reversed(rank):
        weights[kind] = below + 1
        below += weights[kind] * _most(network, preferences, kind)
    if below not in ANY_COST:
        raise InputError("--rank: these costs can be too large to rank together. Make fewer kinds soft.")
    return replace(preferences, weights=weights)


def _most(network: Network, preferences: Preferences, kind: str) -> int:
    asked, own = preferences.wanted, preferences.wanted.rules
    if kind == "delay-limit":
        return asked.trains * asked.time_slot
    if kind in (*WINDOWS, "frequency"):
        return sum(
            len(demand.pairs) * sum(demand.kind(start) == kind for start in demand.starts)
            for demand in demands(network, asked)
        )
    return max(map(len, (network.stations, network.durations, own.closures, own.trains, own.constraints)))
