"""Candidate repairs for a conflict, and the search for the least amount of each."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from encoding.yard.feasibility import any_plan, has_schedule
from encoding.yard.formula import rules
from encoding.yard.formula.calendar import earliest_end
from encoding.yard.formula.case import Case
from optimizer import Exact, Found, Patience, Refuted, settling
from railway.words import counted
from railway.yard.clock import DAY, iso, spoken
from railway.yard.instance import Closure, Connection, Direction, Instance, Machine, Train, Yard
from railway.yard.plan import Plan

_LONGEST_DELAY = 2 * DAY
_MOST_TRACKS_ADDED = 200
_NAMED = 8


@dataclass(frozen=True)
class Change:
    """`keys` says in JSON what `text` says in words."""

    text: str
    keys: dict[str, Any]
    apply: Callable[[Instance], Instance]


def candidate_repairs(case: Case, conflict: Case) -> dict[str, list[list[Change]]]:
    """By kind, for each rule of the conflict that can give way, its changes from the smallest up."""
    instance, involved = case.instance, conflict.instance
    places: list[Yard | Machine] = [*instance.machines, *instance.yards]
    departures = [t for t in involved.trains_of(Direction.DEPARTURE) if conflict.holds(rules.timing(t))]
    return {
        "tracks": [
            list(_more_tracks(instance, y)) for y in instance.yards if conflict.holds(rules.tracks(y))
        ],
        "departure": [list(_delays(case, train)) for train in departures],
        "connection": [[dropping([c])] for c in sorted(involved.connections, key=lambda c: len(c.wagons))],
        "closure": [
            [_lifting(place, closure)]
            for place in places
            for closure in place.closures
            if conflict.holds(rules.closure(place, closure))
        ],
    }


def _more_tracks(instance: Instance, yard: Yard) -> Iterator[Change]:
    for tracks in range(yard.tracks + 1, min(len(instance.trains), yard.tracks + _MOST_TRACKS_ADDED) + 1):
        yield Change(
            f"Give {yard.name} {counted(tracks - yard.tracks, 'track')} more: --tracks {yard.name}={tracks}.",
            {
                "kind": "tracks",
                "parameters": {"tracks": {yard.name: tracks}},
            },
            partial(Instance.with_tracks, name=yard.name, tracks=tracks),
        )


def _delays(case: Case, train: Train) -> Iterator[Change]:
    """Only those delays that let the train be pulled out later."""
    task = case.instance.roles.pull_out
    pull_out, rest = case.calendars[task], case.manual_after(task)
    if not case.is_ever_open:
        return
    starts = pull_out.between(train.time - 7 * DAY, train.time + _LONGEST_DELAY)
    for time in sorted({earliest_end([pull_out, *rest], start) for start in starts}):
        if (minutes := time - train.time) > 0:
            yield Change(
                f"Let train {train} leave {counted(minutes, 'minute')} later, {spoken(time)}.",
                {"kind": "departure", **train.subject(), "minutes": minutes, "time": iso(time)},
                partial(Instance.with_delay, train=train, minutes=minutes),
            )


def dropping(connections: Sequence[Connection]) -> Change:
    each = [
        f"{counted(len(c.wagons), 'wagon')} from train {c.arrival} to train {c.departure}"
        for c in connections
    ]
    rest = f"; and {len(each) - _NAMED} more, which --json lists" if each[_NAMED:] else ""
    what = "the connection" if len(connections) == 1 else f"{len(connections)} connections together"
    return Change(
        f"Drop {what}: {'; '.join(each[:_NAMED])}{rest}.",
        {"kind": "connection", "connections": [connection.subject() for connection in connections]},
        partial(Instance.without, connections=connections),
    )


def _lifting(place: Yard | Machine, closure: Closure) -> Change:
    return Change(
        f"Keep {place.name} open {closure}.",
        {"kind": "closure", "place": place.name, "closed": str(closure)},
        partial(Instance.with_open, name=place.name, closure=closure),
    )


def smallest_that_works(case: Case, conflict: Case, changes: Sequence[Change]) -> Exact[tuple[int, Plan]]:
    """Finds the position of a change that gives a plan, and that plan. It tries the few trains first."""

    def probe(position: int, _patience: Patience) -> Found[tuple[int, Plan]] | Refuted:
        apply = changes[position].apply
        plan = has_schedule(case.on(apply(conflict.instance))) and any_plan(case.on(apply(case.instance)))
        return Found((position, plan)) if plan else Refuted(range(position, position + 1))

    return Exact("repair", settling(probe))
