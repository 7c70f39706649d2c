"""Greedy passes over the trains: a first-fit plan, and the left shift of a finished one."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from railway.junction.instance import Junction, Path

Plan: TypeAlias = tuple[Path, ...]

# The search may have used up the time, so the left shift is capped: by a count, so that runs repeat.
_MOST_PASSAGES_TRIED = 600_000


def first_fit(junction: Junction) -> Plan:
    """Compulsory and then timetable trains first, in order of time, each on the first path that is free."""
    bookings, plan = _Bookings(junction), []
    for train in sorted(
        junction.trains, key=lambda train: (not train.compulsory, train.saturating, train.time)
    ):
        paths = (Path(train.name, route, shift) for shift in train.shifts for route in train.routes)
        if path := next(filter(bookings.has_room, paths), None):
            bookings.add(path)
            plan.append(path)
    return tuple(plan)


def left_shifted(junction: Junction, plans: Sequence[Plan]) -> list[Plan]:
    """Take back needless shifts: no objective counts them, but a planner would.

    Afterwards the trains are in the order of the file, and none could alone run earlier on as good a route.
    """
    allowance = _MOST_PASSAGES_TRIED
    shifted = []
    for paths in plans:
        plan = {path.train: path for path in paths}
        for tried in _move_forward(junction, plan) if allowance > 0 else ():
            if (allowance := allowance - len(junction.routes[tried.route])) <= 0:
                break
        shifted.append(tuple(plan[train.name] for train in junction.trains if train.name in plan))
    return shifted


def _move_forward(junction: Junction, plan: dict[str, Path]) -> Iterator[Path]:
    """Yield each path that is tried. The plan is valid whenever the caller stops."""
    bookings = _Bookings(junction)
    for path in plan.values():
        bookings.add(path)
        yield path
    before = None
    while plan != before:
        before = dict(plan)
        for path in sorted(plan.values(), key=junction.start):
            bookings.remove(path)
            yield path
            for other in _earlier(junction, path):
                yield other
                if bookings.has_room(other):
                    plan[path.train] = other
                    break
            bookings.add(plan[path.train])


def _earlier(junction: Junction, path: Path) -> Iterable[Path]:
    train = junction.by_name[path.train]
    routes = [
        route for route in train.routes if train.prefer.get(route, 0) >= train.prefer.get(path.route, 0)
    ]
    return (Path(train.name, route, s) for s in sorted(train.shifts) if s < path.shift for route in routes)


class _Bookings:
    """For each section, the sorted times at which trains enter and those at which they leave."""

    def __init__(self, junction: Junction) -> None:
        self._junction = junction
        self._enters: dict[str, list[int]] = defaultdict(list)
        self._leaves: dict[str, list[int]] = defaultdict(list)

    def add(self, path: Path) -> None:
        for section, enter, leave in self._junction.passages(path):
            insort(self._enters[section], enter)
            insort(self._leaves[section], leave)

    def remove(self, path: Path) -> None:
        for section, enter, leave in self._junction.passages(path):
            self._enters[section].remove(enter)
            self._leaves[section].remove(leave)

    def has_room(self, path: Path) -> bool:
        for section, enter, leave in self._junction.passages(path):
            enters, leaves = self._enters[section], self._leaves[section]
            for time in [enter, *enters[bisect_left(enters, enter) : bisect_left(enters, leave)]]:
                inside = bisect_left(enters, time + 1) - bisect_left(leaves, time + 1)
                if inside >= self._junction.capacity(section):
                    return False
        return not self._junction.closures_met(path)
