"""The sentence that an explanation leads with: what is short, and by how much."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from encoding.timetable.demands import demands
from encoding.timetable.explanation.candidates import most_by_one_train
from encoding.timetable.heuristics.plan import lap_minutes
from encoding.timetable.heuristics.routes.construction import through
from encoding.timetable.question import Question
from encoding.timetable.travel import NEVER
from optimizer import SECOND, Conflict, Rule, for_effort
from optimizer.processes.context import OutOfPatience
from railway.timetable.network import Segment
from railway.timetable.stretches import stretches
from railway.words import counted, some_of

_MOST_JOURNEYS_COUNTED = 100
_NAMES_SHOWN = 3


def leading_reason(question: Question, conflict: Conflict, by_count: bool, enough: int | None) -> list[str]:
    """`by_count` says that a bound on unhindered trains refuted the case. `enough` trains would do."""
    kinds = {rule.kind for rule in conflict.rules}
    if kinds & {"closure", "fixed-train"} or not all(rule.subject for rule in conflict.rules):
        return []
    if not by_count and conflict.minimal and kinds & {"single-track", "capacity", "one-per-segment"}:
        return [_single_track(question, conflict.rules) or _crowding(question, conflict.rules)]
    if not by_count and (not conflict.minimal or "delay-limit" in kinds):
        return []
    return [_round_trip(question, conflict.rules, enough) or _sharing(question, conflict)]


def _round_trip(question: Question, rules: Sequence[Rule], enough: int | None) -> str | None:
    """The planner's rule of thumb, if it agrees that the trains are too few for a journey of the conflict."""
    network, asked = question.network, question.base
    entry = max((int(rule["entry"]) for rule in rules if rule.kind == "frequency"), default=0)
    demand = next(demand for demand in demands(network, asked) if demand.entry == entry)
    origin, destination, minutes = question.quickest.longest(asked, demand.stations)
    journeys = {frozenset((rule["from"], rule["to"])) for rule in rules if "window" in dict(rule.subject)}
    if minutes == NEVER or {origin, destination} not in journeys:
        return None
    if not (lap := through(question, [origin, destination], express=not asked.slow)):
        return None
    minutes = lap_minutes(question.track, lap.steps)
    if (needed := -(-minutes // demand.window)) <= asked.trains:
        return None
    ends = " and ".join(map(network.label, sorted((origin, destination))))
    saving = f", or {enough} with every minute used" if enough and enough < needed else ""
    who = "a slow train " if asked.slow and asked.fast else ""
    return (
        f"The trains are too few. A round trip between {ends} takes {who}{minutes} minutes, so a train every "
        f"{counted(demand.window, 'minute')} needs {needed} trains{saving}. You have {asked.trains}."
    )


def _sharing(question: Question, conflict: Conflict) -> str:
    trains, journeys = question.base.trains, sum("window" in dict(rule.subject) for rule in conflict.rules)
    if not conflict.minimal:
        return f"The trains are too few: even on an empty line, {trains} cannot make every journey in time."
    if journeys <= _MOST_JOURNEYS_COUNTED and not question.base.changes:
        with suppress(OutOfPatience):
            most = most_by_one_train(question, conflict.rules, for_effort(SECOND // 2))
            if 0 < most * trains < journeys:
                return (
                    f"The trains are too few. One can make at most {most} of the {journeys} journeys below, "
                    f"so they need {-(-journeys // most)} trains. You have {trains}."
                )
    if journeys == 1:
        return "No train can make the journey below in time."
    return (
        f"The trains are too few. {counted(trains, 'train')} can make any {journeys - 1} of the "
        f"{journeys} journeys below, but not all."
    )


def _single_track(question: Question, rules: Sequence[Rule]) -> str | None:
    """The longest run of single track on which trains cannot cross."""
    network, asked = question.network, question.base
    single = {Segment(int(r["from"]), int(r["to"])) for r in rules if r.kind == "single-track"}
    crossing_places = {station.number for station in network.stations if station.capacity > 1}
    travel = question.quickest.travel(asked.fast > 0)

    def there_and_back(stations: Sequence[int]) -> int:
        running = sum(
            network.durations[Segment(a, b)] + network.durations[Segment(b, a)] for a, b in pairwise(stations)
        )
        return running + 2 * sum(travel.crossing[station] for station in stations[1:-1]) + 2

    if not single:
        return None
    longest = max(stretches(single, crossing_places), key=there_and_back)
    return (
        f"Trains cannot cross between {network.label(longest[0])} and {network.label(longest[-1])}. "
        f"One each way holds that single track for {there_and_back(longest)} minutes, "
        f"and a window lasts {asked.window}."
    )


def _crowding(question: Question, rules: Sequence[Rule]) -> str:
    network, asked = question.network, question.base
    stations = [network.station(int(rule["station"])) for rule in rules if rule.kind == "capacity"]
    segments = [Segment(int(r["from"]), int(r["to"])) for r in rules if r.kind == "one-per-segment"]
    places = [*(network.label(station.number) for station in stations), *map(network.label, segments)]
    room = sum(station.capacity for station in stations) + len(segments)
    return (
        f"The {asked.trains} trains get in each other's way: {some_of(places, _NAMES_SHOWN)} "
        f"{'holds' if len(places) == 1 else 'hold'} only {room} at a time."
    )
