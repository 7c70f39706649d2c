"""One question put to the solver: an instance, how tracks are counted, and the rules in force."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

from encoding.yard.formula import rules
from encoding.yard.formula.calendar import Calendar
from optimizer.rule import Rule
from railway.yard.instance import Instance, Roster, Task
from railway.yard.options import FormationFrom, Grid, Options


@dataclass(frozen=True)
class Case:
    """With `in_force` None, every rule holds."""

    instance: Instance
    grid: Grid
    formation_from: FormationFrom
    in_force: frozenset[Rule] | None = None
    staffed: bool = False

    @classmethod
    def of(cls, instance: Instance, options: Options) -> "Case":
        grid = options.grid(instance)
        return cls(options.applied_to(instance), grid, options.formation_from, staffed=options.staff)

    def on(self, instance: Instance) -> "Case":
        return replace(self, instance=instance)

    def holds(self, rule: Rule) -> bool:
        return self.in_force is None or rule in self.in_force

    @cached_property
    def rosters_for(self) -> dict[Task, tuple[Roster, ...] | None]:
        """Who can do each task. None if it needs no shift, or a roster free of its hours can do it."""
        return {task: self._rosters_for(task) if self.staffed else None for task in self.instance.tasks}

    def _rosters_for(self, task: Task) -> tuple[Roster, ...] | None:
        able = [roster for roster in self.instance.rosters if task.yard in roster.yards]
        if not all(map(self.holds, [rules.staff(task), *map(rules.hours, able)])):
            return None
        return tuple(roster for roster in able if roster.agents or not self.holds(rules.agents(roster)))

    @cached_property
    def agents(self) -> dict[str, int]:
        """The agents of each roster that some task depends on, where that limit is in force."""
        needed = dict.fromkeys(roster for able in self.rosters_for.values() for roster in able or ())
        return {roster.name: roster.agents for roster in needed if self.holds(rules.agents(roster))}

    @cached_property
    def calendars(self) -> dict[Task, Calendar]:
        return {task: self._calendar(task) for task in self.instance.tasks}

    def _calendar(self, task: Task) -> Calendar:
        closures = [
            closure
            for place in self.instance.places_of(task)
            for closure in place.closures
            if self.holds(rules.closure(place, closure))
        ]
        return Calendar(task, self.grid, tuple(dict.fromkeys(closures)), self.rosters_for[task])

    @property
    def is_ever_open(self) -> bool:
        """Whether closures and shifts leave room, in any week at all, for each task that some train needs."""
        directions = {train.direction for train in self.instance.trains}
        return all(each.exist for task, each in self.calendars.items() if task.direction in directions)

    def manual_before(self, task: Task) -> list[Calendar]:
        """The tasks without a machine that lead up to this one."""
        tasks = self.instance.tasks_of(task.direction)
        return self._up_to_machine(tasks[: tasks.index(task)][::-1])[::-1]

    def manual_after(self, task: Task) -> list[Calendar]:
        tasks = self.instance.tasks_of(task.direction)
        return self._up_to_machine(tasks[tasks.index(task) + 1 :])

    def _up_to_machine(self, tasks: list[Task]) -> list[Calendar]:
        return [self.calendars[task] for task in takewhile(lambda task: not task.machine, tasks)]
