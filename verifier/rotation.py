"""A feed's least fleet: by the potentials of each pool's flow network, or by a cut that no flow can cross."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from encoding.rotation.formula.time_space import PoolNetwork, pool_networks
from railway.certified import Certified
from railway.rotation.instance import Instance, in_money
from verifier.steps import Rejected, Step, Verifier, lower_bound_proves, wholes


class RotationVerifier(Verifier[tuple[str, float]]):
    """A fact is a pool and the least units that it needs, which are infinite if its day cannot repeat."""

    def __init__(self, instance: Instance, document: Mapping[str, Any]) -> None:
        self._instance, self._document = instance, document
        self.networks = pool_networks(instance)

    def conclusion(self, facts: Sequence[tuple[str, float]]) -> Certified:
        fleets = {pool: max([0, *(units for name, units in facts if name == pool)]) for pool in self.networks}
        cost = sum(self._instance.unit_types[pool].cost * units for pool, units in fleets.items())
        return lower_bound_proves(self._document, None if cost == math.inf else in_money(int(cost)))

    def fact(self, step: Step) -> tuple[str, float]:
        if (pool := str(step.data.get("pool"))) not in self.networks:
            raise Rejected(f"there is no pool '{pool[:40]}'")
        network = self.networks[pool]
        return pool, _cut(network, step) if step.data["by"] == "cut" else _dual_value(network, step)


def _dual_value(network: PoolNetwork, step: Step) -> int:
    """If no arc costs less than the potential rises along it, no flow costs less than its own rise."""
    potentials, supplies = wholes(step.data.get("potentials"), "a potential"), network.supplies.tolist()
    if len(potentials) != len(supplies):
        raise Rejected(f"it has {len(potentials):,} potentials for {len(supplies):,} nodes")
    for tail, head, units in zip(
        network.tails.tolist(), network.heads.tolist(), network.units.tolist(), strict=True
    ):
        if potentials[head] - potentials[tail] > units:
            raise Rejected(f"the potential rises from node {tail} to node {head} by more than the arc costs")
    return network.under_way - sum(
        int(supply) * potential for supply, potential in zip(supplies, potentials, strict=True)
    )


def _cut(network: PoolNetwork, step: Step) -> float:
    """Units pile up among these nodes, and no arc leads out."""
    inside = set(wholes(step.data.get("nodes"), "a node", 0, len(network.supplies) - 1))
    arcs = zip(network.tails.tolist(), network.heads.tolist(), strict=True)
    if sum(network.supplies[node] for node in inside) <= 0 or any(
        a in inside and b not in inside for a, b in arcs
    ):
        raise Rejected("its nodes have no surplus, or an arc leads out of them")
    return math.inf
