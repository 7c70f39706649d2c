"""A timetable in a result document: `"times"` for a bare network, and `"runs"` for a line plan."""

from collections.abc import Mapping
from typing import Any, Literal, NotRequired, TypedDict, cast

from railway.document import entry, shaped
from railway.errors import InputError
from railway.periodic import limits
from railway.periodic.lines import Leg, LinePlan
from railway.periodic.network import Network, Times
from railway.periodic.options import Options
from railway.periodic.ticks import is_whole

_LATEST = 10**7


class _Parameters(TypedDict, total=False):
    flex: int | float | None
    extra_dwell: int | float | None
    extra_running: int | float | None
    headway: int | float | None
    ignore_locks: bool | None
    infrastructure: dict[str, Any] | None
    period: int | None
    build: list[str] | None


class _Call(TypedDict):
    station: str
    arrive: NotRequired[int | float | None]
    depart: NotRequired[int | float | None]


class _Run(TypedDict):
    line: str
    every: NotRequired[int | float]
    calls: list[_Call]


def timetable_document(instance: LinePlan | Network, times: Times) -> dict[str, Any]:
    if isinstance(instance, Network):
        return {"times": list(times)}
    runs = []
    for run in instance.runs:
        calls: list[dict[str, Any]] = [{"station": run[0].origin}]
        for leg in run:
            calls[-1] |= {"depart": instance.minutes(times[leg.departure])} | (
                {} if leg.stops else {"pass": True}
            )
            calls.append({"station": leg.destination, "arrive": instance.minutes(times[leg.arrival])})
        runs.append(
            {"line": run[0].line.name, "every": instance.minutes(run[0].line.interval), "calls": calls}
        )
    return {"runs": runs}


def stated_options(document: Mapping[str, Any], place: object) -> Options:
    parameters = shaped(document.get("parameters", {}), _Parameters, place, "parameters")
    return cast(Options, {key: value for key, value in parameters.items() if value is not None})


def read_timetable(holder: object, instance: LinePlan | Network, place: object) -> Times:
    key = "times" if isinstance(instance, Network) else "runs"
    if isinstance(holder, Mapping) and holder.get(key) is None:
        raise InputError(f'{place}: it has no "{key}", so there is no timetable of this file to check.')
    if isinstance(instance, Network):
        return _event_times(entry(holder, key, list[int], place), instance, place)
    return _run_times(entry(holder, key, list[_Run], place), instance, place)


def _event_times(times: list[int], network: Network, place: object) -> Times:
    if len(times) != network.events:
        raise InputError(
            f'{place}: "times" lists {len(times):,} events, and the file has {network.events:,}.'
        )
    for event, time in enumerate(times, 1):
        if abs(time) > limits.MAX_BOUND:
            raise InputError(f"{place}: the time of event {event} is past the limit of {limits.MAX_BOUND:,}.")
    return tuple(times)


def _run_times(runs: list[_Run], plan: LinePlan, place: object) -> Times:
    """The runs may stand in any order."""
    left = list(plan.runs)
    times = [0] * plan.events
    for number, stated in enumerate(runs, 1):
        here = f"{place}, run {number}"
        line, calls = stated["line"], stated["calls"]
        stations = [call["station"] for call in calls]
        run = next((run for run in left if run[0].line.name == line and _stations(run) == stations), None)
        if run is None:
            raise InputError(
                f"{here}: the file has no such run of {line[:200]}, or it stands twice. Is this its result?"
            )
        left.remove(run)
        if stated.get("every", every := plan.minutes(run[0].line.interval)) != every:
            raise InputError(f'{here}: "every" must be {every}, as in the file.')
        for leg, origin, destination in zip(run, calls, calls[1:], strict=False):
            times[leg.departure] = _ticks(plan, origin, "depart", here)
            times[leg.arrival] = _ticks(plan, destination, "arrive", here)
    if left:
        first, *_, last = _stations(left[0])
        raise InputError(f"{place}: the run of {left[0][0].line.name} from {first} to {last} is missing.")
    return tuple(times)


def _stations(run: tuple[Leg, ...]) -> list[str]:
    return [run[0].origin, *(leg.destination for leg in run)]


def _ticks(plan: LinePlan, call: _Call, key: Literal["arrive", "depart"], place: str) -> int:
    minutes = call.get(key)
    if minutes is None or not abs(minutes) <= _LATEST or not is_whole(minutes, plan.ticks):
        wanted = "whole minutes" if plan.ticks == 1 else f"minutes in steps of {plan.minutes(1)}"
        raise InputError(f'{place}: "{key}" at {call["station"]} must be {wanted}, not {str(minutes)[:40]}.')
    return round(float(minutes) * plan.ticks)
