"""The result of `check`."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

from railway.periodic.infrastructure import coupling_entry
from railway.periodic.lines import Leg, LinePlan
from railway.periodic.network import Network, Times
from railway.violation import Violation
from railway.words import counted, listed
from reports.check import CheckResult
from reports.periodic import premises, projects
from reports.terminal import bullets, paragraphs

_MOST_GROUPS = 10
_MOST_EXAMPLES = 12


@dataclass(frozen=True)
class SameMinutes:
    """Lines that have the very same minutes on some sections, and so may be one train."""

    lines: tuple[str, ...]
    sections: tuple[tuple[str, str], ...]

    @property
    def text(self) -> str:
        (origin, destination), *more = self.sections
        where = f"between {origin} and {destination}" + (
            f", and on {counted(len(more), 'more section')}" if more else ""
        )
        return f"{listed(self.lines)} {where}."

    def document(self) -> dict[str, Any]:
        sections = [list(section) for section in self.sections]
        return {"lines": list(self.lines), "sections": sections, "entry": coupling_entry([self.lines])}


@dataclass(frozen=True, kw_only=True)
class PeriodicCheck(CheckResult):
    """The rules that a timetable breaks, and the lines that have the very same minutes."""

    formats: ClassVar[tuple[str, ...]] = (".json", ".html")

    instance: LinePlan | Network = field(repr=False)
    times: Times = field(repr=False)

    @cached_property
    def same_minutes(self) -> list[SameMinutes]:
        """The groups that break the headway."""
        clashing = {tuple(v.subject.values()) for v in self.violations if v.rule == "headway"}
        trains: dict[Leg, list[Leg]] = {}
        for one, other in self._alike:
            if _subject(one, other) in clashing and not any(one in legs[1:] for legs in trains.values()):
                trains.setdefault(one, [one]).append(other)
        groups: dict[tuple[str, ...], dict[object, tuple[str, str]]] = {}
        for leg, legs in trains.items():
            sections = groups.setdefault(tuple(dict.fromkeys(each.line.name for each in legs)), {})
            sections.setdefault(leg.section, (leg.origin, leg.destination))
        return [SameMinutes(lines, tuple(sections.values())) for lines, sections in groups.items()]

    @cached_property
    def _alike(self) -> list[tuple[Leg, Leg]]:
        return (
            list(self.instance.same_minutes(self.times))
            if self.times and isinstance(self.instance, LinePlan)
            else []
        )

    def headline(self) -> str:
        if self._is_about_the_certificate():
            return super().headline()
        if not self.violations:
            return f"the timetable keeps every rule.{premises.locks_counted(self.instance, self.times)}"
        pairs = {
            frozenset((v.subject["line"], v.subject["other"])) for v in self.violations if _is_on_track(v)
        }
        between = f"; trains clash for {counted(len(pairs), 'pair')} of lines" if pairs else ""
        hint = (
            " `railsat periodic repair` finds the nearest that keeps them."
            if isinstance(self.instance, LinePlan)
            else ""
        )
        return f"the timetable breaks {counted(len(self.violations), 'rule')}{between}.{hint}"

    def _body(self) -> str:
        if not self.times:
            return super()._body()
        return paragraphs(
            self._groups(None), super()._body(), premises.locks_listed(self.instance, self.times)
        )

    def _summary(self, width: int) -> str:
        """One example for each pair of lines, and none for those that are told as a group."""
        told = {_subject(one, other) for one, other in self._alike}
        others = [v for v in self.violations if v.rule != "headway" or tuple(v.subject.values()) not in told]
        counts = Counter(map(_concerns, others))
        examples = {_concerns(violation): violation.text for violation in reversed(others)}
        lines = (
            examples[key] + (f" ({count - 1} more like it)" if count > 1 else "")
            for key, count in counts.most_common()
        )
        kinds = listed(
            f"{rule} {counted(n, 'time')}" for rule, n in Counter(v.rule for v in self.violations).items()
        )
        return paragraphs(
            self._groups(_MOST_GROUPS),
            bullets(f"Broken: {kinds}. The worst:", lines, most=_MOST_EXAMPLES)
            or (f"Broken: {kinds}." if kinds else ""),
            premises.locks_listed(self.instance, self.times, _MOST_EXAMPLES),
        )

    def _groups(self, most: int | None) -> str:
        if not self.same_minutes:
            return ""
        groups = bullets(
            "These lines have the very same minutes:", (group.text for group in self.same_minutes), most=most
        )
        return f"{groups}\nIf they run as one train, say so in a file for --infrastructure:\n{self._entry}"

    @property
    def _entry(self) -> str:
        """A line for each group, so that no wrapping cuts a name in two."""
        return coupling_entry(group.lines for group in self.same_minutes).replace("], [", "],\n  [")

    def _details(self) -> dict[str, Any]:
        if not self.times:
            return super()._details()
        groups = [group.document() for group in self.same_minutes]
        locks = premises.locks_documented(self.instance, self.times)
        if isinstance(self.instance, LinePlan):
            locks |= projects.stations_documented(self.instance, self.times)
        return super()._details() | locks | ({"same_minutes": groups} if groups else {})

    def _render(self, suffix: str) -> bytes:
        from reports.page import Bullets, Section, Table, render
        from reports.periodic.page import timetable_sections

        entry = [f"If they run as one train, say so in a file for --infrastructure: {self._entry}"]
        sections = [
            Section(
                "Broken rules",
                [Table(["Rule", "What is wrong"], [(v.rule, v.text) for v in self.violations])],
            ),
            Section(
                "The very same minutes",
                [Bullets([g.text for g in self.same_minutes]), *entry] if self.same_minutes else [],
            ),
        ]
        drawn = timetable_sections(self.instance, self.times) if self.times else []
        return render(self, [*sections, *drawn], "Clock-face timetable")


def _subject(one: Leg, other: Leg) -> tuple[str, ...]:
    return one.line.name, other.line.name, one.origin, one.destination


def _is_on_track(violation: Violation) -> bool:
    return violation.rule in ("headway", "single-track")


def _concerns(violation: Violation) -> tuple[object, ...]:
    return violation.rule, *(violation.subject.get(key) for key in ("line", "other", "activity", "entry"))
