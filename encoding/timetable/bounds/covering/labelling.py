"""What one unhindered train can serve, by a labelling algorithm with dominance.

A label is a train about to enter a segment: the journeys that it has served and, for each origin and window
with passengers on board, the last minute at which they may arrive. Labels are taken in order of time.

A train gains by waiting only if a later window opens. If `exact`, every such wait is tried. Otherwise it
waits only until an opening, and its passengers are not charged for that, since a real train could have spent
those minutes earlier. That is a relaxation, with far fewer labels.

With changes of train, a journey counts as served once its first train leaves in a direction from which the
destination can be reached in time. Other trains are trusted to do the rest.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.bounds.covering.sets import Ints, list_elements, supersets
from optimizer.compiled import compiled_in_place, compiled_part, lowest_bit

NONE = -1
MINUTE, FREE, BLOCKS = range(3)
"""The entries of `Labels.counts`."""
RUNNING, DONE, FULL = range(3)


class Problem(NamedTuple):
    """Journeys run between the stations that have a `rank`. A row is an origin in one window.

    Its journeys are the bits `wanted[row] << shift[row]` of word `word[row]`. `reach[segment, minutes]` has
    the ranks at which a train that enters the segment can arrive so soon. The moves from segment s are
    `onward` and `stop` from `first_move[s]` on. With `free_calls`, a train serves what it passes.
    """

    minutes: Ints
    start_rank: Ints
    first_move: Ints
    onward: Ints
    stop: Ints
    reach: Ints
    opens: Ints
    wanted: Ints
    word: Ints
    shift: Ints
    window: int
    duration: int
    deadline: int
    exact: int
    free_calls: int
    changes: int


class Labels(NamedTuple):
    """Labels by number. `following` links those of one minute, from `queue[minute]`, and the free ones.

    The accepted labels of a segment stand in blocks, linked from `last_block[segment]`. One `is_leaf` if
    none of its extensions was accepted, be it that its walk is over or that they were all dominated.
    """

    segment: Ints
    minute: Ints
    served: Ints
    latest: NDArray[np.int16]
    following: Ints
    queue: Ints
    holders: Ints
    members: Ints
    block_size: Ints
    block_before: Ints
    last_block: Ints
    parent: Ints
    is_leaf: Ints
    elements: Ints
    pending: Ints
    counts: Ints


@compiled_part
def _copy(labels: Labels, source: int, segment: int) -> int:
    """A new label like the source, or an empty one; `NONE` if there is no room."""
    label = labels.counts[FREE]
    if label != NONE:
        labels.counts[FREE], labels.segment[label] = labels.following[label], segment
        labels.parent[label] = source
        for word in range(labels.served.shape[1]):
            labels.served[label, word] = 0 if source == NONE else labels.served[source, word]
        for row in range(labels.latest.shape[1]):
            labels.latest[label, row] = NONE if source == NONE else labels.latest[source, row]
    return int(label)


@compiled_part
def _enqueue(labels: Labels, label: int, minute: int) -> None:
    slot = min(minute, len(labels.queue) - 1)
    labels.minute[label], labels.following[label], labels.queue[slot] = minute, labels.queue[slot], label


@compiled_part
def _call(problem: Problem, labels: Labels, source: int, segment: int, arrives: int, ready: int) -> bool:
    """Labels for a stop before `segment`, one for each wait worth trying. False if there is no room."""
    rank, opens = problem.start_rank[segment], problem.opens
    stations, last, window = len(problem.wanted) // len(opens), ready, 0
    while True:
        label = _copy(labels, source, segment)
        if label == NONE:
            return False
        latest, free_wait = labels.latest[label], 0 if problem.exact else last - ready
        for row in range(len(latest) if rank != NONE else 0):
            if arrives <= min(latest[row], problem.deadline):
                labels.served[label, problem.word[row]] |= (problem.wanted[row] & 1 << rank) << problem.shift[
                    row
                ]
            latest[row] += free_wait * (latest[row] > ready)
        for each in range(len(opens) if rank != NONE else 0):
            closes = opens[each] + problem.window - 1
            if opens[each] <= last and arrives <= closes:
                boards = min(last, closes) if problem.exact else min(ready, closes) + free_wait
                latest[each * stations + rank] = boards + problem.duration
        _enqueue(labels, label, last + 1)
        while window < len(opens) and opens[window] <= last:
            window += 1
        if window == len(opens) or (rank == NONE and not problem.exact):
            return True
        last = last + 1 if problem.exact else opens[window]


@compiled_part
def _find_pending(problem: Problem, labels: Labels, label: int) -> bool:
    """For each row, the journeys that the passengers on board could still make. False if there are none."""
    reach, minute, is_live = problem.reach[labels.segment[label]], labels.minute[label], False
    for row in range(len(problem.wanted)):
        left = min(labels.latest[label, row], problem.deadline) - minute
        unserved = problem.wanted[row] & ~(labels.served[label, problem.word[row]] >> problem.shift[row])
        labels.pending[row] = unserved & reach[left] if left > 0 else 0
        if problem.changes:
            labels.served[label, problem.word[row]] |= labels.pending[row] << problem.shift[row]
            labels.pending[row], labels.latest[label, row] = 0, NONE
        is_live |= labels.pending[row] != 0
    return is_live


@compiled_part
def _is_dominated(problem: Problem, labels: Labels, label: int, size: int) -> bool:
    """By an earlier label that has served as much, and whose passengers have as long for the rest."""
    block = labels.last_block[labels.segment[label]]
    while block != NONE:
        rivals = supersets(
            labels.holders[block], ~(-2 << labels.block_size[block] - 1), labels.elements, size
        )
        while rivals:
            rival, rivals = labels.members[block, lowest_bit(rivals)], rivals & rivals - 1
            must_wait = problem.exact and labels.minute[rival] <= problem.opens[-1]
            lead = 0 if must_wait else labels.minute[label] - labels.minute[rival]
            for row in range(len(problem.wanted)):
                is_open = labels.pending[row] & ~(
                    labels.served[rival, problem.word[row]] >> problem.shift[row]
                )
                if is_open and labels.latest[rival, row] + lead < labels.latest[label, row]:
                    break
            else:
                return True
        block = labels.block_before[block]
    return False


@compiled_part
def _accept(labels: Labels, label: int, size: int) -> bool:
    segment = labels.segment[label]
    block = labels.last_block[segment]
    if block == NONE or labels.block_size[block] == 64:
        if labels.counts[BLOCKS] == len(labels.holders):
            return False
        labels.block_before[labels.counts[BLOCKS]] = block
        block = labels.last_block[segment] = labels.counts[BLOCKS]
        labels.counts[BLOCKS] += 1
    labels.is_leaf[label] = 1
    if labels.parent[label] != NONE:
        labels.is_leaf[labels.parent[label]] = 0
    slot = labels.block_size[block]
    labels.members[block, slot], labels.block_size[block] = label, slot + 1
    for rank in range(size):
        labels.holders[block, labels.elements[rank]] |= 1 << slot
    return True


@compiled_in_place
def extend_labels(problem: Problem, labels: Labels, most: int) -> int:
    """Work through so many more labels."""
    counts = labels.counts
    if counts[MINUTE] == 0:
        counts[MINUTE] = 1
        for segment in range(len(problem.minutes)):
            if not _call(problem, labels, NONE, segment, 0, 0):
                return FULL
    for _ in range(most):
        while labels.queue[counts[MINUTE]] == NONE:
            counts[MINUTE] += 1
            if counts[MINUTE] == len(labels.queue):
                return DONE
        label = labels.queue[counts[MINUTE]]
        labels.queue[counts[MINUTE]] = labels.following[label]
        segment, is_live = labels.segment[label], _find_pending(problem, labels, label)
        arrives = labels.minute[label] + problem.minutes[segment]
        size = list_elements(labels.served[label], labels.elements)
        if _is_dominated(problem, labels, label, size):
            labels.following[label], counts[FREE] = counts[FREE], label
            continue
        if not _accept(labels, label, size):
            return FULL
        if not is_live and arrives >= problem.opens[-1] + problem.window:
            continue
        for move in range(problem.first_move[segment], problem.first_move[segment + 1]):
            onward, stop = problem.onward[move], problem.stop[move]
            if stop or problem.free_calls:
                if not _call(problem, labels, label, onward, arrives, arrives + stop - 1):
                    return FULL
            else:
                passing = _copy(labels, label, onward)
                if passing == NONE:
                    return FULL
                _enqueue(labels, passing, arrives)
    return RUNNING
