"""The tables by which a search looks ahead."""

import numpy as np

from encoding.timetable.bounds.states.blocks import WORDS
from encoding.timetable.bounds.states.kernel import Reach
from encoding.timetable.bounds.states.moves import Ints
from encoding.timetable.bounds.states.packed import ALL, MOST, ONES, pack
from encoding.timetable.bounds.states.positions import Positions
from encoding.timetable.question import useful_changes
from encoding.timetable.travel import Quickest
from railway.timetable.parameters import Parameters


def reach_of(positions: Positions, asked: Parameters, quickest: Quickest) -> Reach:
    since, changes = positions.since, useful_changes(asked)
    minutes = _quickest_journeys(positions, asked, quickest)
    same = MOST * np.eye(since.shape[1], dtype=np.int64)
    journeys = since[:, None, :] + np.where(minutes <= asked.duration, minutes, MOST)
    if not changes:
        journeys = np.maximum(journeys, since[:, :, None])
    # A passenger changes trains in another station, or in the origin after a run out and back.
    back = np.diag([quickest.minutes_back_to(station, asked) for station in quickest.slow.network.numbers])
    changed = (since[:, None, :] + minutes + back).min(axis=2)
    return Reach(
        _by_origin(since * ONES, ALL),
        _by_origin(np.minimum(changed, MOST) * ONES, ALL),
        _by_origin(pack(journeys).swapaxes(1, 2), ALL),
        _by_origin(np.minimum(minutes[0] + back, MOST).T * ONES, ALL),
        _by_origin(pack(MOST - same, padding=0).T, 0),
        asked.duration,
        changes,
    )


def soonest_arrivals(positions: Positions, asked: Parameters, quickest: Quickest) -> tuple[Ints, Ints]:
    """Packed, for a passenger on board at each position and for one who waits at each station.

    They are a minute short, since a step back adds one.
    """
    minutes = np.maximum(0, _quickest_journeys(positions, asked, quickest) - 1)
    return pack(minutes[np.arange(len(minutes)), positions.next_station]), pack(minutes[0])


def _quickest_journeys(positions: Positions, asked: Parameters, quickest: Quickest) -> Ints:
    """By position, origin and destination: the least minutes for a passenger of that position's train."""
    numbers = quickest.slow.network.numbers
    if useful_changes(asked):
        types = [[quickest.minutes_from(origin, asked)[1:] for origin in numbers]] * 2
    else:
        types = [[quickest.travel(fast).minutes_from(o)[1:] for o in numbers] for fast in (False, True)]
    return np.array(types).take(positions.is_fast.astype(int), axis=0)


def _by_origin(words: Ints, padding: int) -> Ints:
    """The last axis is padded to whole blocks."""
    widths = [(0, 0)] * (words.ndim - 1) + [(0, -words.shape[-1] % WORDS)]
    return np.ascontiguousarray(np.pad(words, widths, constant_values=padding))
