"""The journeys to cover, and the sets of them that a train can serve."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from encoding.timetable.bounds.covering.labelling import (
    BLOCKS,
    FULL,
    NONE,
    RUNNING,
    Labels,
    Problem,
    extend_labels,
)
from encoding.timetable.bounds.covering.sets import Ints, maximal
from encoding.timetable.bounds.flow.graph import Moves, Node, ways_on
from encoding.timetable.bounds.flow.headings import Headings
from optimizer import spend
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters

_LABELS_A_CALL = 3_000
_NO_DEADLINE = 30_000


class TooMany(Exception):
    """The labels would not fit in memory."""


@dataclass(frozen=True)
class Journeys:
    """Between every two `stations`, in windows that open at these rising minutes, the first at 0.

    None may arrive after `deadline`. With `free_calls` a fast train serves a small station in no time: a
    relaxation that spares the choice between every stop and pass. Their labels may take so many `megabytes`.
    """

    stations: Sequence[int]
    opens: Sequence[int]
    deadline: int = _NO_DEADLINE
    exact: bool = False
    free_calls: bool = False
    megabytes: int = 80

    @property
    def words(self) -> int:
        return self.place(len(self.stations) * len(self.opens) - 1)[0] + 1

    def place(self, row: int) -> tuple[int, int]:
        """The word that holds a row, and its first bit there."""
        word, rank = divmod(row, 63 // len(self.stations))
        return word, rank * len(self.stations)

    def as_set(self, by_window: Sequence[bool]) -> Ints:
        """All the journeys of some of the windows."""
        bits, count = np.zeros(64 * self.words, np.uint8), len(self.stations)
        for row in range(count * len(self.opens)):
            (word, shift), (window, origin) = self.place(row), divmod(row, count)
            bits[64 * word + shift :][:count] = by_window[window]
            bits[64 * word + shift + origin] = 0
        return np.packbits(bits, bitorder="little").view(np.int64)


def list_columns(
    network: Network, asked: Parameters, journeys: Journeys, fast: bool
) -> Iterator[Ints | None]:
    """None after each piece of work, and at last the maximal sets."""
    moves = Moves(network, asked, Headings(network, ways_on(network, asked, fast), turns=None))
    problem = _problem(network, asked, journeys, moves)
    capacity, size = 20_000, 72 + 16 * journeys.words + 2 * len(problem.wanted)
    while True:
        labels, state = _labels(problem, journeys.words, capacity), RUNNING
        while state == RUNNING:
            state = extend_labels(problem, labels, _LABELS_A_CALL)
            spend(_LABELS_A_CALL * (1 + int(labels.counts[BLOCKS]) // (60 * len(problem.minutes))))
            yield None
        if state != FULL:
            break
        if capacity * size >= journeys.megabytes * 2**20:
            raise TooMany
        capacity = -(-journeys.megabytes * 2**20 // size)
    finished = labels.served[labels.is_leaf > 0]
    del labels
    columns = maximal(finished, np.full(journeys.words, -1, np.int64)).copy()
    spend(len(finished) * (1 + len(columns) // 4_000))
    yield columns


def _ints(numbers: Iterable[int]) -> Ints:
    return np.fromiter(numbers, np.int64)


def _problem(network: Network, asked: Parameters, journeys: Journeys, moves: Moves) -> Problem:
    number = {segment: rank for rank, segment in enumerate(network.durations)}
    rank = {station: index for index, station in enumerate(journeys.stations)}
    after = moves.after
    if journeys.free_calls:
        after = {
            came: [(s, stop) for s, stop in ways if not stop or (s, 0) not in ways]
            for came, ways in after.items()
        }
    count, rows = len(rank), range(len(rank) * len(journeys.opens))
    # A train that enters a segment at t has left at t − 1, as journeys are counted.
    minutes = np.array(
        [[row[station] - 1 for station in rank] for row in map(moves.journeys, map(Node, number))]
    )
    reach = (minutes[:, None, :] <= np.arange(asked.duration + 1)[None, :, None]) @ (1 << np.arange(count))
    return Problem(
        minutes=_ints(network.durations.values()),
        start_rank=_ints(rank.get(segment.start, NONE) for segment in number),
        first_move=np.cumsum([0, *(len(after[segment]) for segment in number)]),
        onward=_ints(number[onward] for segment in number for onward, _ in after[segment]),
        stop=_ints(stop for segment in number for _, stop in after[segment]),
        reach=reach,
        opens=_ints(journeys.opens),
        wanted=_ints((1 << count) - 1 ^ 1 << row % count for row in rows),
        word=_ints(journeys.place(row)[0] for row in rows),
        shift=_ints(journeys.place(row)[1] for row in rows),
        window=asked.window,
        duration=asked.duration,
        deadline=journeys.deadline,
        exact=int(journeys.exact),
        free_calls=int(journeys.free_calls),
        changes=asked.changes,
    )


def _labels(problem: Problem, words: int, capacity: int) -> Labels:
    blocks = capacity // 64 + len(problem.minutes)
    horizon = int(
        problem.opens[-1] + problem.window + problem.duration + 2 * problem.stop.max() + problem.minutes.max()
    )
    following = np.arange(1, capacity + 1)
    following[-1] = NONE
    return Labels(
        segment=np.zeros(capacity, np.int64),
        minute=np.zeros(capacity, np.int64),
        served=np.zeros((capacity, words), np.int64),
        latest=np.zeros((capacity, len(problem.wanted)), np.int16),
        following=following,
        queue=np.full(horizon + 2, NONE),
        holders=np.zeros((blocks, 64 * words), np.int64),
        members=np.zeros((blocks, 64), np.int64),
        block_size=np.zeros(blocks, np.int64),
        block_before=np.zeros(blocks, np.int64),
        last_block=np.full(len(problem.minutes), NONE),
        parent=np.zeros(capacity, np.int64),
        is_leaf=np.zeros(capacity, np.int64),
        elements=np.zeros(64 * words, np.int64),
        pending=np.zeros(len(problem.wanted), np.int64),
        counts=np.zeros(3, np.int64),
    )
