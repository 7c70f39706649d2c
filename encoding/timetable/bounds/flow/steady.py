"""The flow LP without its minutes: trains that run at the same rates all day.

It is hundreds of times smaller. Its prices are a good start for those of each window. And since steady rates
are one way to fill the horizon, a fleet that meets the demands here cannot be refuted there.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from encoding.timetable.bounds.flow.departures import Departure
from encoding.timetable.bounds.flow.graph import Move, Node, by_type
from optimizer.linear import Program, Variable, solver_for
from optimizer.linear.program import ENDLESS
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters


class SteadyFlow(NamedTuple):
    """The share of every demand that the fleet can meet, and the price of each."""

    served: float
    prices: Sequence[float]


def steady_flow(
    network: Network, asked: Parameters, window: int, moves: Sequence[Move], departures: Sequence[Departure]
) -> SteadyFlow:
    """A variable is the trains that make a move in each window, or that stand before a node."""
    program = Program()
    served = program.variable(ENDLESS, cost=-1)
    supplies = [Counter({served: -departure.needed * window}) for departure in departures]
    earning = defaultdict(list)
    for supply, departure in zip(supplies, departures, strict=True):
        for node, worth in departure.worth.items():
            earning[node].append((supply, worth))

    def serving(node: Node, windows_served: int) -> Variable:
        variable = program.variable(ENDLESS)
        for supply, worth in earning[node] if windows_served else ():
            supply[variable] = worth * windows_served
        return variable

    for allowed, trains in zip(by_type(moves), (asked.slow, asked.fast), strict=True):
        if not trains:
            continue
        busy, balances = Counter[Variable](), defaultdict[Node, Counter[Variable]](Counter)
        for came, onward, stop in allowed:
            rate = serving(onward, stop and window - 1 + stop)
            busy[rate] = stop + network.durations[onward.segment]
            balances[came][rate] -= 1
            balances[onward][rate] += 1
        for node, balance in balances.items():
            program.always.exactly(0, balance)
            busy[serving(node, window)] = window
        program.always.at_most(trains * window, busy)
    for supply in supplies:
        program.always.at_least(0, {variable: weight for variable, weight in supply.items() if weight})
    if not (centre := solver_for(program).centre()):
        # Even prices lose only the head start.
        return SteadyFlow(0, [1.0] * len(supplies))
    return SteadyFlow(centre.values[served], centre.prices[-len(supplies) :])
