"""What the rules of a conflict ask of each band, by counting."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from optimizer import Rule
from railway.rotation.instance import Band, Instance, Mission, UnitType

_FIELDS = {"frequency": ("least", "most"), "seats": ("seats",), "gap": ("gap",)}


def band_of(instance: Instance, rule: Rule) -> tuple[Mission, Band]:
    mission = instance.missions[str(rule["mission"])]
    return mission, next(band for band in mission.bands if str(band) == f"{rule['from']} to {rule['to']}")


@dataclass(frozen=True)
class Demand:
    """A band with only those of its rules that are in the conflict."""

    mission: Mission
    band: Band
    unit_types: tuple[UnitType, ...]

    @cached_property
    def departures(self) -> list[int]:
        return [time for time in self.mission.departures if self.band.start <= time < self.band.end]

    @property
    def most_trains(self) -> int:
        return min(len(self.departures), len(self.departures) if self.band.most is None else self.band.most)

    @property
    def largest_train(self) -> int:
        """In seats."""
        return max(unit_type.seats * (1 + unit_type.couples) for unit_type in self.unit_types)

    @property
    def least_trains(self) -> int:
        return max(
            self.band.least, self.band.trains_for_the_gap, -(-self.band.seats // max(1, self.largest_train))
        )

    @property
    def least_units(self) -> int:
        """Over all its trains."""
        return max(self.least_trains, -(-self.band.seats // max(1, *(t.seats for t in self.unit_types))))


def demands(instance: Instance, conflict: Sequence[Rule]) -> list[Demand]:
    """By time of day."""
    found: dict[tuple[int, int, str], Demand] = {}
    for rule in conflict:
        if rule.kind in _FIELDS:
            mission, whole = band_of(instance, rule)
            key = whole.start, whole.end, mission.name
            band = found[key].band if key in found else Band(whole.start, whole.end)
            band = replace(band, **{field: getattr(whole, field) for field in _FIELDS[rule.kind]})
            found[key] = Demand(
                mission, band, tuple(instance.unit_types[name] for name in mission.unit_types)
            )
    return [found[key] for key in sorted(found)]
