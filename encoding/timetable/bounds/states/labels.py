"""One minute of the search for a train's most valuable walk: backward labelling with dominance."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.bounds.states.moves import Ints
from encoding.timetable.bounds.states.packed import ALL, MOST, ONES, at_most, capped, excess, least, total
from encoding.timetable.bounds.states.sorting import rank
from optimizer.compiled import compiled_in_place, compiled_part

_BEAM = 16


class Train(NamedTuple):
    """For each position: its `ways` `later` ones, and its place. Places that are stations come first.

    `latest`: for each position, packed, the most minutes to each station that can suit a passenger on board.
    """

    later: Ints
    ways: Ints
    place: Ints
    latest: Ints
    stations: int
    duration: int


class Labels(NamedTuple):
    """Walks from one minute to the horizon's end, each with the label a minute later that it continues.

    `arrivals`: the minutes until the train is in each station, packed.
    `served`: for each pair, how many of the windows that are open now the `value` already counts.
    """

    value: Ints
    arrivals: Ints
    served: NDArray[np.uint8]
    parent: NDArray[np.uint16]


class Minute(NamedTuple):
    """How many windows are `open` in it, and how many open in the `next`."""

    open: int
    next: int


class Tolerance(NamedTuple):
    """A label that comes within the `slack` of being dominated is dropped, or merged if `optimistic`.

    Arriving a minute sooner counts as worth `per_minute`. A search that drops keeps only a beam of labels.
    """

    slack: int
    per_minute: int
    optimistic: bool


@compiled_in_place
def step_back(
    train: Train,
    prices: NDArray[np.int16],
    minute: Minute,
    tolerance: Tolerance,
    later: Labels,
    later_first: Ints,
    labels: Labels,
    first: Ints,
    fresh: Labels,
    order: Ints,
) -> int:
    """Fill in the `labels`, and the `first` of each position. Returns the work; -1 if they do not fit."""
    count = work = 0
    for position in range(len(train.place)):
        first[position], size = count, 0
        for onward in train.later[position, : train.ways[position]]:
            for parent in range(later_first[onward], later_first[onward + 1]):
                _extend(train, prices, minute, position, later, parent, fresh, size)
                order[size], size = _sorting_key(fresh, size), size + 1
        rank(order[:size])
        for label in order[:size]:
            if count - first[position] == _BEAM and not tolerance.optimistic:
                break
            work += 8 + count - first[position]
            if not _is_absorbed(prices, tolerance, fresh, label, labels, first[position], count):
                if count == len(labels.value):
                    return -1
                _copy(fresh, label, labels, count)
                count += 1
    first[-1] = count
    return work


@compiled_part
def _extend(
    train: Train,
    prices: NDArray[np.int16],
    minute: Minute,
    position: int,
    later: Labels,
    parent: int,
    fresh: Labels,
    label: int,
) -> None:
    """The windows that a pair has been served in are the latest of the open ones, so a count tells them."""
    here, stations = train.place[position], train.stations
    value, served, opening = later.value[parent], fresh.served[label], np.uint8(minute.next)
    for pair in range(len(prices)):
        served[pair] = max(later.served[parent, pair], opening) - opening
    for part in range(later.arrivals.shape[1]):
        arrivals = capped(later.arrivals[parent, part] + ONES)
        if here < stations:
            for goal in range(8 * part, min(8 * part + 8, stations)):
                if goal == here:
                    arrivals &= ~(MOST << 8 * (goal & 7))
                elif arrivals >> 8 * (goal & 7) & MOST <= train.duration:
                    pair = here * stations + goal
                    value += prices[pair] * (minute.open - served[pair])
                    served[pair] = minute.open
        fresh.arrivals[label, part] = arrivals | ALL & ~at_most(arrivals, train.latest[position, part])
    fresh.value[label], fresh.parent[label] = value, parent


@compiled_part
def _sorting_key(labels: Labels, label: int) -> int:
    """A label can dominate only those with a larger one."""
    flaws = 0
    for word in labels.arrivals[label]:
        flaws += total(word)
    for windows in labels.served[label]:
        flaws += windows
    return int(flaws - (labels.value[label] << 16))


@compiled_part
def _is_absorbed(
    prices: NDArray[np.int16],
    tolerance: Tolerance,
    fresh: Labels,
    label: int,
    kept: Labels,
    first: int,
    count: int,
) -> bool:
    """A rival dominates if it arrives no later, and is ahead even if this one earns what only it has served.

    A merger gives the nearest rival what it lacks for that.
    """
    nearest, closest, lacking, parts = -1, tolerance.slack + 1, 0, kept.arrivals.shape[1]
    for rival in range(first, count):
        lateness = 0
        for part in range(parts):
            lateness += tolerance.per_minute * excess(kept.arrivals[rival, part], fresh.arrivals[label, part])
        if lateness >= closest and tolerance.optimistic:
            continue
        catching_up = _worth_beyond(prices, kept.served[rival], fresh.served[label])
        deficit = fresh.value[label] + catching_up - kept.value[rival]
        distance = lateness + (max(0, deficit) if tolerance.optimistic else deficit)
        if distance < closest:
            nearest, closest, lacking = rival, distance, max(0, deficit)
            if not (distance and tolerance.optimistic):
                break
    if nearest >= 0 and tolerance.optimistic:
        kept.value[nearest] += lacking
        for part in range(parts):
            kept.arrivals[nearest, part] = least(kept.arrivals[nearest, part], fresh.arrivals[label, part])
    return nearest >= 0


@compiled_part
def _worth_beyond(prices: NDArray[np.int16], one: NDArray[np.uint8], other: NDArray[np.uint8]) -> int:
    """The narrow types let the loop become vector instructions."""
    worth = np.int32(0)
    for pair in range(len(prices)):
        worth = np.int32(worth + np.int32(prices[pair]) * np.uint8(max(one[pair], other[pair]) - other[pair]))
    return int(worth)


@compiled_part
def _copy(source: Labels, label: int, target: Labels, to: int) -> None:
    target.value[to], target.parent[to] = source.value[label], source.parent[label]
    for part in range(source.arrivals.shape[1]):
        target.arrivals[to, part] = source.arrivals[label, part]
    for pair in range(source.served.shape[1]):
        target.served[to, pair] = source.served[label, pair]
