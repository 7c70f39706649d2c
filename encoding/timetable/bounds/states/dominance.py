"""Which of the states with one key to keep. Less is better in each number of a state's row."""

from typing import NamedTuple

from encoding.timetable.bounds.states.moves import Ints
from encoding.timetable.bounds.states.packed import ALL, ONES, all_at_most, at_most, excess, least, total
from encoding.timetable.bounds.states.sorting import rank
from optimizer.compiled import compiled_part


class Layer(NamedTuple):
    """The states of one minute, in the order of their keys."""

    keys: Ints
    rows: Ints


class Group(NamedTuple):
    """The new rows of one key. A row's mark has a bit for each of its first numbers that is not `small`."""

    rows: Ints
    order: Ints
    marks: Ints
    small: int


@compiled_part
def keep_the_best(group: Group, size: int, slack: int, key: int, layer: Layer, count: int) -> tuple[int, int]:
    """Add the group's first rows to the `count` states of the layer.

    A row is dropped if another dominates it. If one comes within the `slack` of that, the two are merged into
    the best of both. Returns the new count, which is -1 if the states do not fit, and the comparisons made.
    """
    first, compared = count, 0
    # Only a smaller sum can dominate.
    for state in range(size):
        group.order[state] = 0
        for word in group.rows[state].flat:
            group.order[state] += total(word)
    rank(group.order[:size])
    for state in group.order[:size]:
        row = group.rows[state]
        mark, rival = _mark(row, group.small), count - 1
        # The marks rule out most rivals at once.
        while rival >= first and (
            group.marks[rival - first] & ~mark or not _dominates(layer.rows[rival], row)
        ):
            rival -= 1
        compared += count - rival
        if rival >= first:
            continue
        compared += 4 * (count - first) * (slack > 0)
        nearest = _nearest(layer.rows[first:count], row, slack) if slack else -1
        if nearest >= 0:
            _lower(layer.rows[first + nearest], row)
            group.marks[nearest] &= mark
        elif count < len(layer.keys):
            layer.keys[count], group.marks[count - first], layer.rows[count] = key, mark, ALL
            _lower(layer.rows[count], row)
            count += 1
        else:
            return -1, compared
    return count, compared


@compiled_part
def _mark(row: Ints, small: int) -> int:
    mark = 0
    for word in range(min(8, row.shape[1])):
        mark |= (~at_most(row[0, word], small * ONES) & ONES) << word
    return mark


@compiled_part
def _dominates(one: Ints, other: Ints) -> bool:
    for part in range(len(one)):
        for word in range(one.shape[1]):
            if not all_at_most(one[part, word], other[part, word]):
                return False
    return True


@compiled_part
def _nearest(rivals: Ints, row: Ints, slack: int) -> int:
    """The one that would gain least by the merger; -1 if each would gain more than the `slack`."""
    nearest = -1
    for index in range(len(rivals)):
        gain = _excess(rivals[index], row, slack)
        if gain <= slack:
            nearest, slack = index, gain - 1
    return nearest


@compiled_part
def _excess(one: Ints, other: Ints, enough: int) -> int:
    minutes = 0
    for part in range(len(one)):
        for word in range(one.shape[1]):
            minutes += excess(one[part, word], other[part, word])
            if minutes > enough:
                return minutes
    return minutes


@compiled_part
def _lower(one: Ints, other: Ints) -> None:
    for part in range(len(one)):
        for word in range(one.shape[1]):
            one[part, word] = least(one[part, word], other[part, word])
