"""Single changes that may give a plan, the likeliest first, and the least amount of each."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from encoding.rotation.bounds.time_slices import infeasible_slice
from encoding.rotation.explanation.bands import band_of
from encoding.rotation.formula import rules
from encoding.rotation.formula.decoding import decode
from optimizer import Prover, Rule, least_amount
from optimizer.linear import solver_for
from railway.clock import MINUTE
from railway.rotation.instance import Band, Instance, Mission, Station, in_minutes, minutes_text
from railway.rotation.options import adjusted
from railway.rotation.plan import Plan
from railway.words import counted


class Changed(NamedTuple):
    """An instance after a change, the change in words, and its JSON keys."""

    instance: Instance
    text: str
    keys: dict[str, Any]


@dataclass(frozen=True)
class Change:
    """One thing eased by 1 to `most` steps. More steps never take a plan away."""

    most: int
    by: Callable[[int], Changed]


def changes(instance: Instance, conflict: Sequence[Rule]) -> Iterator[Change]:
    """The railway's own margins come before the service. Only a rule of the conflict is worth easing."""
    of_kind = {kind: [r for r in conflict if r.kind == kind] for kind in ("turnaround", "coupling")}
    kinds = {rule.kind for rule in conflict}
    if instance.turnaround and "turnaround" in kinds:
        yield _shorter(instance, "turnaround", instance.turnaround)
    else:
        yield from (
            _quicker_turn(instance, instance.stations[str(r["station"])]) for r in of_kind["turnaround"]
        )
    if "headway" in kinds and instance.headway:
        yield _shorter(instance, "headway", instance.headway)
    for rule in of_kind["coupling"]:
        yield _shunting_allowed(instance, instance.stations[str(rule["station"])])
    for rule in conflict:
        if rule.kind == "seats":
            yield _fewer_seats(instance, rule)
        if rule.kind == "frequency":
            yield from _other_frequency(instance, rule)
        if rule.kind == "gap":
            yield _longer_gap(instance, rule)
    if "cyclic" in kinds:
        text = "Let units start and end the day anywhere, with --open-day"
        yield Change(1, lambda _: Changed(replace(instance, open_day=True), text, {"open_day": True}))


def search_steps(change: Change, board: Prover[tuple[int, Plan]]) -> None:
    """Each test is posted as it ends, since the next may outlast the time limit."""

    def plan_with(steps: int) -> Plan | None:
        if plan := _any_plan(change.by(steps).instance, board.seed):
            board.found((steps, plan))
        else:
            board.refute_below(steps + 1, "branch and cut")
        return plan

    least_amount(range(1, change.most + 1), plan_with)


def _any_plan(instance: Instance, seed: int) -> Plan | None:
    if infeasible_slice(instance, most=1):
        return None
    model = rules.build(instance)
    values = solver_for(model.program, seed).decide()
    return None if values is None else decode(model, values)


def _cut(seconds: int, steps: int) -> int:
    """The whole minutes that are so many steps below a time."""
    return (math.ceil(seconds / MINUTE) - steps) * MINUTE


def _shorter(instance: Instance, option: str, seconds: int) -> Change:
    def by(steps: int) -> Changed:
        minutes = in_minutes(_cut(seconds, steps))
        changed = adjusted(instance, {"headway": minutes} if option == "headway" else {"turnaround": minutes})
        return Changed(
            changed, f"Shorten the {option} from {minutes_text(seconds)} to {minutes}", {option: minutes}
        )

    return Change(math.ceil(seconds / MINUTE), by)


def _quicker_turn(instance: Instance, station: Station) -> Change:
    def by(steps: int) -> Changed:
        time = _cut(station.turnaround, steps)
        before = minutes_text(station.turnaround)
        text = f"Shorten the turnaround at {station.name} from {before} to {in_minutes(time)}"
        changed = _with_station(instance, replace(station, turnaround=time))
        return Changed(changed, text, {"station": station.name, "turnaround": in_minutes(time)})

    return Change(math.ceil(station.turnaround / MINUTE), by)


def _shunting_allowed(instance: Instance, station: Station) -> Change:
    """At first in as long as the slowest station takes, and then ever quicker."""
    times = [time for s in instance.stations.values() for time in (s.couple, s.split) if time is not None]
    slowest = math.ceil(max(times, default=0) / MINUTE)

    def by(steps: int) -> Changed:
        time = (slowest + 1 - steps) * MINUTE
        couple, split = (time if own is None else min(own, time) for own in (station.couple, station.split))
        text = f"Let units be coupled and split at {station.name}, in at most {minutes_text(time)}"
        keys = {"station": station.name, "couple": in_minutes(couple), "split": in_minutes(split)}
        return Changed(_with_station(instance, replace(station, couple=couple, split=split)), text, keys)

    return Change(slowest + 1, by)


def _fewer_seats(instance: Instance, rule: Rule) -> Change:
    mission, band = band_of(instance, rule)
    step = math.gcd(*(instance.unit_types[name].seats for name in mission.unit_types)) or band.seats
    most = math.ceil(band.seats / step)

    def by(steps: int) -> Changed:
        seats = (most - steps) * step
        text = f"Ask for {counted(seats, 'seat')} on {mission.name} from {band}, not {band.seats:,}"
        text = text if seats else f"Drop the demand for seats on {mission.name} from {band}"
        keys = {"ease" if seats else "drop": rule.kind, **dict(rule.subject), "seats": seats}
        return Changed(_with_band(instance, mission, band, replace(band, seats=seats)), text, keys)

    return Change(most, by)


def _other_frequency(instance: Instance, rule: Rule) -> Iterator[Change]:
    mission, band = band_of(instance, rule)

    def fewer(steps: int) -> Changed:
        least = band.least - steps
        text = f"Ask for {counted(least, 'train')} of {mission.name} from {band}, not {band.least}"
        text = text if least else f"Drop the demand for trains of {mission.name} from {band}"
        keys = {"ease" if least else "drop": rule.kind, **dict(rule.subject), "least": least}
        return Changed(_with_band(instance, mission, band, replace(band, least=least)), text, keys)

    def more(steps: int) -> Changed:
        most = (band.most or 0) + steps
        text = f"Allow {counted(most, 'train')} of {mission.name} from {band}, not {band.most}"
        keys = {"ease": rule.kind, **dict(rule.subject), "most": most}
        return Changed(_with_band(instance, mission, band, replace(band, most=most)), text, keys)

    candidates = sum(band.start <= time < band.end for time in mission.departures)
    if band.most is not None and band.most < candidates:
        yield Change(candidates - band.most, more)
    if band.least:
        yield Change(band.least, fewer)


def _longer_gap(instance: Instance, rule: Rule) -> Change:
    mission, band = band_of(instance, rule)
    asked, longest = (band.gap or 0) // MINUTE, (band.end - band.start) // MINUTE

    def by(steps: int) -> Changed:
        minutes = asked + steps if asked + steps <= longest else None
        text = f"Allow {minutes} minutes between trains of {mission.name} from {band}, not {asked}"
        text = text if minutes else f"Drop the longest gap of {mission.name} from {band}"
        keys = {"ease" if minutes else "drop": rule.kind, **dict(rule.subject), "gap": minutes}
        return Changed(
            _with_band(instance, mission, band, replace(band, gap=minutes and minutes * MINUTE)), text, keys
        )

    return Change(longest + 1 - asked, by)


def _with_station(instance: Instance, station: Station) -> Instance:
    return replace(instance, stations={**instance.stations, station.name: station})


def _with_band(instance: Instance, mission: Mission, old: Band, new: Band) -> Instance:
    bands = tuple(new if band is old else band for band in mission.bands)
    return replace(instance, missions={**instance.missions, mission.name: replace(mission, bands=bands)})
