"""A bare instance of the Periodic Event Scheduling Problem (Serafini and Ukovich)."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

Times: TypeAlias = tuple[int, ...]
"""A timetable: the time of each event, by its number from 0."""


class Activity(NamedTuple):
    """From event `tail` to event `head`, numbered from 0. `name` is its id in the file."""

    name: int
    tail: int
    head: int
    lower: int
    upper: int
    weight: int

    @property
    def span(self) -> int:
        return self.upper - self.lower


@dataclass(frozen=True)
class Network:
    """A file's weights may have decimals. Here they are whole, and `weight_scale` times as large."""

    events: int
    period: int
    activities: tuple[Activity, ...] = field(repr=False)
    notes: tuple[str, ...] = ()
    states_period: bool = True
    weight_scale: int = 1

    def weighed(self, cost: int) -> int | float:
        """In the file's own weights."""
        whole, rest = divmod(cost, self.weight_scale)
        return cost / self.weight_scale if rest else whole

    def parameters(self) -> dict[str, Any]:
        return {"period": self.period}
