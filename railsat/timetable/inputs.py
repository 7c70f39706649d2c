"""What every timetable function does first and last: accept its input, and check its plan."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from encoding.timetable.methods import METHODS
from optimizer.budget import Budget, Limits
from railsat.checking import require_valid
from railsat.methods import start
from railway.errors import InputError
from railway.files import PathLike
from railway.timetable import rules_reader
from railway.timetable.checker import violations
from railway.timetable.network import Network
from railway.timetable.own_rules import OwnRules
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable
from railway.timetable.reader import read_map

Map: TypeAlias = Network | PathLike

MAX_SIZE = 10**9

_STEPS_A_SECOND = 2_500_000


def network_of(source: Map) -> Network:
    return source if isinstance(source, Network) else read_map(source)


def read_rules(rules: PathLike | Mapping[str, Any], source: Map) -> OwnRules:
    """For `Parameters(rules=…)`: a rules file, or a table of the same form, with this map's stations."""
    return rules_reader.read_rules(rules, network_of(source))


def begin(source: Map, parameters: Parameters, limits: Limits | None) -> tuple[Network, Budget]:
    """Start the clock, read the map, and refuse what makes no sense or is too large."""
    budget = start(limits, METHODS)
    network = network_of(source).without_dwell(parameters.included_dwell)
    parameters.require_a_window()
    rules_reader.require_rules_fit(network, parameters)
    require_size(network, parameters)
    return network, budget.within(
        budget.remaining - min(budget.remaining / 2, seconds_to_check(network, parameters))
    )


def seconds_to_check(network: Network, parameters: Parameters) -> float:
    """A rough guess at checking the last plan and listing its journeys, which count on a large map."""
    stations = len(network.stations)
    trains = parameters.trains or stations / 4
    return stations * trains * parameters.time_slot * (1 + parameters.changes) / _STEPS_A_SECOND


def require_size(network: Network, parameters: Parameters) -> None:
    stations, places = len(network.stations), len(network.stations) + len(network.durations)
    size = max(1, parameters.trains) * parameters.time_slot * (stations**2 + 10 * places + 200)
    if size > MAX_SIZE:
        raise InputError(
            f"{stations} stations, {parameters.trains} trains and {parameters.time_slot:,} minutes make a "
            f"formula of about {size:,} literals, past the limit of {MAX_SIZE:,}. "
            "Plan fewer minutes or a part of the map."
        )


def verify(network: Network, timetable: Timetable) -> None:
    require_valid(violations(network, timetable))
