"""Why there is no plan, and what would give one."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple, Unpack

from encoding.rotation import attempts
from encoding.rotation.explanation.core_oracles import core_oracles
from encoding.rotation.explanation.more_units import fewest_added, without_limits
from encoding.rotation.explanation.reasons import summary
from encoding.rotation.explanation.repairs import Change, changes, search_steps
from encoding.rotation.formula.fixed_timetable import is_flow
from encoding.rotation.methods import METHODS
from optimizer import (
    Budget,
    Conflict,
    Exact,
    Goal,
    Limits,
    Outcome,
    Rule,
    Status,
    decide,
    find_conflict,
    minimize,
)
from railsat.checking import require_valid
from railsat.explaining import Explainer, explained
from railsat.methods import start
from railsat.rotation.reading import read_in_time
from railsat.rotation.solving import ways_to_balance
from railway.files import PathLike
from railway.rotation.checker import violations
from railway.rotation.instance import Instance
from railway.rotation.options import Options
from railway.rotation.plan import Plan
from railway.words import counted, listed
from reports.explanation import Repair
from reports.rotation.explanation import RotationExplanation
from reports.rotation.notes import feed_notes

_MOST_CHANGES_TRIED = 8
_SHARE_FOR_THE_CONFLICT = 0.6
_NOT_PROVEN = " A smaller change may do."


class _Fleet(NamedTuple):
    """New counts of unit types that give a plan, and whether adding fewer is proven not to."""

    counts: dict[str, int]
    is_least: bool


def explain(
    source: Instance | PathLike, *, limits: Limits | None = None, **options: Unpack[Options]
) -> RotationExplanation:
    """A minimal set of rules that cannot hold together, and the least single changes that give a plan."""
    budget = start(limits, METHODS)
    instance = read_in_time(source, options, budget)
    result = RotationExplanation(
        problem="rotation",
        status=Status.UNKNOWN,
        parameters=instance.parameters(),
        notes=feed_notes(instance),
    )
    return explained(result, _Explainer(instance), budget)


class _Explainer(Explainer):
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._fleets: list[_Fleet] = []

    def status(self, budget: Budget) -> Status:
        if not (instance := self._instance).missions:
            return Status.UNKNOWN
        ways = attempts.any_plan(instance, budget.choice)
        return decide(lambda plan: require_valid(violations(instance, plan)), ways, budget).status

    def conflict(self, budget: Budget) -> Conflict | None:
        return find_conflict(
            core_oracles(self._instance), budget.within(_SHARE_FOR_THE_CONFLICT * budget.remaining)
        )

    def repairs(self, conflict: Conflict, budget: Budget) -> Iterator[Repair]:
        self._fleets = _larger_fleets(self._instance, conflict.rules, budget)
        yield from (_more_units(self._instance, fleet) for fleet in self._fleets)
        yield from _other_repairs(self._instance, conflict.rules, budget)

    def summary(self, conflict: Conflict, budget: Budget) -> Sequence[str]:
        least = (fleet.counts for fleet in self._fleets if fleet.is_least and len(fleet.counts) == 1)
        needed = {name: count for counts in least for name, count in counts.items()}
        return summary(self._instance, conflict.rules, needed) if conflict.rules else ()


def _larger_fleets(instance: Instance, conflict: Sequence[Rule], budget: Budget) -> list[_Fleet]:
    """More units of one type of the conflict or, if none is enough by itself, of several types."""
    limits = {name: t.count for name, t in instance.unit_types.items() if t.count is not None}
    named = [str(rule["type"]) for rule in conflict if rule.kind == "fleet"]
    fleets = [fleet for name in named if (fleet := _larger_fleet(instance, {name: limits[name]}, budget))]
    if named and not fleets and len(limits) > 1 and (fleet := _larger_fleet(instance, limits, budget)):
        return [fleet]
    return fleets


def _larger_fleet(instance: Instance, counts: dict[str, int], budget: Budget) -> _Fleet | None:
    unlimited = without_limits(instance, counts)

    def added(plan: Plan) -> int:
        require_valid(violations(unlimited, plan))
        return sum(max(0, plan.fleet.get(name, 0) - count) for name, count in counts.items())

    goal = Goal(range(1, 2**62), added, monotone=True)
    outcome = minimize(goal, fewest_added(unlimited, counts), budget.within(budget.remaining / 2))
    if outcome.plan is None:
        return None
    larger = {name: used for name, used in outcome.plan.fleet.items() if used > counts.get(name, used)}
    return _Fleet(larger, outcome.status is Status.OPTIMAL)


def _more_units(instance: Instance, fleet: _Fleet) -> Repair:
    wanted = listed(f"{counted(count, 'unit')} of the type {name}" for name, count in fleet.counts.items())
    text = f"Have {wanted}, not {listed(instance.unit_types[name].count for name in fleet.counts)}."
    (name, count), *others = fleet.counts.items()
    keys = {"fleet": fleet.counts} if others else {"type": name, "count": count}
    return Repair(text + _NOT_PROVEN * (not fleet.is_least), keys)


def _other_repairs(instance: Instance, conflict: Sequence[Rule], budget: Budget) -> Iterator[Repair]:
    if is_flow(instance):
        yield from ways_to_balance(instance, budget)
        return
    for change in list(changes(instance, conflict))[:_MOST_CHANGES_TRIED]:
        if (least := _least_steps(change, budget.within(budget.remaining / 2))).value:
            _, text, keys = change.by(least.value)
            yield Repair(f"{text}.{_NOT_PROVEN * (least.status is not Status.OPTIMAL)}", keys)


def _least_steps(change: Change, budget: Budget) -> Outcome[tuple[int, Plan]]:
    def measure(found: tuple[int, Plan]) -> int:
        require_valid(violations(change.by(found[0]).instance, found[1]))
        return found[0]

    goal = Goal(range(1, change.most + 1), measure, monotone=True, label=lambda steps: "")
    return minimize(goal, [Exact("the least change", partial(search_steps, change))], budget)
