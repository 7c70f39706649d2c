"""What the user chooses beside the workbook."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import gcd
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar, get_args

from railway.errors import InputError
from railway.files import fold
from railway.words import counted, listed
from railway.yard.clock import DAY
from railway.yard.instance import Instance, Roster, Task, Yard
from railway.yard.limits import MAX_AGENTS, MAX_TRACKS

FormationFrom: TypeAlias = Literal["hump", "forming"]
DateOrder: TypeAlias = Literal["day-first", "month-first"]
_Named = TypeVar("_Named", Yard, Roster)


class Grid(NamedTuple):
    """Tasks start every `step` minutes from midnight. With `slots`, that of a machine does so only at
    multiples of its own duration."""

    step: int
    slots: bool = False

    def of(self, task: Task) -> int:
        return task.duration if self.slots and task.machine else self.step

    def __str__(self) -> str:
        slots = ", and machines at multiples of their durations" * self.slots
        return f"tasks start on a grid of {counted(self.step, 'minute')}{slots}"


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to read the rules.

    `step` is the grid of all task starts in minutes, in place of the operator's `Grid`.
    `formation_from` says from which task a formation track counts as held. `tracks` overrides
    the tracks of yards, by name. With `soft="connection"` wagons may miss their trains.
    With `staff` every task needs a shift, and `agents` overrides the agents of rosters, by name.
    `dates` says how to read a workbook's 3/4/2025.
    """

    step: int | None = None
    formation_from: FormationFrom = "hump"
    tracks: Mapping[str, int] = field(default_factory=dict)
    soft: Literal["connection"] | None = None
    staff: bool = False
    agents: Mapping[str, int] = field(default_factory=dict)
    dates: DateOrder | None = None

    def __post_init__(self) -> None:
        if self.step is not None and (type(self.step) is not int or not 1 <= self.step <= DAY):
            raise InputError(f"step: give whole minutes from 1 to {DAY}, not {self.step}.")
        if self.formation_from not in get_args(FormationFrom):
            raise InputError(f"formation-from: give hump or forming, not {self.formation_from}.")
        if self.soft not in (None, "connection"):
            raise InputError(f"soft: only the rule connection can be soft, not {self.soft}.")
        if self.dates not in (None, *get_args(DateOrder)):
            raise InputError(f"dates: give day-first or month-first, not {self.dates}.")
        if self.soft and self.staff:
            raise InputError("soft: with --staff every connection must hold. Leave out one of the two.")
        for option, counts, most in (
            ("tracks", self.tracks, MAX_TRACKS),
            ("agents", self.agents, MAX_AGENTS),
        ):
            for name, count in counts.items():
                if type(count) is not int or not 0 <= count <= most:
                    raise InputError(f"{option}: give {name} a whole number from 0 to {most}, not {count}.")

    def grid(self, instance: Instance) -> Grid:
        """By default as the operator plans. Slots say nothing more if all machines take equally long."""
        durations = {machine.duration for machine in instance.machines}
        return Grid(self.step) if self.step else Grid(gcd(*durations), slots=len(durations) > 1)

    def applied_to(self, instance: Instance) -> Instance:
        """The instance with these tracks and agents."""
        for name, tracks in self.tracks.items():
            instance = instance.with_tracks(_named(instance.yards, name, "tracks", "yard").name, tracks)
        if self.staff and not instance.rosters:
            raise InputError(instance.staff_error or "staff: the yard has no rosters. Add some.")
        for name, agents in self.agents.items() if self.staff else ():
            roster = _named(instance.rosters, name, "agents", "roster")
            instance = instance.with_roster(replace(roster, agents=agents))
        return instance

    def document(self, instance: Instance) -> dict[str, Any]:
        grid = self.grid(instance)
        return {
            "step": None if grid.slots else grid.step,
            "formation_from": self.formation_from,
            "tracks": dict(self.tracks),
            "soft": self.soft,
            **({"staff": True, "agents": dict(self.agents)} if self.staff else {}),
            **({"dates": self.dates} if self.dates else {}),
        }


def _named(choices: Sequence[_Named], name: str, option: str, noun: str) -> _Named:
    for choice in choices:
        if fold(choice.name) == fold(name):
            return choice
    raise InputError(
        f"{option}: there is no {noun} {name}. Choose {listed((c.name for c in choices), 'or')}."
    )
