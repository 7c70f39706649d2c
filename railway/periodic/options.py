"""What may move, and how to read a file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypedDict

from railway.errors import InputError
from railway.files import PathLike
from railway.periodic import limits
from railway.periodic.lines import Leg, LinePlan, Span


class Options(TypedDict, total=False):
    """In minutes. None, or a key left out, means the default. `infrastructure` is a file, or its table."""

    flex: float | None
    extra_dwell: float | None
    extra_running: float | None
    headway: float | None
    ignore_locks: bool | None
    infrastructure: PathLike | Mapping[str, Any] | None
    period: int | None
    build: Sequence[str] | None


AMOUNTS = ("flex", "extra_dwell", "extra_running", "headway")


def amounts(options: Options, **defaults: float) -> dict[str, float]:
    """The options that are durations, as far as they are given or have a default."""
    chosen = {key: value for key in AMOUNTS if (value := options.get(key)) is not None}
    checked = dict(defaults)
    for key, value in chosen.items():
        if (
            isinstance(value, bool)
            or not isinstance(value, int | float)
            or not 0 <= value <= limits.MAX_MINUTES
        ):
            raise InputError(
                f"{flag(key)} must be from 0 to {limits.MAX_MINUTES:,} minutes, not {str(value)[:40]}."
            )
        checked[key] = int(value) if value == int(value) else value
    return checked


def flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def widened(plan: LinePlan, key: str, ticks: int) -> LinePlan:
    """The plan with the flex, the extra dwell or the extra running time raised by so much."""
    total = round(plan.options.get(key, 0) * plan.ticks) + ticks
    plan = replace(plan, options={**plan.options, key: plan.minutes(total)})
    # The editor reads a stop modulo an hour.
    longest = 60 * plan.ticks - 1 if plan.netzgrafik else 2 * limits.MAX_MINUTES * plan.ticks

    def longer_stop(leg: Leg) -> Leg:
        if not (leg.dwell and leg.stops):
            return leg
        return replace(leg, dwell=Span(leg.dwell.least, min(longest, leg.dwell.most + ticks)))

    if key == "flex":
        return replace(plan, flex=total)
    if key == "extra_running":
        legs = (replace(leg, running=Span(leg.running.least, leg.running.most + ticks)) for leg in plan.legs)
        return replace(plan, legs=tuple(legs))
    closing = (
        link._replace(wait=Span(link.wait.least, link.wait.most + ticks))
        if link.kind == "dwell" and link.wait.most
        else link
        for link in plan.links
    )
    return replace(plan, legs=tuple(map(longer_stop, plan.legs)), links=tuple(closing))


def with_headway(plan: LinePlan, ticks: int) -> LinePlan:
    legs = tuple(replace(leg, headway=ticks) for leg in plan.legs)
    return replace(plan, legs=legs, options={**plan.options, "headway": plan.minutes(ticks)})


def without_locks(plan: LinePlan) -> LinePlan:
    return replace(plan, locks=(), ignored_locks=plan.locks, options={**plan.options, "ignore_locks": True})
