"""Which of the states with one key to keep. Less is better in each number of a state's row."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.bounds.states.blocks import WORDS, at_most, least, load, minus, not_zero, store, total
from encoding.timetable.bounds.states.moves import Ints
from encoding.timetable.bounds.states.packed import MOST_EXCESS
from encoding.timetable.bounds.states.sorting import rank
from optimizer.compiled import compiled_in_place, compiled_inline


class Layer(NamedTuple):
    """The states of one minute, in the order of their keys. Each has its parent, and its move's `ranks`."""

    keys: Ints
    rows: Ints
    parents: NDArray[np.int32]
    ranks: NDArray[np.int32]


class Group(NamedTuple):
    """The new rows of one key. A row's mark has a bit for each of its first numbers that is not `small`.

    A merger counts each word's minutes by its one of the `weights`. Unless the group `merges`, it drops.
    """

    rows: Ints
    parents: NDArray[np.int32]
    ranks: NDArray[np.int32]
    order: Ints
    marks: Ints
    small: int
    weights: Ints
    merges: bool


@compiled_inline
def keep_the_best(group: Group, size: int, slack: int, key: int, layer: Layer, count: int) -> tuple[int, int]:
    """Add the group's first rows to the `count` states of the layer.

    A row is dropped if another dominates it. If one comes within the `slack` of that, the two are merged into
    the best of both. Returns the new count, which is -1 if the states do not fit, and the comparisons made.
    """
    first, compared, words = count, 0, group.rows[0].size
    # Only a smaller sum can dominate.
    for state in range(size):
        group.order[state] = 0
        for block in range(0, words * (size > 1), WORDS):
            group.order[state] += (1 if group.merges else group.weights[block]) * total(
                load(group.rows[state], block)
            )
    rank(group.order[:size])
    for state in group.order[:size]:
        row = group.rows[state]
        mark, rival = not_zero(~at_most(load(row, 0), group.small)), count - 1
        # The marks rule out most rivals at once.
        while rival >= first and (
            group.marks[rival - first] & ~mark or not _dominates(layer.rows[rival], row)
        ):
            rival -= 1
        compared += (count - rival) // 2
        if rival >= first:
            continue
        compared += (count - first) * (slack > 0)
        nearest = _nearest(group, layer.rows[first:count], row, slack) if slack else -1
        if nearest >= 0:
            if group.merges:
                merged = layer.rows[first + nearest]
                for block in range(0, words, WORDS):
                    store(merged, block, least(load(merged, block), load(row, block)))
                group.marks[nearest] &= mark
        elif count < len(layer.keys):
            layer.keys[count], group.marks[count - first] = key, mark
            layer.parents[count], layer.ranks[count] = group.parents[state], group.ranks[state]
            for block in range(0, words, WORDS):
                store(layer.rows[count], block, load(row, block))
            count += 1
        else:
            return -1, compared
    return count, compared


@compiled_in_place
def score(rows: Ints, weights: Ints, duration: int, scores: Ints) -> None:
    """Less is better. What is owed counts for a few minutes at most, and an arrival for the `duration`."""
    for state, row in enumerate(rows):
        scores[state] = 0
        for block in range(0, row.size, WORDS):
            most = MOST_EXCESS if weights[block] > 1 else duration + 1
            scores[state] += weights[block] * total(least(load(row, block), most))


@compiled_inline
def _dominates(one: Ints, other: Ints) -> bool:
    larger = 0
    for block in range(0, one.size, WORDS):
        larger |= not_zero(minus(load(one, block), load(other, block)))
    return not larger


@compiled_inline
def _nearest(group: Group, rivals: Ints, row: Ints, slack: int) -> int:
    """The one that would gain least by the merger; -1 if each would gain more than the `slack`."""
    nearest = -1
    for index in range(len(rivals)):
        gain = block = 0
        while block < row.size and gain <= slack:
            excess = minus(load(rivals[index], block), load(row, block))
            gain += group.weights[block] * total(least(excess, MOST_EXCESS))
            block += WORDS
        if gain <= slack:
            nearest, slack = index, gain - 1
    return nearest
