"""The timetable with its soft rules on selectors, for MaxSAT and for trade-offs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from encoding.timetable.bounds.cover import CoverProbe
from encoding.timetable.bounds.slices import SliceProbe
from encoding.timetable.formula.encode import MAX_CLAUSES, encode, estimated_clauses
from encoding.timetable.formula.variables import TimetableFormula
from encoding.timetable.heuristics.routes.probe import RouteProbe
from encoding.timetable.question import Question
from optimizer import (
    Attempt,
    CostModel,
    Exact,
    Finder,
    Formula,
    Found,
    Pass,
    RC2Options,
    Refuted,
    Refuter,
    Relaxation,
    Restriction,
    SoftModel,
    core_guided,
    improving,
    weights_by_kind,
)
from optimizer.processes.context import SECOND, for_effort
from optimizer.search.probing import RefutingProbe
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable
from railway.timetable.preferences import Preferences

# Minimising cores costs more here than it saves; the benchmarks compare the options.
OPTIONS = RC2Options(exhaust=True, adapt=False, minimize=False)

# These formulas are held in Python until they are whole.
_MOST_CLAUSES = MAX_CLAUSES // 4


def soft_model(network: Network, preferences: Preferences) -> SoftModel[Timetable]:
    model = _encode(network, preferences)
    return SoftModel(model.formula, weights_by_kind(model.formula, preferences.weights), model.decode)


def cost_model(network: Network, preferences: Preferences) -> CostModel[Timetable]:
    model = _encode(network, preferences)
    selectors = model.formula.selectors
    soft = [[selectors[rule] for rule in selectors if rule.kind == kind] for kind in preferences.weights]
    return CostModel(model.formula, soft, model.decode)


def _encode(network: Network, preferences: Preferences) -> TimetableFormula:
    formula = Formula(lambda rule: rule.kind in preferences.weights)
    return encode(network, preferences.wanted, formula, delay_by_minute=True)


def fits_in_memory(network: Network, preferences: Preferences) -> bool:
    return estimated_clauses(network, preferences.wanted) <= _MOST_CLAUSES


def soft_attempts(network: Network, preferences: Preferences) -> list[Attempt[Timetable]]:
    """RC2 with a plan kept beside it, and the short cuts of the hard problem."""
    attempts: list[Attempt[Timetable]] = [
        *route_heuristics(network, preferences),
        *_bounds(network, preferences),
    ]
    if fits_in_memory(network, preferences):
        attempts += [
            Exact("RC2", core_guided(lambda: soft_model(network, preferences), OPTIONS), share=3, delay=0.02),
            Restriction("improving", improving(lambda: soft_model(network, preferences)), delay=0.1),
        ]
    return attempts


def route_heuristics(network: Network, preferences: Preferences) -> list[Restriction[Timetable]]:
    """Routes for the ideal, and for each soft rule given up. Their near misses are plans too."""
    wanted, service_is_hard = preferences.wanted, "service" not in preferences.weights
    aims = [wanted, replace(wanted, sliding=False), replace(wanted, delay_limit=None), preferences.hard]

    def probe_for(aim: Parameters, board: Finder[Timetable]) -> RouteProbe:
        if service_is_hard and not aim.sliding:
            return RouteProbe(Question(network, aim), board.seed)
        return RouteProbe(Question(network, aim), board.seed, board.found, fixed_first=service_is_hard)

    def scout(board: Finder[Timetable]) -> None:
        probes = [probe_for(aim, board) for aim in aims]
        while probes:
            for probe in list(probes):
                answer = probe(0, for_effort(SECOND // 10))
                if isinstance(answer, Found):
                    board.found(answer.plan)
                if answer is not Pass.LATER:
                    probes.remove(probe)

    return [Restriction("routes", scout)]


def _bounds(network: Network, preferences: Preferences) -> list[Relaxation]:
    """If the ideal is refuted, the cheapest soft rule must give; if the hard rules are, there is no plan."""
    cheapest = min(preferences.weights.values())
    ideal, hard = Question(network, preferences.wanted), Question(network, preferences.hard)

    def bound(make: Callable[[Question], RefutingProbe], board: Refuter) -> None:
        if isinstance(make(ideal)(0, lambda: board.bound < cheapest), Refuted):
            board.refute_below(cheapest, "the ideal has no timetable")
        may_be_infeasible = board.bound >= cheapest and "service" not in preferences.weights
        if may_be_infeasible and isinstance(make(hard)(0, lambda: board.best is None), Refuted):
            board.refute_rest("the hard rules alone")

    return [
        Relaxation("cover", partial(bound, CoverProbe), share=0.5, delay=0.01),
        Relaxation("slice", partial(bound, SliceProbe), share=0.5, delay=0.3),
    ]
