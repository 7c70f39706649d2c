"""The arrays that the kernels work on. Stations and segments are numbered from 0."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Words: TypeAlias = NDArray[np.int32]

BITS = 32
"""In a word of a bit set."""

SEGMENT, HOLD, WAIT = range(3)
"""A step of a walk: a segment, the minutes on it beyond the least, and those in the station at its end."""
STATION, FIRST, LAST, PHASE = range(4)
"""A call: the station, the first and last minute in it, and that last minute within the period."""
FIXED, SLIDING, DELAY, CLASHES, OWN = range(5)
"""The flaws of a plan: windows missed, minutes over the delay limit, and train-minutes with no room.

The last counts what a user's own rules lack: their windows, and the minutes by which fixed trains are off.
"""
WINDOW, DURATION, STRIDE, FIRST_WORD = range(4)
"""A demand: its minutes, those that one of its bits stands for, and where its bits begin."""


class TrackArrays(NamedTuple):
    """As in `Track`. A row of `onward` ends with `NONE`, and `small` is by station.

    `holding` is the chance that spare minutes are spent on a segment and not in a station, and `retiming` the
    chance that a move must keep the walk's way.
    """

    end: Ints
    minutes: Ints
    reverse: Ints
    single: Ints
    free_hold: Ints
    onward: Ints
    toward: NDArray[np.int16]
    small: Ints
    dwell: int
    turning_stop: int
    holding: float = 0.15
    retiming: float = 0.0


class Asked(NamedTuple):
    """`fixed` and `sliding` have a bit for each stride of each demand, set if such a window opens then.

    The main demand is the first of the `demands`, and `owner` gives that of each word. A row of `calls` holds
    a fixed train's number, a station and a minute. Only the minutes before `horizon` count. If the period is
    longer, the plan does not repeat: its walks use the minutes beyond to get back to their beginnings.
    """

    period: int
    horizon: int
    longest_duration: int
    changes: int
    demands: Ints
    owner: Ints
    fixed: Ints
    sliding: Ints
    calls: Ints


class Walks(NamedTuple):
    """Closed walks. Walk w has `length[w]` steps and begins at minute `offset[w]`.

    Its lap lasts `trains[w]` periods, and its trains follow one another a period apart. `room` is by place
    and minute: what closures and standing trains leave of each station, and then of each segment.
    """

    steps: Ints
    length: Ints
    offset: Ints
    trains: Ints
    express: Ints
    room: Ints


class Schedule(NamedTuple):
    """So many `steps`, at temperatures from `hot` to `cold`.

    Every few steps, the surcharge on each fixed window that is missed goes up by `rise`. A plan that does
    not repeat is changed only from about minute `since` to `until`. The share `focus` of the steps is made
    near a missed window. `crowding` is the surcharge on a clash.
    """

    hot: float
    cold: float
    steps: int
    rise: float = 0.0
    since: int = 0
    until: int = 0
    focus: float = 0.0
    crowding: float = 0.0


class Scratch(NamedTuple):
    """What is derived from the walks.

    `served` has a row for each walk and one for a candidate, and `others` joins all rows but one. A row runs
    by word, origin and destination. `trivial` has the bits that stand for no journey, and `surcharge` what
    each bit costs more for being missed often. `called` is by walk, word and station, `latest` by station,
    `load` by place and minute, the arrays between those two by call, and `astray` by walk and fixed train.
    """

    saved: Ints
    calls: Ints
    call_count: Ints
    called: Ints
    served: Words
    others: Words
    surcharge: NDArray[np.float32]
    trivial: Words
    latest: Ints
    arrival: Words
    onward: Words
    phase: Ints
    earlier: Ints
    connection: Ints
    changing: Ints
    load: Ints
    astray: Ints
