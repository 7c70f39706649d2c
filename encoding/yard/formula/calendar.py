"""The minutes at which a task may start: on its grid, clear of closures and in a shift. They recur weekly."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import lru_cache

from railway.yard.clock import DAY, WEEK
from railway.yard.instance import Closure, Roster, Task
from railway.yard.options import Grid


class Calendar:
    """A task's allowed starts, numbered in order of time across all weeks."""

    def __init__(
        self, task: Task, grid: Grid, closures: tuple[Closure, ...], rosters: tuple[Roster, ...] | None = None
    ) -> None:
        """With `rosters`, the task must lie within a shift of one of them."""
        self.task = task
        self.duration = task.duration
        self.points = -(-task.duration // grid.step)
        """The fewest points of the grid that the task covers."""
        self._step = grid.step
        self._week = _weekly(grid.of(task), task.duration, closures, rosters)

    def grid(self, first: int, end: int) -> list[int]:
        """The points of the grid, allowed or not, from `first` until just before `end`."""
        return [
            minute
            for day in range(first - first % DAY, end, DAY)
            for minute in range(max(day, first + (day - first) % self._step), min(day + DAY, end), self._step)
        ]

    @property
    def exist(self) -> bool:
        return bool(self._week)

    def _minute(self, number: int) -> int:
        week, position = divmod(number, len(self._week))
        return week * WEEK + self._week[position]

    def _number_from(self, minute: int) -> int:
        """The number of the first allowed start at or after a minute."""
        week, offset = divmod(minute, WEEK)
        return week * len(self._week) + bisect_left(self._week, offset)

    def first_from(self, minute: int) -> int:
        return self._minute(self._number_from(minute))

    def last_ending_by(self, minute: int) -> int:
        return self._minute(self._number_from(minute - self.duration + 1) - 1)

    def count(self, first: int, last: int) -> int:
        return max(0, self._number_from(last + 1) - self._number_from(first))

    def in_a_row(self, first: int, end: int) -> int:
        """How many such tasks fit one after another."""
        count = 0
        while (first := self.first_from(first) + self.duration) <= end:
            count += 1
        return count

    def between(self, first: int, last: int) -> list[int]:
        return [
            monday + offset
            for monday in range(first - first % WEEK, last + 1, WEEK)
            for offset in self._week[
                bisect_left(self._week, first - monday) : bisect_right(self._week, last - monday)
            ]
        ]


@lru_cache(maxsize=256)
def _weekly(
    grid: int, duration: int, closures: tuple[Closure, ...], rosters: tuple[Roster, ...] | None
) -> list[int]:
    starts = {day + minute for day in range(0, WEEK, DAY) for minute in range(0, DAY, grid)}
    for closure in closures:
        clashing = range(closure.start - duration + 1, closure.start + closure.length)
        starts.difference_update(minute % WEEK for minute in clashing)
    if rosters is not None:
        starts &= {
            (day * DAY + cycle.start + offset) % WEEK
            for roster in rosters
            for day in roster.days
            for cycle in roster.cycles
            for offset in range(cycle.length - duration + 1)
        }
    return sorted(starts)


def earliest_end(tasks: Sequence[Calendar], start: int) -> int:
    """When these tasks, one after another from `start` on, can be over."""
    for task in tasks:
        start = task.first_from(start) + task.duration
    return start


def latest_start(tasks: Sequence[Calendar], end: int) -> int:
    """When these tasks must begin to be over by `end`."""
    for task in reversed(tasks):
        end = task.last_ending_by(end)
    return end
