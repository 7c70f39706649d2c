"""The result of `explain`: the trains and sections that clash, and what mends it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from optimizer.outcome import Status
from railway.clock import format_time
from railway.junction.instance import Junction, Path
from railway.words import counted, listed
from reports.explanation import Explanation, NamedRule, Repair
from reports.junction.tabular import PROBLEM


@dataclass(frozen=True, kw_only=True)
class JunctionExplanation(Explanation):
    formats: ClassVar[tuple[str, ...]] = (".json", ".html")

    problem: str = PROBLEM
    junction: Junction | None = field(default=None, repr=False)

    def headline(self) -> str:
        if self.junction and self.status is Status.FEASIBLE:
            return "every train of the timetable can be routed, so there is nothing to explain."
        return super().headline()

    def _render(self, suffix: str) -> bytes:
        from reports.junction import figures
        from reports.page import explanation_sections, render

        trains, sections = _named(self.conflict, "train"), _named(self.conflict, "section")
        pictures = figures.clash(self.junction, trains, sections) if self.junction else []
        return render(self, explanation_sections(self, pictures))


def _named(conflict: Sequence[NamedRule], key: str) -> list[str]:
    return [str(subject[key]) for rule in conflict if key in (subject := rule.document())]


def summary_of(conflict: Sequence[NamedRule]) -> tuple[str, ...]:
    if not conflict:
        return ()
    trains, sections = _named(conflict, "train"), _named(conflict, "section")
    cannot = {1: "cannot", 2: "cannot both"}.get(len(trains), "cannot all")
    clash = f"{listed(trains)} {cannot} pass the section{'s' * (len(sections) > 1)} {listed(sections)}."
    return (clash, *(rule.text for rule in sorted(conflict, key=lambda rule: rule.kind != "train")))


def shift_repair(junction: Junction, paths: Sequence[Path], least: bool) -> Repair:
    """`paths` serve every train, some with a shift that the junction does not allow yet."""
    shifted = [path for path in paths if path.shift not in junction.by_name[path.train].shifts]
    moves = listed(
        f"{path.train} by {path.shift:,} s (to {format_time(junction.start(path))}, on {path.route})"
        for path in sorted(shifted, key=junction.start)
    )
    proof = " No smaller shift of any one train does." if least else ""
    change = {"shifts": {path.train: path.shift for path in shifted}, "least": least}
    return Repair(f"Shift {moves}.{proof}", change | {"paths": [path._asdict() for path in paths]})


def leaving_out_repair(junction: Junction, paths: Sequence[Path], bound: int) -> Repair:
    routed = {path.train for path in paths}
    names = [train.name for train in junction.trains if train.name not in routed]
    proof = "the most that can be routed" if len(paths) == bound else f"and at most {bound:,} can be routed"
    text = f"Leave out {listed(names)}. That keeps {counted(len(paths), 'train')}, {proof}."
    return Repair(text, {"leave_out": names, "paths": [path._asdict() for path in paths]})
