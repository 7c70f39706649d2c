"""The result of `explain`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from railway.rotation.instance import Instance
from railway.words import counted
from reports.explanation import Explanation, NamedRule

_ORDER = ("frequency", "seats", "headway", "turnaround", "coupling", "cyclic", "fleet")


@dataclass(frozen=True, kw_only=True)
class RotationExplanation(Explanation):
    formats: ClassVar[tuple[str, ...]] = (".json", ".html")

    def _render(self, suffix: str) -> bytes:
        from reports.page import explanation_sections, render

        return render(self, explanation_sections(self))


def summary(instance: Instance, conflict: Sequence[NamedRule]) -> tuple[str, ...]:
    """The demands first, then what stands in their way. For a feed, the stations that do not balance too."""
    sentences = [rule.text for rule in sorted(conflict, key=lambda rule: _ORDER.index(rule.kind))]
    return (*sentences, *(_imbalances(instance) if instance.is_published else ()))


def _imbalances(instance: Instance) -> list[str]:
    sentences = []
    for station in instance.stations:
        arrive = sum(mission.destination == station for mission in instance.missions.values())
        leave = sum(mission.origin == station for mission in instance.missions.values())
        if arrive != leave:
            change = f"{'gains' if arrive > leave else 'loses'} {counted(abs(arrive - leave), 'unit')}"
            trips = f"it is the end of {counted(arrive, 'trip')} and the start of {leave}"
            sentences.append(f"{station} {change} a day: {trips}.")
    return sentences
