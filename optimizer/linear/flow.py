"""Minimum-cost flow by LEMON's network simplex method. Each answer's certificate is verified here."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pylmcf
from numpy.typing import NDArray

from optimizer.outcome import Fault
from optimizer.processes.context import spend

Integers: TypeAlias = NDArray[np.int64]


@dataclass(frozen=True)
class Network:
    """Arcs without capacities, from `tails` to `heads`. The supplies of the nodes add up to zero."""

    supplies: Integers
    tails: Integers
    heads: Integers


def min_cost_flow(network: Network, costs: Sequence[Integers]) -> Integers | None:
    """The flow on each arc, if there is any, of lexicographically least `costs`. No cost is negative."""
    flow = np.zeros_like(network.tails)
    if not network.supplies.any():
        return flow
    arcs = _in_order(network)
    for cost in costs:
        optimum = _solve(Network(network.supplies, network.tails[arcs], network.heads[arcs]), cost[arcs])
        if optimum is None:
            return None
        flow[arcs], reduced = optimum
        # By complementary slackness, the optimal flows are those on arcs of zero reduced cost.
        arcs = arcs[reduced == 0]
    return flow


def dual_of(network: Network, cost: Integers) -> Integers | NDArray[np.bool_]:
    """The potentials that prove the least cost or, if there is no flow, a mask of the nodes in a cut."""
    arcs = _in_order(network)
    if not (network.supplies.any() and len(arcs)):
        return np.asarray(network.supplies > 0) if network.supplies.any() else np.zeros_like(network.supplies)
    graph, is_solved = _simplex(
        Network(network.supplies, network.tails[arcs], network.heads[arcs]), cost[arcs]
    )
    return np.asarray(graph.potentials() if is_solved else graph.infeasibility_cut())


def _in_order(network: Network) -> Integers:
    """The arcs as the library wants them: sorted, and with no loop."""
    arcs = np.lexsort((network.heads, network.tails))
    return np.asarray(arcs[network.tails[arcs] != network.heads[arcs]])


def _simplex(network: Network, cost: Integers) -> tuple[Any, bool]:
    graph = pylmcf.Graph(len(network.supplies), network.tails, network.heads)
    graph.set_node_supply(network.supplies)
    graph.set_edge_costs(cost)
    graph.set_edge_capacities(np.full_like(cost, np.abs(network.supplies).sum()))
    spend(len(cost))
    try:
        graph.solve()
    except RuntimeError:
        return graph, False
    return graph, True


def _solve(network: Network, cost: Integers) -> tuple[Integers, Integers] | None:
    """An optimal flow, and the reduced costs that prove it. The arcs come sorted."""
    if not len(cost):
        return None
    graph, is_solved = _simplex(network, cost)
    if not is_solved:
        _verify_cut(network, graph.infeasibility_cut())
        return None
    flow, potentials = graph.result(), graph.potentials()
    reduced = cost + potentials[network.tails] - potentials[network.heads]
    _verify_optimum(network, flow, reduced)
    return flow, reduced


def _verify_cut(network: Network, inside: NDArray[np.bool_] | None) -> None:
    """There is no flow if some nodes have a surplus and no arc out."""
    if (
        inside is None
        or network.supplies[inside].sum() <= 0
        or (inside[network.tails] & ~inside[network.heads]).any()
    ):
        raise Fault("the flow solver failed, and has no cut to prove that there is no flow")


def _verify_optimum(network: Network, flow: Integers, reduced: Integers) -> None:
    excess = network.supplies.copy()
    np.subtract.at(excess, network.tails, flow)
    np.add.at(excess, network.heads, flow)
    if excess.any() or (flow < 0).any() or (reduced < 0).any() or reduced[flow > 0].any():
        raise Fault("the flow solver gave a flow that its potentials do not prove optimal")
