"""The projects that a search may choose, and the value of each thing that they improve."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TypeAlias

from optimizer import Boolean, Expression, Model, Solution, total
from railway.periodic.lines import Leg, LinePlan, Project, Section

Level: TypeAlias = tuple[int, list[Boolean]]
"""A value, which holds unless one of the projects with a more generous one is built."""

_Offers: TypeAlias = list[tuple[int, Boolean]]


class Works:
    """`chosen` has a Boolean for each of the `open_projects`. With none, every value is the plan's own."""

    def __init__(self, model: Model, plan: LinePlan, open_projects: Sequence[Project] = ()) -> None:
        self._model, self._plan, self._open = model, plan, open_projects
        self.chosen = {project.name: model.boolean(project.name) for project in open_projects}
        self._offers: dict[tuple[str, str | Section], _Offers] = defaultdict(list)
        self._savings: dict[Section, Expression] = {}
        for project in open_projects:
            is_built = self.chosen[project.name]
            model.add(*(is_built.implies(self.chosen.get(name, True)) for name in project.needs))
            for name, tracks, overtaking in project.stations:
                self._offers["tracks", name].append((tracks or 0, is_built))
                self._offers["overtaking", name].append((overtaking, is_built))
            for section, tracks, headway, saves in project.sections:
                self._offers["tracks", section].append((tracks or 0, is_built))
                self._offers["saves", section].append((saves - plan.saved.get(section, 0), is_built))
                if headway is not None:
                    self._offers["headway", section].append((-headway, is_built))

    @cached_property
    def cost(self) -> Expression:
        return self._plan.cost + total(project.cost * self.chosen[project.name] for project in self._open)

    def built(self, solution: Solution) -> tuple[str, ...]:
        return tuple(name for name, is_built in self.chosen.items() if solution[is_built])

    def giving_tracks(self, section: Section, count: int) -> list[Boolean]:
        return _above(self._offers["tracks", section], count - 1)

    def allowing_overtaking(self, station: str) -> list[Boolean]:
        return _above(self._offers["overtaking", station], 0)

    def station_tracks(self, station: str) -> Iterator[Level]:
        return _levels(self._plan.station_tracks[station], self._offers["tracks", station])

    def headways(self, section: Section, longest: int) -> Iterator[Level]:
        """No train needs more than the value."""
        return ((-value, better) for value, better in _levels(-longest, self._offers["headway", section]))

    def savings(self, leg: Leg) -> Iterator[Level]:
        return _levels(0, [] if leg.is_running_locked else self._offers["saves", leg.section])

    def saved(self, leg: Leg) -> Expression:
        """What the projects that are built take off its least running time."""
        offers = [saves * is_built for saves, is_built in self._offers["saves", leg.section] if saves > 0]
        if leg.is_running_locked or not offers:
            return total(())
        if leg.section not in self._savings:
            self._savings[leg.section] = offers[0] if len(offers) == 1 else self._model.maximum(offers)
        return self._savings[leg.section]


def _levels(today: int, offers: _Offers) -> Iterator[Level]:
    """More is more generous."""
    for value in sorted({today, *(value for value, _ in offers if value > today)}):
        yield value, _above(offers, value)


def _above(offers: _Offers, least: int) -> list[Boolean]:
    return [is_built for value, is_built in offers if value > least]
