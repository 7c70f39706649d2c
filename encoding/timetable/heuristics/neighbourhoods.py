"""Large-neighbourhood search for soft rules: keep a timetable but for a few windows, and solve those anew.

Every efficient way to run those minutes is handed in. So it lowers a weighted cost, and also fills a
frontier with plans that follow one pattern for a while and then another.
"""

from dataclasses import replace
from random import Random

from encoding.timetable.formula.encode import estimated_clauses, memory
from encoding.timetable.formula.freeing import freed
from optimizer import SECOND, CostModel, Finder, Formula, for_effort, spend
from optimizer.sat.oracle import GLUCOSE
from optimizer.search.pareto import efficient_plans
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable
from railway.timetable.preferences import Preferences

_MOST_CLAUSES = 150_000
_EFFORT = SECOND // 5
_GROWTH = 1.15


def suits(network: Network, asked: Parameters) -> bool:
    return estimated_clauses(network, asked, 2 * memory(network, asked) + asked.window) < _MOST_CLAUSES


def resolve_windows(network: Network, preferences: Preferences, board: Finder[Timetable]) -> None:
    """The work of a `Restriction`. The minutes freed grow while they are solved in time, and else shrink."""
    random, horizon = Random(board.seed), preferences.wanted.time_slot
    length = 2.0 * preferences.wanted.window
    while True:
        spend(SECOND // 40 if not board.standing.points else 100)
        if not board.standing.points:
            continue
        # The ends of a frontier are drawn more often, so that it spreads.
        points, minutes = board.incumbents(), min(horizon, round(length))
        plan = random.choice([points[0], points[-1], random.choice(points)]).plan
        first = min(horizon - minutes, max(0, random.randint(-2 * minutes, horizon + minutes)))
        patience = for_effort(_EFFORT)
        for found in efficient_plans(
            _model(network, preferences, plan, range(first, first + minutes)), patience
        ):
            board.found(found)
        length = min(horizon, length * _GROWTH) if patience() else max(2.0, length / _GROWTH)


def _model(network: Network, preferences: Preferences, plan: Timetable, free: range) -> CostModel[Timetable]:
    formula = Formula(lambda rule: rule.kind in preferences.weights)
    decode = freed(network, replace(plan, parameters=preferences.wanted), free, formula)
    soft = [[s for rule, s in formula.selectors.items() if rule.kind == kind] for kind in preferences.weights]
    return CostModel(formula, soft, decode, GLUCOSE)
