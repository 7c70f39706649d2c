"""A timetable in a result document: `"times"` for a bare network, and `"runs"` for a line plan."""

from collections.abc import Mapping
from typing import Any, cast

from railway.document import entry
from railway.errors import InputError
from railway.periodic import limits
from railway.periodic.lines import Leg, LinePlan
from railway.periodic.network import Network, Times
from railway.periodic.options import AMOUNTS, Options
from railway.periodic.ticks import is_whole

_KINDS = {
    **dict.fromkeys(AMOUNTS, (int, float)),
    "ignore_locks": (bool,),
    "infrastructure": (dict,),
    "period": (int,),
    "build": (list,),
}
_LATEST = 10**7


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
    parameters = entry(document, "parameters", dict, place) if "parameters" in document else {}
    stated = {key: value for key in _KINDS if (value := parameters.get(key)) is not None}
    for key, value in stated.items():
        if type(value) not in _KINDS[key]:
            raise InputError(f'{place}: the parameter "{key}" cannot be {str(value)[:40]}.')
    return cast(Options, stated)


def read_timetable(holder: object, instance: LinePlan | Network, place: object) -> Times:
    key = "times" if isinstance(instance, Network) else "runs"
    if isinstance(holder, Mapping) and holder.get(key) is None:
        raise InputError(f'{place}: it has no "{key}", so there is no timetable of this file to check.')
    listed = entry(holder, key, list, place)
    return (
        _event_times(listed, instance, place)
        if isinstance(instance, Network)
        else _run_times(listed, instance, place)
    )


def _event_times(times: list[Any], network: Network, place: object) -> Times:
    if len(times) != network.events:
        raise InputError(
            f'{place}: "times" lists {len(times):,} events, and the file has {network.events:,}.'
        )
    for event, time in enumerate(times, 1):
        if type(time) is not int or abs(time) > limits.MAX_BOUND:
            raise InputError(
                f"{place}: the time of event {event} must be a whole number, not {str(time)[:40]}."
            )
    return tuple(times)


def _run_times(runs: list[Any], plan: LinePlan, place: object) -> Times:
    """The runs may stand in any order."""
    left = list(plan.runs)
    times = [0] * plan.events
    for number, stated in enumerate(runs, 1):
        here = f"{place}, run {number}"
        line, calls = entry(stated, "line", str, here), entry(stated, "calls", list, here)
        stations = [entry(call, "station", str, here) for call in calls]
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


def _ticks(plan: LinePlan, call: Mapping[str, Any], key: str, place: str) -> int:
    minutes: Any = call.get(key)
    if type(minutes) not in (int, float) or not abs(minutes) <= _LATEST or not is_whole(minutes, plan.ticks):
        wanted = "whole minutes" if plan.ticks == 1 else f"minutes in steps of {plan.minutes(1)}"
        raise InputError(f'{place}: "{key}" at {call["station"]} must be {wanted}, not {str(minutes)[:40]}.')
    return round(float(minutes) * plan.ticks)
