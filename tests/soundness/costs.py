"""Each attempt that bounds a cost runs alone, and meets the true least cost."""

from contextlib import nullcontext, suppress
from dataclasses import replace
from random import Random

from encoding.timetable.methods import attempts
from encoding.timetable.question import Question
from encoding.timetable.soft import EfficientCosts, LeastCost
from optimizer import SECOND, Goal, Limits, Objectives, Refuted, Restriction
from optimizer.processes.context import Pause, WorkerContext
from optimizer.search.goals import ANY_COST, dominates
from optimizer.search.ledger import Ledger
from optimizer.search.messages import Exhausted, Found, Unreachable
from railway.timetable.checker import violations
from railway.timetable.preferences import Preferences
from tests.soundness.drawing import FAMILIES, drawn
from tests.soundness.methods import as_on_large_maps
from tests.soundness.referee import Referee

_EFFORT = SECOND
_ALONE = ("cover", "flow", "column-generation", "slices", "sequences", "hard-rules", "rc2")
COST_BOUNDS = [*(f"cost: {name}" for name in _ALONE), "frontier: bounds", "frontier: complete"]


def soft_search(kind, network, preferences):
    return kind(Question(network, preferences.wanted), 10**6, preferences=preferences)


def try_costs(family, seed, tally, names=None):
    """Raises `Undecided` if the textbook cannot settle the case. `names` picks some of the attempts."""
    random = Random(f"{family} {seed} costs")
    network, base = drawn(FAMILIES[family], random)
    referee = Referee(network)
    if random.random() < 0.5 and not base.changes:
        # The bounds are sharpest for one train.
        base = replace(base, slow=int(not base.fast), fast=int(base.fast > 0))
    soft_service = random.random() < 0.6
    if soft_service:
        quickest = referee.quickest(base)
        window = random.randint(1, 3)
        if not base.changes and random.random() < 0.6:
            window = random.randint(1, quickest) + 2 * quickest // base.trains
        duration = random.randint(2, 3 if random.random() < FAMILIES[family].short_journeys else quickest + 2)
        # Slices must fit in the horizon twice.
        horizon = (
            window + duration + (2 * window + 1 if window < 4 and not base.changes else random.randint(0, 3))
        )
        asked = replace(base, time_window=window, travel_duration=duration, time_slot=horizon)
    else:
        hard = replace(base, sliding=False, delay_limit=None)
        edge = referee.edge(
            hard,
            FAMILIES[family]._replace(spare_in_the_horizon=(1, 2) if base.changes else (2, 5, 9)),
            random,
        )
        window = max(1, edge.window - (random.random() < 0.3))
        asked = replace(edge, delay_limit=base.delay_limit, time_window=window)
    soft = ["service"] if soft_service else []
    kinds = Preferences.of(asked, {}, soft).weights
    is_weighted = random.random() < 0.4
    weights = {kind: random.randint(0, 3) if is_weighted else 1 for kind in kinds}
    preferences = Preferences.of(asked, weights, soft)
    case = f"{family} {seed}: {network}, {preferences}"
    with as_on_large_maps() if random.random() < 0.4 else nullcontext():
        _try_least_cost(referee, preferences, tally, case, names)
        if not soft_service and names is None and random.random() < 0.5:
            _try_frontier(referee, preferences, tally, case)
    tally.cases["least costs"] += 1


def _try_least_cost(referee, preferences, tally, case, names):
    cheapest = referee.cheapest(preferences.wanted, preferences.weights)
    least = ANY_COST.stop if cheapest is None else preferences.price(cheapest)
    goal = Goal(ANY_COST, lambda plan: preferences.price(_costs(referee, preferences, plan)), monotone=True)
    for attempt in _refuting(soft_search(LeastCost, referee.network, preferences), names):
        run = _Alone(attempt, Objectives.of(goal))
        bounds = {}
        for claim in run.claims:
            if isinstance(claim, Refuted):
                name = f"cost: {attempt.name}"
                bounds[name] = max(bounds.get(name, 0), claim.values.stop)
        for name, bound in bounds.items():
            tally.unfinished[name] += not run.has_ended
            if bound > least:
                tally.faults.append((name, f"its bound is {bound}, but a plan costs {least}. Case {case}"))
            elif cheapest is not None or bound == least:
                tally.confirmed[name] += 1
                tally.sharp[name] += bound == least


def _try_frontier(referee, preferences, tally, case):
    """The bounds are lines at a few slopes, so a false one cuts off the cheapest plan at its slope."""
    search = soft_search(EfficientCosts, referee.network, preferences)
    cheapest = [referee.cheapest(preferences.wanted, weights) for weights in search.weightings]
    reachable = [tuple(costs.values()) for costs in cheapest if costs is not None]
    objectives = Objectives((), lambda plan: tuple(_costs(referee, preferences, plan).values()), ranked=False)
    for attempt in _refuting(search, None):
        run = _Alone(attempt, objectives)
        ruled_out = [
            point for claim in run.claims if isinstance(claim, Unreachable) for point in claim.points
        ]
        if false := [costs for costs in reachable if any(dominates(costs, point) for point in ruled_out)]:
            tally.faults.append(("frontier: bounds", f"{attempt.name} rules out {false[0]}. Case {case}"))
        elif ruled_out and reachable:
            tally.confirmed["frontier: bounds"] += 1
            beyond = [(delay, missed - 1) for delay, missed in reachable if missed]
            tally.sharp["frontier: bounds"] += any(dominates(b, point) for b in beyond for point in ruled_out)
        if any(isinstance(claim, Exhausted) for claim in run.claims):
            found = [point.costs for point in run.ledger.points]
            if missing := [costs for costs in reachable if not any(dominates(each, costs) for each in found)]:
                tally.faults.append(("frontier: complete", f"it lacks {missing[0]}. Case {case}"))
            elif reachable:
                tally.confirmed["frontier: complete"] += 1
                tally.sharp["frontier: complete"] += 1
    tally.cases["frontiers"] += 1


def _refuting(search, names):
    refuting = (attempt for attempt in attempts(search, 1) if not isinstance(attempt, Restriction))
    return [attempt for attempt in refuting if names is None or attempt.name in names]


def _costs(referee, preferences, plan):
    costs = violations(referee.network, replace(plan, parameters=preferences.wanted)).costs()
    assert set(costs) <= set(preferences.weights)
    return {kind: costs[kind] for kind in preferences.weights}


class _OutOfEffort(BaseException):
    """No attempt catches it."""


class _Alone:
    """Stands in for the race. The ledger hears only of plans, so that no bound hides a later one."""

    def __init__(self, attempt, objectives):
        self._attempt, self._effort = attempt, 0
        self.ledger, self.claims, self.has_ended = Ledger(objectives, Limits().start()), [], False
        with suppress(_OutOfEffort):
            WorkerContext(self, self.ledger.state()).run(attempt.run)
            self.has_ended = True

    def send(self, message):
        if isinstance(message, Pause):
            self._effort += message.effort
            if self._effort > _EFFORT:
                raise _OutOfEffort
        elif isinstance(message, Found):
            self.ledger.receive(self._attempt, message)
        else:
            self.claims.append(message)

    def receive(self):
        return self.ledger.state(), None
