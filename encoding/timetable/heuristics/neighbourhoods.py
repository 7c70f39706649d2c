"""Large-neighbourhood search for soft rules: keep a timetable but for a few windows, and solve those anew.

Every efficient way to run those minutes is handed in. So it lowers a weighted cost, and also fills a
frontier with plans that follow one pattern for a while and then another. A few windows cannot change
the pattern itself, so the efficient repeating plans are handed in too.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from random import Random

from encoding.timetable.formula.encode import encode, estimated_clauses
from encoding.timetable.formula.freeing import freed
from encoding.timetable.formula.service import Service
from encoding.timetable.formula.timeline import memory
from encoding.timetable.heuristics.patterns import shapes
from optimizer import SECOND, Assignment, CostModel, Finder, Formula, for_effort, spend
from optimizer.processes.context import spent
from optimizer.sat.oracle import GLUCOSE
from optimizer.search.pareto import efficient_plans
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable
from railway.timetable.preferences import Preferences

_MOST_CLAUSES = 150_000
_EFFORT = SECOND // 5
_GROWTH = 1.15
_SHARE_OF_PATTERNS = 0.4


def suits(network: Network, asked: Parameters) -> bool:
    return estimated_clauses(network, asked, 2 * memory(network, asked) + asked.window) < _MOST_CLAUSES


def resolve_windows(network: Network, preferences: Preferences, board: Finder[Timetable]) -> None:
    """The work of a `Restriction`. The minutes freed grow while they are solved in time, and else shrink."""
    random, horizon = Random(board.seed), preferences.wanted.time_slot
    length = 2.0 * preferences.wanted.window
    patterns, effort_on_patterns = efficient_patterns(network, preferences), 0
    while True:
        spend(SECOND // 40 if not board.standing.points else 100)
        if not board.standing.points or effort_on_patterns < _SHARE_OF_PATTERNS * spent():
            before = spent()
            for found in next(patterns, ()):
                board.found(found)
            effort_on_patterns += spent() - before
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


def efficient_patterns(network: Network, preferences: Preferences) -> Iterator[Iterable[Timetable]]:
    """The efficient repeating plans of one shape after another. Short periods get the most effort."""
    asked = preferences.wanted
    efforts = {
        shape: _EFFORT
        for shape in shapes(network, asked)
        if estimated_clauses(network, asked, len(shape.anchors(asked.duration))) < _MOST_CLAUSES
    }
    while efforts:
        shape = min(efforts, key=lambda shape: efforts[shape] * shape.period**3)
        model = encode(network, asked, _soft_formula(preferences), shape, delay_by_minute=True)
        if shape.period % asked.window or shape.period == asked.window:
            # A fixed window then shares its minutes with a sliding one, which must not stand in for it.
            Service(model).serve_all(replace(asked, sliding=False))
        patience = for_effort(efforts[shape])
        yield efficient_plans(_with_costs(model.formula, preferences, model.decode), patience)
        efforts[shape] *= 4
        if patience():
            del efforts[shape]


def _model(network: Network, preferences: Preferences, plan: Timetable, free: range) -> CostModel[Timetable]:
    formula = _soft_formula(preferences)
    decode = freed(network, replace(plan, parameters=preferences.wanted), free, formula)
    return _with_costs(formula, preferences, decode)


def _soft_formula(preferences: Preferences) -> Formula:
    return Formula(lambda rule: rule.kind in preferences.weights)


def _with_costs(
    formula: Formula, preferences: Preferences, decode: Callable[[Assignment], Timetable]
) -> CostModel[Timetable]:
    soft = [[s for rule, s in formula.selectors.items() if rule.kind == kind] for kind in preferences.weights]
    return CostModel(formula, soft, decode, GLUCOSE)
