"""A restriction: a beam search on the joint states of a few trains.

Where the bound would merge two similar states, it keeps the better one. So each state is the end of a real
timetable, and one that lasts to the first minute is a whole one.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from encoding.timetable.bounds.states.ending import endings_of
from encoding.timetable.bounds.states.moves import RANK_BITS, Ints
from encoding.timetable.bounds.states.positions import Positions, TooManyStates
from encoding.timetable.bounds.states.search import StateSearch
from encoding.timetable.question import Question
from optimizer import Found, Pass, Patience, spend
from optimizer.processes.context import OutOfPatience
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable, Train

_WIDTHS = (1_000, 4_000, 12_000)
_MINUTES_BETWEEN_CLEARINGS = 8


class _Links(NamedTuple):
    """As in a `Layer`, without the rows."""

    keys: Ints
    parents: NDArray[np.int32]
    ranks: NDArray[np.int32]


class BeamProbe:
    """Each test of a value is wider than the last, and is not resumed. It sees what the bound sees."""

    def __init__(self, question: Question, most_trains: int) -> None:
        self._question, self._most_trains = question, most_trains
        self._endings = endings_of(question)
        self._failures: Counter[int] = Counter()

    def __call__(self, value: int, patience: Patience) -> Found[Timetable] | Pass:
        question, asked = self._question, self._question.at(value)
        if asked.trains > self._most_trains:
            return Pass.NEVER
        try:
            endings = self._endings(asked.slow, asked.fast)
            search = StateSearch(endings, question.quickest, asked, patience, merges=False)
            history = _history(search, _WIDTHS[self._failures[value]])
        except TooManyStates:
            return Pass.NEVER
        except OutOfPatience:
            return Pass.LATER
        if history:
            return Found(question.at_its_best(_timetable(history, endings.positions, asked)))
        self._failures[value] += 1
        return Pass.LATER if search.is_crowded and self._failures[value] < len(_WIDTHS) else Pass.NEVER


def _history(search: StateSearch, width: int) -> list[_Links]:
    """From the last minute to the first. It is empty if the beam dies out."""
    history: list[_Links] = []
    for _, layer in search.layers(width):
        if not len(layer.keys):
            return []
        history.append(_Links(layer.keys.copy(), layer.parents.copy(), layer.ranks.copy()))
        if not len(history) % _MINUTES_BETWEEN_CLEARINGS:
            _clear(history)
    return history


def _clear(history: list[_Links]) -> None:
    """Forget the states that no living one continues. Few are left after some minutes."""
    for index in reversed(range(len(history) - 1)):
        children, is_parent = history[index + 1], np.zeros(len(history[index].keys), bool)
        is_parent[children.parents] = True
        spend(15 + len(is_parent) // 50)
        if is_parent.all() and index < len(history) - _MINUTES_BETWEEN_CLEARINGS - 1:
            return
        children.parents[:] = is_parent.cumsum()[children.parents] - 1
        history[index] = _Links._make(each[is_parent] for each in history[index])


def _timetable(history: list[_Links], positions: Positions, asked: Parameters) -> Timetable:
    """The way of the first state of the first minute. After the last minute that counts, trains stay."""
    state, ranks, minutes = 0, list(range(asked.trains)), []
    for links in reversed(history):
        now = _fields(int(links.keys[state]), positions.graph.bits, asked.trains)
        moved = _fields(int(links.ranks[state]), RANK_BITS, asked.trains)
        minutes.append([now[rank] for rank in ranks])
        state, ranks = int(links.parents[state]), [moved.index(rank) for rank in ranks]
    minutes += minutes[-1:] * (asked.time_slot - len(minutes))
    return Timetable(
        asked,
        tuple(
            Train(bool(positions.is_fast[run[0]]), tuple(positions.places[each] for each in run))
            for run in zip(*minutes, strict=True)
        ),
    )


def _fields(packed: int, bits: int, count: int) -> list[int]:
    return [packed >> bits * field & (1 << bits) - 1 for field in range(count)]
