"""Why there is no plan, and what would give one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import islice
from typing import Unpack

from encoding.rotation import attempts
from encoding.rotation.explanation.core_oracles import core_oracles
from optimizer import Budget, Limits, Rule, Status, decide, find_conflict, minimize
from railsat.checking import require_valid
from railsat.rotation.solving import cost_goal
from railway.errors import InputError
from railway.files import PathLike
from railway.rotation.checker import violations
from railway.rotation.instance import CENTS, Instance, in_minutes, minutes_text
from railway.rotation.options import Options, adjusted, load
from railway.words import counted
from reports.explanation import Repair
from reports.rotation.explanation import RotationExplanation, summary

_MOST_CHANGES_TRIED = 8


def explain(
    source: Instance | PathLike, *, limits: Limits | None = None, **options: Unpack[Options]
) -> RotationExplanation:
    """A minimal set of rules that cannot hold together, and single changes that are proven to give a plan."""
    budget = (limits or Limits()).start()
    instance = load(source, options)
    status = _status(instance, budget)
    result = RotationExplanation(problem="rotation", status=status, parameters=instance.parameters())
    if status is Status.INFEASIBLE:
        # A conflict that is not yet minimal helps less than a repair, so some time is kept for those.
        conflict = find_conflict(core_oracles(instance), budget.within(0.6 * budget.remaining))
        if conflict:
            result = replace(
                result,
                conflict=conflict.rules,
                minimal=conflict.minimal,
                summary=summary(instance, conflict.rules),
                repairs=tuple(_repairs(instance, conflict.rules, budget)),
            )
    return result._after(budget)


def _status(instance: Instance, budget: Budget) -> Status:
    checked = decide(
        lambda plan: require_valid(violations(instance, plan)), attempts.any_plan(instance), budget
    )
    return checked.status


def _repairs(instance: Instance, conflict: Sequence[Rule], budget: Budget) -> Iterator[Repair]:
    for rule in conflict:
        if rule.kind == "fleet":
            yield from _more_units(instance, str(rule["type"]), budget.within(budget.remaining / 2))
    for repair, changed in islice(_changes(instance, conflict), _MOST_CHANGES_TRIED):
        if _status(changed, budget.within(budget.remaining / 2)) is Status.FEASIBLE:
            yield repair


def _more_units(instance: Instance, name: str, budget: Budget) -> Iterator[Repair]:
    """The fewest units of one type that do, found by making them the only cost."""
    free = {key: replace(t, cost=0, cost_per_km=Decimal(0)) for key, t in instance.unit_types.items()}
    changed = replace(instance, unit_types=free | {name: replace(free[name], cost=CENTS, count=None)})
    if needed := minimize(cost_goal(changed), attempts.cheapest(changed), budget).value:
        text = f"Have {counted(needed, 'unit')} of the type {name}, not {instance.unit_types[name].count}."
        yield Repair(text, {"type": name, "count": needed})


def _changes(instance: Instance, conflict: Sequence[Rule]) -> Iterator[tuple[Repair, Instance]]:
    if instance.is_published and instance.empty_runs is None:
        try:
            allowed = adjusted(instance, {"empty_runs": True})
        except InputError:
            return
        yield Repair("Allow empty runs, with --empty-runs.", {"empty_runs": True}), allowed
    for rule in conflict:
        if rule.kind == "coupling":
            yield from _shunting_allowed(instance, str(rule["station"]))
    for rule in conflict:
        if rule.kind in ("seats", "frequency"):
            yield _band_eased(instance, rule)


def _shunting_allowed(instance: Instance, name: str) -> Iterator[tuple[Repair, Instance]]:
    """In as long as the slowest station that can do it takes."""
    station = instance.stations[name]
    times = [time for s in instance.stations.values() for time in (s.couple, s.split) if time is not None]
    if None in (station.couple, station.split):
        time = max(times, default=0)
        changed = replace(
            instance, stations={**instance.stations, name: replace(station, couple=time, split=time)}
        )
        text = f"Let units be coupled and split at {name}, in {minutes_text(time)}."
        yield Repair(text, {"station": name, "couple": in_minutes(time), "split": in_minutes(time)}), changed


def _band_eased(instance: Instance, rule: Rule) -> tuple[Repair, Instance]:
    mission = instance.missions[str(rule["mission"])]
    band = next(b for b in mission.bands if str(b) == f"{rule['from']} to {rule['to']}")
    eased = replace(band, seats=0) if rule.kind == "seats" else replace(band, least=0, most=None)
    bands = tuple(eased if other is band else other for other in mission.bands)
    changed = replace(instance, missions={**instance.missions, mission.name: replace(mission, bands=bands)})
    what = "Drop the demand for seats on" if rule.kind == "seats" else "Free the number of trains of"
    return Repair(f"{what} {mission.name} from {band}.", {"drop": rule.kind, **dict(rule.subject)}), changed
