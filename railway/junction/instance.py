"""A junction, the trains that want to cross it, and the paths open to them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from railway.clock import format_time

TIMETABLE = "timetable"
SATURATING = "saturating"
NO_KIND = "(no kind)"


class Passage(NamedTuple):
    """A route holds a section from `enter` to just before `leave`, in seconds after the train's time."""

    section: str
    enter: int
    leave: int


@dataclass(frozen=True)
class Train:
    """`time` is in seconds after midnight. A route that `prefer` does not name weighs 0.

    There is no plan without a train that is `compulsory`.
    """

    name: str
    time: int
    routes: tuple[str, ...]
    saturating: bool = False
    kind: str = NO_KIND
    shifts: tuple[int, ...] = (0,)
    prefer: Mapping[str, int] = field(default_factory=dict)
    compulsory: bool = False

    @property
    def list_name(self) -> str:
        return SATURATING if self.saturating else TIMETABLE


class Closure(NamedTuple):
    """No train is in the section from `start` to just before `end`, in seconds after midnight."""

    section: str
    start: int
    end: int

    @property
    def span(self) -> str:
        return f"from {format_time(self.start)} to {format_time(self.end)}"

    def bars(self, passage: Passage) -> bool:
        return passage.section == self.section and passage.enter < self.end and self.start < passage.leave


class Path(NamedTuple):
    """A train on one route, `shift` seconds late."""

    train: str
    route: str
    shift: int


class Score(NamedTuple):
    """The objectives, in order of importance: trains routed from each list, then their routes' weights."""

    timetable: int
    saturating: int
    preference: int


@dataclass(frozen=True)
class Junction:
    """Two passages of one route over one section never overlap. `notes` holds the reader's warnings."""

    routes: Mapping[str, tuple[Passage, ...]]
    trains: tuple[Train, ...]
    capacities: Mapping[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = field(default=(), compare=False)
    closures: tuple[Closure, ...] = ()

    @cached_property
    def by_name(self) -> Mapping[str, Train]:
        return {train.name: train for train in self.trains}

    @property
    def timetable(self) -> tuple[Train, ...]:
        return tuple(train for train in self.trains if not train.saturating)

    @cached_property
    def compulsory(self) -> tuple[Train, ...]:
        return tuple(train for train in self.trains if train.compulsory)

    @cached_property
    def _closures_by_section(self) -> Mapping[str, list[Closure]]:
        closures: dict[str, list[Closure]] = {}
        for closure in self.closures:
            closures.setdefault(closure.section, []).append(closure)
        return closures

    def closures_met(self, path: Path) -> list[Closure]:
        passages = self.passages(path) if self.closures else []
        return [c for p in passages for c in self._closures_by_section.get(p.section, ()) if c.bars(p)]

    @cached_property
    def sections(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(passage.section for route in self.routes.values() for passage in route))

    @cached_property
    def kinds(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(train.kind for train in self.trains))

    def capacity(self, section: str) -> int:
        return self.capacities.get(section, 1)

    def start(self, path: Path) -> int:
        """The time from which the passages of this path count."""
        return self.by_name[path.train].time + path.shift

    def passages(self, path: Path) -> list[Passage]:
        """The passages of a path, in seconds after midnight."""
        start = self.start(path)
        return [Passage(p.section, start + p.enter, start + p.leave) for p in self.routes[path.route]]

    def allowing(self, paths: Iterable[Path]) -> "Junction":
        """This junction, with the shifts of these paths added to those of their trains."""
        taken = {path.train: {path.shift} for path in paths}
        trains = (replace(t, shifts=tuple(sorted({*t.shifts, *taken.get(t.name, ())}))) for t in self.trains)
        return replace(self, trains=tuple(trains))

    def score(self, paths: Iterable[Path]) -> Score:
        routed = [(self.by_name[path.train], path.route) for path in paths]
        saturating = sum(train.saturating for train, _ in routed)
        preference = sum(train.prefer.get(route, 0) for train, route in routed)
        return Score(len(routed) - saturating, saturating, preference)

    def utmost(self) -> Score:
        """The ideal point: the score if no two paths were in conflict."""
        preference = sum(max([0, *train.prefer.values()]) for train in self.trains)
        return Score(len(self.timetable), len(self.trains) - len(self.timetable), preference)

    def count_by_kind(self, paths: Iterable[Path]) -> dict[str, int]:
        counts = dict.fromkeys(self.kinds, 0)
        for path in paths:
            counts[self.by_name[path.train].kind] += 1
        return counts


@dataclass(frozen=True)
class SetPacking:
    """Choose columns of greatest total weight, at most one in each row. Columns count from 1."""

    weights: tuple[int, ...]
    rows: tuple[tuple[int, ...], ...]

    def value(self, chosen: Iterable[int]) -> int:
        return sum(self.weights[column - 1] for column in chosen)
