"""The complete formula for one set of parameters, and an estimate of its size."""

from encoding.timetable.demands import demands, main_demand
from encoding.timetable.formula.operations import break_symmetry, operate
from encoding.timetable.formula.service import Service
from encoding.timetable.formula.variables import TimetableFormula
from encoding.timetable.rules import longest_stay
from optimizer import Budget, Formula
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters

MAX_CLAUSES = 40_000_000
"""About 5 GB in a solver. No attempt builds a larger formula."""

_LEAST_AFFORDABLE = 1_000_000
_CLAUSES_A_SECOND = 20_000


def affordable_clauses(budget: Budget) -> int:
    """A formula that takes most of the time limit to write and to simplify would only take memory."""
    return min(MAX_CLAUSES, max(_LEAST_AFFORDABLE, budget.limit * _CLAUSES_A_SECOND))


def encode(
    network: Network,
    parameters: Parameters,
    formula: Formula,
    timeline: range | None = None,
    *,
    delay_by_minute: bool = False,
    explaining: bool = False,
    trains_can_swap: bool = True,
) -> TimetableFormula:
    """Every rule, on the timeline or else the whole horizon."""
    model = TimetableFormula(
        network, parameters, formula, timeline or range(parameters.time_slot), explaining
    )
    model.add_fleet()
    operate(model, delay_by_minute=delay_by_minute)
    if trains_can_swap:
        openings = [start for start in main_demand(network, parameters).fixed if start < model.timeline.stop]
        break_symmetry(model, max(model.timeline.start, *openings))
    Service(model).serve_all(parameters)
    return model


def memory(network: Network, asked: Parameters) -> int:
    """For how many minutes what happens at one minute can still matter."""
    stays = list(network.durations.values())
    if asked.delay_limit is not None:
        stays += [longest_stay(minutes, asked.delay_limit) for minutes in stays]
    journeys = (demand.window + demand.duration for demand in demands(network, asked))
    return 1 + max(*journeys, asked.time_wait, asked.turnaround or 0, *stays)


def estimated_clauses(network: Network, parameters: Parameters, minutes: int | None = None) -> int:
    """For so many minutes, or the whole horizon. A long clause counts once for every eight literals."""
    stations, horizon = len(network.stations), parameters.time_slot
    duration, stays = min(parameters.duration, horizon), list(network.durations.values())
    if parameters.delay_limit is not None:
        stays += [longest_stay(stay, parameters.delay_limit) % horizon // 8 for stay in stays]
    stays += [parameters.time_wait] * stations
    moving = sum(5 + min(stay, horizon) for stay in stays)
    moving += 3 * parameters.trains * len(network.single_tracks)
    if parameters.turnaround:
        moving += 3 * len(network.durations) + 2 * len(network.turning_places) * min(
            parameters.turnaround, horizon
        )
    if parameters.changes:
        riding = stations**2 * duration * (parameters.changes + 1)
    else:
        riding = 2 * stations**2 + stations * duration // 8
    sliding = stations**2 * parameters.window // 8 if parameters.sliding else 0
    for service in parameters.rules.services:
        riding += 2 * len(service.between) ** 2
        sliding += len(service.between) ** 2 * service.every // 8
    return (minutes or horizon) * (parameters.trains * (moving + riding) + sliding)
