"""Changes of the input that might resolve a conflict, each from its smallest amount up."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, zip_longest
from shlex import quote
from typing import Any

from encoding.yard.formula import rules
from encoding.yard.formula.calendar import earliest_end
from encoding.yard.formula.case import Case
from encoding.yard.formula.size import starts_of
from encoding.yard.formula.windows import MAX_STARTS
from railway.words import counted, listed
from railway.yard.clock import DAY, WEEKDAYS, iso, spoken
from railway.yard.instance import (
    Closure,
    Connection,
    Cycle,
    Direction,
    Instance,
    Machine,
    Roster,
    Train,
    Yard,
)
from railway.yard.options import Grid

_LONGEST_DELAY = 2 * DAY
_MOST_ADDED = 200
_TRIED_PER_KIND = 12
_NAMED = 8


@dataclass(frozen=True)
class Change:
    """`keys` says in JSON what `text` says in words. `amount` ranks the changes of one kind.

    A change with a `departure` touches only that train and its connections. One with a `grid` replaces the
    case's own.
    """

    text: str
    keys: dict[str, Any]
    apply: Callable[[Instance], Instance]
    amount: int = 1
    departure: Train | None = None
    grid: Grid | None = None

    def made_to(self, case: Case) -> Case:
        return replace(case, instance=self.apply(case.instance), grid=self.grid or case.grid)

    @property
    def kind(self) -> str:
        return str(self.keys["kind"])


def candidates(case: Case, conflict: Case) -> list[list[Change]]:
    """The amounts of each change, the likeliest change first: more room, and then the kinds in turn.

    Of a conflict's departures, the earliest are the likeliest to be short of time.
    """
    instance, involved = case.instance, conflict.instance
    places: list[Yard | Machine] = [*instance.machines, *instance.yards]
    departures = [t for t in involved.trains_of(Direction.DEPARTURE) if conflict.holds(rules.timing(t))]
    short = [roster for roster in instance.rosters if conflict.holds(rules.agents(roster))]
    bound = [roster for roster in instance.rosters if conflict.holds(rules.hours(roster))]
    capacity = [
        _finer_grids(case),
        *(_more_tracks(instance, yard) for yard in instance.yards if conflict.holds(rules.tracks(yard))),
        *(_more_agents(instance, roster) for roster in short),
    ]
    kinds: list[Sequence[Iterable[Change]]] = [
        [[_working_on(roster, days)] for roster in bound for days in _days_off(roster, involved)],
        [_delays(case, train) for train in departures],
        [
            [dropping([connection])]
            for connection in sorted(involved.connections, key=lambda c: (len(c.wagons), c.departure.time))
        ],
        [
            [_lifting(place, closure)]
            for place in places
            for closure in place.closures
            if conflict.holds(rules.closure(place, closure))
        ],
        [[_with_cycle(roster, cycle)] for roster in bound for cycle in _other_cycles(roster, instance)],
    ]
    in_turn = chain.from_iterable(zip_longest(*(kind[:_TRIED_PER_KIND] for kind in kinds), fillvalue=()))
    distinct = {amounts[0].text: amounts for amounts in map(list, [*capacity, *in_turn]) if amounts}
    return list(distinct.values())


def _finer_grids(case: Case) -> Iterator[Change]:
    """Each step divides the one before, so it keeps all its starts."""
    step = case.grid.step
    for finer in range(step if case.grid.slots else step - 1, 0, -1):
        if step % finer == 0:
            step = finer
            if starts_of(replace(case, grid=Grid(step))) > MAX_STARTS:
                return
            yield Change(
                f"Let all tasks start on a grid of {counted(step, 'minute')}: --step {step}.",
                {"kind": "step", "parameters": {"step": step}},
                lambda instance: instance,
                grid=Grid(step),
            )


def _more_tracks(instance: Instance, yard: Yard) -> Iterator[Change]:
    for tracks in range(yard.tracks + 1, min(len(instance.trains), yard.tracks + _MOST_ADDED) + 1):
        option = quote(f"{yard.name}={tracks}")
        yield Change(
            f"Give {yard.name} {counted(tracks - yard.tracks, 'track')} more: --tracks {option}.",
            {"kind": "tracks", "parameters": {"tracks": {yard.name: tracks}}},
            partial(Instance.with_tracks, name=yard.name, tracks=tracks),
            tracks - yard.tracks,
        )


def _more_agents(instance: Instance, roster: Roster) -> Iterator[Change]:
    for more in range(1, min(len(instance.trains) * len(instance.tasks), _MOST_ADDED) + 1):
        option = quote(f"{roster.name}={roster.agents + more}")
        yield Change(
            f"Give {roster.name} {counted(more, 'agent')} more: --agents {option}.",
            {"kind": "agents", "parameters": {"agents": {roster.name: roster.agents + more}}},
            partial(Instance.with_roster, changed=replace(roster, agents=roster.agents + more)),
            more,
        )


def _days_off(roster: Roster, involved: Instance) -> list[list[int]]:
    """Each one that the trains could need, and then all of them together."""
    times = [train.time for train in involved.trains]
    needed = {day % 7 for day in range(min(times) // DAY - 1, max(times) // DAY + 1)} if times else range(7)
    off = [day for day in sorted(needed) if day not in roster.days]
    return [[day] for day in off] + ([off] if len(off) > 1 else [])


def _working_on(roster: Roster, days: list[int]) -> Change:
    return Change(
        f"Let {roster.name} also work on {listed(WEEKDAYS[day] for day in days)}.",
        {"kind": "days", "roster": roster.name, "days": [day + 1 for day in days]},
        partial(Instance.with_roster, changed=replace(roster, days=tuple(sorted([*roster.days, *days])))),
        len(days),
    )


def _other_cycles(roster: Roster, instance: Instance) -> list[Cycle]:
    """Those that other rosters work, and those just before and after its own."""
    others = [cycle for other in instance.rosters for cycle in other.cycles]
    others += [Cycle((c.start + way * c.length) % DAY, c.length) for c in roster.cycles for way in (1, -1)]
    return [cycle for cycle in dict.fromkeys(others) if cycle not in roster.cycles]


def _with_cycle(roster: Roster, cycle: Cycle) -> Change:
    return Change(
        f"Let {roster.name} also work {cycle}.",
        {"kind": "cycle", "roster": roster.name, "cycle": str(cycle)},
        partial(Instance.with_roster, changed=replace(roster, cycles=(*roster.cycles, cycle))),
    )


def _delays(case: Case, train: Train) -> Iterator[Change]:
    """Only those delays that let the train's last job start later."""
    instance = case.instance
    task = instance.tasks[-1] if case.agents else instance.roles.pull_out
    calendar, rest = case.calendars[task], case.manual_after(task)
    starts = calendar.between(train.time - 7 * DAY, train.time + _LONGEST_DELAY) if case.is_ever_open else []
    for time in sorted({earliest_end([calendar, *rest], start) for start in starts}):
        if (minutes := time - train.time) > 0:
            yield Change(
                f"Let train {train} leave {counted(minutes, 'minute')} later, {spoken(time)}.",
                {"kind": "departure", **train.subject(), "minutes": minutes, "time": iso(time)},
                partial(Instance.with_delay, train=train, minutes=minutes),
                minutes,
                train,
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
        sum(len(connection.wagons) for connection in connections),
        connections[0].departure if len(connections) == 1 else None,
    )


def _lifting(place: Yard | Machine, closure: Closure) -> Change:
    return Change(
        f"Keep {place.name} open {closure}.",
        {"kind": "closure", "place": place.name, "closed": str(closure)},
        partial(Instance.with_open, name=place.name, closure=closure),
    )
