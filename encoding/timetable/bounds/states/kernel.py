"""One minute of the search: the states a minute earlier that can still be completed and are not dominated.

A state's row has, for each eight destinations, these words. Less is better in all of them.

- For each origin, what it is *owed*: by how many minutes its last unserved window begins after the last one
  that has yet to close.
- For each train and number of changes left, the minutes until a passenger on board arrives.
- For each station and number of changes left after boarding, the same for a passenger who waits there.
"""

from typing import NamedTuple

from encoding.timetable.bounds.states.dominance import Group, Layer, keep_the_best
from encoding.timetable.bounds.states.moves import Graph, Ints, Move, Moves, make
from encoding.timetable.bounds.states.packed import ALL, MOST, ONES, at_most, capped, least
from optimizer.compiled import compiled_in_place, compiled_part

_WORK_A_CALL = 1_000_000


class Reach(NamedTuple):
    """Lower bounds by position and origin. Stations count from 0, as `Graph.place` does.

    They are the minutes `since` the train was there, since a passenger who has `changed` to it set out from
    there, and since one did whom it has already brought to each destination (`journeys`, packed).
    """

    since: Ints
    changed: Ints
    journeys: Ints
    pairs: Ints
    quickest: Ints
    duration: int
    changes: int


class Minute(NamedTuple):
    """How it lies to the last window that has yet to close, and how much earlier that is than a minute later.

    Without such a window, the `span` since its start and the minutes since its last one count from -1.
    """

    has_window: bool
    span: int
    idle: int
    shift: int


class Scratch(NamedTuple):
    """What is worked out for one key at a time.

    `leads`: for each origin and word of arrivals, the least minutes since a passenger who uses it set out.
    `nearest` and `journeys`: as `since` and `journeys` in `Reach`, for all the trains.
    """

    move: Move
    group: Group
    leads: Ints
    nearest: Ints
    journeys: Ints
    useful: Ints


@compiled_in_place
def advance(
    graph: Graph,
    reach: Reach,
    minute: Minute,
    later: Layer,
    bounds: Ints,
    moves: Moves,
    first: int,
    layer: Layer,
    count: int,
    scratch: Scratch,
    slack: int,
) -> tuple[int, int, int]:
    """Follow the sorted moves from the `first`, and add to the `count` states of the layer.

    Returns the next move, the new count, which is -1 if the states do not fit, and the work done.
    """
    rows, move, work = scratch.group.rows, scratch.move, 0
    while first < len(moves.key) and work < _WORK_A_CALL and count >= 0:
        key, size, is_first = moves.key[first], 0, True
        while first < len(moves.key) and moves.key[first] == key:
            parents = range(bounds[moves.group[first]], bounds[moves.group[first] + 1])
            if size + len(parents) > len(rows):
                return first, -1, work
            make(graph, later.keys[parents.start], moves.way[first], move)
            if is_first:
                _measure_leads(reach, scratch)
            for parent in parents:
                _step_back(graph, reach, minute.shift, move, later.rows[parent], rows[size])
                size += _look_ahead(reach, minute, scratch, rows[size])
            work += (len(parents) + 1 + is_first) * (scratch.leads.size + 30)
            first, is_first = first + 1, False
        count, compared = keep_the_best(scratch.group, size, slack, key, layer, count)
        work += compared // 2
    return first, count, work


@compiled_part
def _measure_leads(reach: Reach, scratch: Scratch) -> None:
    """What follows from the earlier positions alone."""
    move, nearest, leads = scratch.move, scratch.nearest, scratch.leads
    stations, trains, changes = len(nearest), len(move.earlier), reach.changes
    for station in range(stations):
        nearest[station] = MOST
        for position in move.earlier:
            nearest[station] = min(nearest[station], reach.since[position, station])
    for origin in range(stations):
        left = max(1, nearest[origin])
        for part in range(reach.pairs.shape[1]):
            journeys = ALL
            for position in move.earlier:
                journeys = least(journeys, reach.journeys[position, origin, part])
            scratch.journeys[origin, part] = journeys + left * ONES - least(journeys, left * ONES)
        for train, position in enumerate(move.earlier):
            first = move.rank[train] * (changes + 1)
            for word in range(first, first + changes):
                leads[origin, word] = max(left, reach.changed[position, origin])
            leads[origin, first + changes] = max(1, reach.since[position, origin])
        for station in range(stations if changes else 0):
            first = trains * (changes + 1) + station * changes
            arrived = MOST if station == origin else nearest[station] + reach.quickest[origin, station]
            for word in range(first, first + changes):
                leads[origin, word] = max(left, arrived)


@compiled_part
def _step_back(graph: Graph, reach: Reach, shift: int, move: Move, later: Ints, row: Ints) -> None:
    stations, changes = len(reach.pairs), reach.changes
    waiting = stations + len(move.later) * (changes + 1)
    for part in range(len(row)):
        for origin in range(stations):
            row[part, origin] = later[part, origin] + shift * ONES & reach.pairs[origin, part]
        for word in range(waiting, row.shape[1]):
            row[part, word] = capped(later[part, word] + ONES)
        for train in range(len(move.later)):
            here, there = graph.place[move.earlier[train]], graph.place[move.later[train]]
            old, new = stations + train * (changes + 1), stations + move.rank[train] * (changes + 1)
            for left in range(changes + 1):
                arrivals, platform = capped(later[part, old + left] + ONES), waiting + there * changes + left
                if there < stations and left < changes:
                    row[part, platform] = least(row[part, platform], arrivals)
                # Passengers change in the minute in which they arrive, so not where they boarded.
                if there < stations <= here and left:
                    arrivals = least(arrivals, capped(later[part, platform - 1] + ONES))
                if here < stations and here >> 3 == part:
                    arrivals &= ~(MOST << 8 * (here & 7))
                row[part, new + left] = arrivals
            if here < stations:
                row[part, here] &= ~at_most(row[part, new + changes], reach.duration * ONES)


@compiled_part
def _look_ahead(reach: Reach, minute: Minute, scratch: Scratch, row: Ints) -> bool:
    """Whether each journey that is owed could still be made. Forgets arrivals that are of no use."""
    stations, useful = len(reach.pairs), scratch.useful
    for part in range(len(row)):
        useful[:] = 0
        for origin in range(stations):
            pairs, soonest = reach.pairs[origin, part], scratch.journeys[origin, part]
            is_owed = at_most(ONES, row[part, origin])
            for word in range(len(useful)):
                arrivals, lead = row[part, stations + word], scratch.leads[origin, word]
                if arrivals != ALL and lead <= reach.duration:
                    in_time = at_most(arrivals, (reach.duration - lead) * ONES) & pairs
                    soonest = least(soonest, lead * ONES | ALL & ~in_time)
                    useful[word] |= in_time & (is_owed | _lasts(reach, minute, arrivals))
            spare = capped(minute.span * ONES - row[part, origin])
            due = pairs if minute.has_window else is_owed
            if due & ~at_most(soonest, spare):
                return False
        for word in range(len(useful)):
            row[part, stations + word] |= ALL & ~useful[word]
    return True


@compiled_part
def _lasts(reach: Reach, minute: Minute, arrivals: int) -> int:
    """A mask of those that could serve the window that has yet to close."""
    return at_most(arrivals, (reach.duration - minute.idle) * ONES) if minute.idle <= reach.duration else 0
