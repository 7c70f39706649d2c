"""A fixed timetable as a minimum-cost flow in a time-space network, one for each pool.

The costs, in order: the units, the seconds of empty running, and the number of empty runs.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from encoding.rotation.formula.decoding import Run, assemble, empty_run
from encoding.rotation.formula.time_space import PoolNetwork, pool_networks
from optimizer.linear.flow import Network, min_cost_flow
from railway.rotation.instance import Instance
from railway.rotation.plan import Plan


@dataclass(frozen=True)
class Circulation:
    """The optimum: the units of each pool, the seconds of empty running, and all that runs."""

    fleet: Mapping[str, int]
    empty_seconds: int
    services: Sequence[Run]
    empty_runs: Sequence[Run]

    def cost(self, instance: Instance) -> int:
        """In the instance's steps of cost."""
        return (
            sum(instance.unit_types[name].cost * units for name, units in self.fleet.items())
            // instance.cost_step
        )

    def plan(self, instance: Instance) -> Plan:
        return assemble(instance, self.services, self.empty_runs)


def circulate(instance: Instance, departures: Mapping[str, int] | None = None) -> Circulation | None:
    """The best rotation of the trips at these departures, by default their only ones, if there is any."""
    networks, fleet, empty_runs = pool_networks(instance, departures), {}, []
    for pool, network in networks.items():
        if (optimum := _circulate_pool(pool, network)) is None:
            return None
        fleet[pool] = optimum[0]
        empty_runs += optimum[1]
    seconds = sum(run.train.arrival - run.train.departure for run in empty_runs)
    return Circulation(
        fleet, seconds, [run for network in networks.values() for run in network.runs], empty_runs
    )


def _circulate_pool(pool: str, network: PoolNetwork) -> tuple[int, list[Run]] | None:
    kinds, units = network.kinds, network.units
    if not kinds:
        return network.under_way, []
    sizes = [len(arcs.tails) for arcs in kinds]
    seconds = np.repeat([arcs.move.duration if arcs.move else 0 for arcs in kinds], sizes)
    costs = [units, seconds, np.sign(seconds)] if seconds.any() else [units]
    if (flow := min_cost_flow(Network(network.supplies, network.tails, network.heads), costs)) is None:
        return None
    empty_runs = [
        empty_run(arcs.move, pool, int(time))
        for arcs, used in zip(kinds, np.split(flow, np.cumsum(sizes)[:-1]), strict=True)
        if arcs.move and arcs.times is not None
        for time in np.repeat(arcs.times, used)
    ]
    return network.under_way + int(flow @ units), empty_runs
