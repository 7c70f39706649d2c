"""What the user chooses beside the workbook."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import gcd
from typing import Any, Literal, TypeAlias, get_args

from railway.errors import InputError
from railway.files import fold
from railway.words import listed
from railway.yard.clock import DAY
from railway.yard.instance import Instance
from railway.yard.limits import MAX_TRACKS

FormationFrom: TypeAlias = Literal["hump", "forming"]


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to read the rules.

    `step` is the grid of task starts in minutes; by default the greatest common divisor of the machines'
    durations. `formation_from` says from which task a formation track counts as held. `tracks` overrides
    the tracks of yards, by name. With `soft="connection"` wagons may miss their trains.
    """

    step: int | None = None
    formation_from: FormationFrom = "hump"
    tracks: Mapping[str, int] = field(default_factory=dict)
    soft: Literal["connection"] | None = None

    def __post_init__(self) -> None:
        if self.step is not None and (type(self.step) is not int or not 1 <= self.step <= DAY):
            raise InputError(f"step: give whole minutes from 1 to {DAY}, not {self.step}.")
        if self.formation_from not in get_args(FormationFrom):
            raise InputError(f"formation-from: give hump or forming, not {self.formation_from}.")
        if self.soft not in (None, "connection"):
            raise InputError(f"soft: only the rule connection can be soft, not {self.soft}.")
        for name, tracks in self.tracks.items():
            if type(tracks) is not int or not 0 <= tracks <= MAX_TRACKS:
                raise InputError(f"tracks: give {name} a whole number from 0 to {MAX_TRACKS}, not {tracks}.")

    def grid(self, instance: Instance) -> int:
        return self.step or gcd(*(machine.duration for machine in instance.machines))

    def applied_to(self, instance: Instance) -> Instance:
        """The instance with these tracks."""
        names = {fold(yard.name): yard.name for yard in instance.yards}
        for name, tracks in self.tracks.items():
            if fold(name) not in names:
                raise InputError(f"tracks: there is no yard {name}. Choose {listed(names.values(), 'or')}.")
            instance = instance.with_tracks(names[fold(name)], tracks)
        return instance

    def document(self, instance: Instance) -> dict[str, Any]:
        return {
            "step": self.grid(instance),
            "formation_from": self.formation_from,
            "tracks": dict(self.tracks),
            "soft": self.soft,
        }
