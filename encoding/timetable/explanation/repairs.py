"""The single changes that might give an infeasible map a timetable."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from encoding.timetable.question import LeastMinutes, Question
from optimizer import Rule
from railway.timetable.network import Network
from railway.timetable.parameters import MAX_CHANGES, MAX_TRAINS, Parameters


@dataclass(frozen=True)
class Longer(LeastMinutes):
    """The least value above the present one."""

    @property
    def values(self) -> range:
        return range(self.value_of(self.base) + 1, super().values.stop)


@dataclass(frozen=True)
class Change:
    """A timetable for any of the `questions` proves a repair. The smallest change comes first."""

    name: str
    questions: Sequence[Question]
    station: int | None = None


def changes(network: Network, asked: Parameters, conflict: Sequence[Rule]) -> Iterator[Change]:
    """A change that touches no rule of the conflict leaves the conflict, and is not tried."""
    kinds = {rule.kind for rule in conflict}
    if not conflict or kinds & {"service", "sliding-window"}:
        yield from _easier_service(network, asked)
    if asked.time_wait > 1 and (not conflict or "dwell" in kinds):
        waits = range(asked.time_wait - 1, 0, -1)
        yield Change("a shorter wait", [Question(network, replace(asked, time_wait=wait)) for wait in waits])
    yield from _other_fleets(network, asked)
    for number in sorted(int(rule["station"]) for rule in conflict if rule.kind == "capacity"):
        wider = network.with_capacity(number, network.station(number).capacity + 1)
        yield Change(f"a platform more in {network.label(number)}", [Question(wider, asked)], number)


def _easier_service(network: Network, asked: Parameters) -> Iterator[Change]:
    if not asked.open_end and (open_ended := replace(asked, open_end=True)).has_a_window:
        yield Change(
            "dropping the windows that the horizon's end cuts short", [Question(network, open_ended)]
        )
    yield Change("a longer duration", [Longer(network, asked, "travel_duration")])
    yield Change("a longer window", [Longer(network, asked, "time_window")])
    if asked.changes < MAX_CHANGES:
        yield Change("a change of train more", [Question(network, replace(asked, changes=asked.changes + 1))])


def _other_fleets(network: Network, asked: Parameters) -> Iterator[Change]:
    steps = [
        ("a fast train for a slow one", -1, 1),
        ("a slow train more", 1, 0),
        ("a fast train more", 0, 1),
        ("a slow train fewer", -1, 0),
        ("a fast train fewer", 0, -1),
    ]
    for name, more_slow, more_fast in steps:
        slow, fast = asked.slow + more_slow, asked.fast + more_fast
        if min(slow, fast) >= 0 and 0 < slow + fast <= MAX_TRAINS:
            yield Change(name, [Question(network, replace(asked, slow=slow, fast=fast))])
