"""One minute of the search: the states a minute earlier that can still be completed and are not dominated.

A state's row has a *part* for each eight destinations, with these words. Less is better in all of them.

- For each origin, what it is *owed*: by how many minutes its last unserved window begins after the last one
  that has yet to close. They are padded to whole blocks, and so are the rest, the *arrivals*.
- For each train and number of changes left, the minutes until a passenger on board arrives.
- For each station and number of changes left after boarding, the same for a passenger who waits there.
"""

from typing import NamedTuple

from encoding.timetable.bounds.states import packed
from encoding.timetable.bounds.states.blocks import (
    WORDS,
    at_most,
    least,
    load,
    minus,
    most,
    not_zero,
    plus,
    repeated,
    store,
    union,
)
from encoding.timetable.bounds.states.dominance import Group, Layer, keep_the_best
from encoding.timetable.bounds.states.moves import Graph, Ints, Move, Moves, unpack
from encoding.timetable.bounds.states.packed import ALL, MOST, ONES, capped
from optimizer.compiled import compiled_in_place, compiled_inline

_WORK_A_CALL = 300_000


class Reach(NamedTuple):
    """Lower bounds, each with a word for every origin. Stations count from 0, as `Graph.place` does.

    By position: the minutes `since` the train was at the origin, since a passenger who has `changed` to it
    set out from there, and by part since one did whom it has brought to each destination (`journeys`).
    By station: the `quickest` journey to it. By part: a mask of the `pairs`.
    """

    since: Ints
    changed: Ints
    journeys: Ints
    quickest: Ints
    pairs: Ints
    duration: int
    changes: int


class Minute(NamedTuple):
    """How it lies to the last window that has yet to close, and how much earlier that is than a minute later.

    Without such a window, the `span` since its start counts from -1, and the minutes `idle` since its last
    one are too many for any journey.
    """

    has_window: bool
    span: int
    idle: int
    shift: int


class Scratch(NamedTuple):
    """What is worked out for one key at a time.

    `leads`: for each word of arrivals and origin, the least minutes since a passenger who uses it set out.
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
    """Follow the moves in their order from the `first`, and add to the `count` states of the layer.

    Returns the next move, the new count, which is -1 if the states do not fit, and the work done.
    """
    rows, move, work = scratch.group.rows, scratch.move, 0
    while first < len(moves.order) and work < _WORK_A_CALL and count >= 0:
        key, size, is_first = moves.key[moves.order[first]], 0, True
        while first < len(moves.order) and moves.key[moves.order[first]] == key:
            group, ranks = moves.group[moves.order[first]], moves.ranks[moves.order[first]]
            parents = range(bounds[group], bounds[group + 1])
            if size + len(parents) > len(rows):
                return first, -1, work
            unpack(graph, later.keys[parents.start], key, ranks, move)
            if is_first:
                _measure_leads(reach, scratch)
            for parent in parents:
                _step_back(graph, reach, minute.shift, move, later.rows[parent], rows[size])
                scratch.group.parents[size], scratch.group.ranks[size] = parent, ranks
                size += _look_ahead(reach, minute, scratch, rows[size])
            work += (len(parents) + 1 + is_first) * (scratch.leads.size // WORDS + 8)
            first, is_first = first + 1, False
        count, compared = keep_the_best(scratch.group, size, slack, key, layer, count)
        work += compared
    return first, count, work


@compiled_inline
def _measure_leads(reach: Reach, scratch: Scratch) -> None:
    """What follows from the earlier positions alone."""
    move, leads, changes = scratch.move, scratch.leads, reach.changes
    (parts, origins), waiting = reach.pairs.shape, len(move.earlier) * (changes + 1)
    for block in range(0, origins, WORDS):
        nearest = repeated(ALL)
        for position in move.earlier:
            nearest = least(nearest, load(reach.since[position], block))
        store(scratch.nearest, block, nearest)
    for block in range(0, origins, WORDS):
        left = most(load(scratch.nearest, block), 1)
        for part in range(parts):
            journeys = repeated(ALL)
            for position in move.earlier:
                journeys = least(journeys, load(reach.journeys[position, part], block))
            store(scratch.journeys[part], block, most(journeys, left))
        for train, position in enumerate(move.earlier):
            first = move.rank[train] * (changes + 1)
            for word in range(first, first + changes):
                store(leads[word], block, most(load(reach.changed[position], block), left))
            store(leads[first + changes], block, most(load(reach.since[position], block), 1))
        for station in range(len(reach.quickest) if changes else 0):
            arrived = plus(load(reach.quickest[station], block), repeated(scratch.nearest[station]))
            for word in range(waiting + station * changes, waiting + (station + 1) * changes):
                store(leads[word], block, most(arrived, left))


@compiled_inline
def _step_back(graph: Graph, reach: Reach, shift: int, move: Move, later: Ints, row: Ints) -> None:
    stations, origins, changes = len(reach.quickest), reach.pairs.shape[1], reach.changes
    waiting = origins + len(move.later) * (changes + 1)
    for part in range(len(row)):
        for block in range(0, origins, WORDS):
            store(row[part], block, plus(load(later[part], block), shift) & load(reach.pairs[part], block))
        for block in range(origins, row.shape[1], WORDS):
            store(row[part], block, least(plus(load(later[part], block), 1), MOST))
        for train in range(len(move.later)):
            here, there = graph.place[move.earlier[train]], graph.place[move.later[train]]
            old, new = origins + train * (changes + 1), origins + move.rank[train] * (changes + 1)
            arrived = MOST << 8 * (here & 7) if here < stations and here >> 3 == part else 0
            for left in range(changes + 1):
                arrivals, platform = capped(later[part, old + left] + ONES), waiting + there * changes + left
                if there < stations and left < changes:
                    row[part, platform] = packed.least(row[part, platform], arrivals)
                # Passengers change in the minute in which they arrive, so not where they boarded.
                if there < stations <= here and left:
                    arrivals = packed.least(arrivals, capped(later[part, platform - 1] + ONES))
                row[part, new + left] = arrivals & ~arrived
            if here < stations:
                row[part, here] &= ~packed.at_most(row[part, new + changes], reach.duration * ONES)


@compiled_inline
def _look_ahead(reach: Reach, minute: Minute, scratch: Scratch, row: Ints) -> bool:
    """Whether each journey that is owed could still be made. Forgets arrivals that are of no use."""
    origins, useful = reach.pairs.shape[1], scratch.useful
    for part in range(len(row)):
        for block in range(0, origins, WORDS):
            pairs, soonest = load(reach.pairs[part], block), load(scratch.journeys[part], block)
            owed = load(row[part], block)
            is_owed = ~at_most(owed, 0)
            for word in range(len(scratch.leads)):
                arrivals, lead = repeated(row[part, origins + word]), load(scratch.leads[word], block)
                in_time = at_most(plus(arrivals, lead), reach.duration)
                # It could serve the window that has yet to close.
                lasts = at_most(plus(arrivals, minute.idle), reach.duration) & pairs
                soonest = least(soonest, lead | ~in_time)
                useful[word] = union(in_time & (is_owed | lasts)) | (useful[word] if block else 0)
            spare = minus(repeated(minute.span * ONES), owed)
            if not_zero((pairs if minute.has_window else is_owed) & ~at_most(soonest, spare)):
                return False
        for word in range(len(scratch.leads)):
            row[part, origins + word] |= ALL & ~useful[word]
    return True
