"""The result of `explain`: the trains and sections that clash, and the repairs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from optimizer.outcome import Status
from railway.clock import format_time
from railway.junction.instance import Junction, Path
from railway.words import counted, some_of
from reports.explanation import Explanation, NamedRule, Repair
from reports.junction.tabular import BEFORE_THE_SEARCH, PROBLEM, SMALLER_JUNCTION

_LONGEST_SUMMARY = 690
_MOST_NAMED = 6


@dataclass(frozen=True, kw_only=True)
class JunctionExplanation(Explanation):
    """If the result is `unknown`, `routed` is the most timetable trains that a plan was found for."""

    formats: ClassVar[tuple[str, ...]] = (".json", ".html")

    problem: str = PROBLEM
    junction: Junction | None = field(default=None, repr=False)
    routed: int | None = None

    def headline(self) -> str:
        if self.junction and self.status is Status.FEASIBLE:
            return "every train of the timetable can be routed, so there is nothing to explain."
        return super().headline()

    def _known(self) -> Sequence[str]:
        if self.junction is None or self.routed is None:
            return [BEFORE_THE_SEARCH]
        return [f"A plan routes {self.routed:,} of the {len(self.junction.trains):,} timetable trains."]

    def _next_steps(self) -> Sequence[str]:
        return [*super()._next_steps(), SMALLER_JUNCTION]

    def _render(self, suffix: str) -> bytes:
        from reports.junction import figures
        from reports.page import explanation_sections, render

        trains, sections = _named(self.conflict, "train"), _named(self.conflict, "section")
        pictures = figures.clash(self.junction, trains, sections) if self.junction else []
        return render(self, explanation_sections(self, pictures))


def _named(conflict: Sequence[NamedRule], key: str) -> list[str]:
    return [str(subject[key]) for rule in conflict if key in (subject := rule.document())]


def summary_of(reason: str, conflict: Sequence[NamedRule]) -> tuple[str, ...]:
    """The reason, and the rules too if they are few."""
    whole = (reason, *(rule.text for rule in sorted(conflict, key=lambda rule: rule.kind != "train")))
    return whole if len(" ".join(whole)) <= _LONGEST_SUMMARY else (reason,)


def shift_repair(junction: Junction, paths: Sequence[Path], least: bool) -> Repair:
    """`paths` serve every train, some with a shift that the junction does not allow yet."""
    shifted = [path for path in paths if path.shift not in junction.by_name[path.train].shifts]
    moves = [
        f"{path.train} by {path.shift:,} s (to {format_time(junction.start(path))}, on {path.route})"
        for path in sorted(shifted, key=junction.start)
    ]
    longest = max((path.shift for path in shifted), default=0)
    many = f"{len(moves):,} trains, by at most {longest:,} s: " if len(moves) > _MOST_NAMED else ""
    proof = " No smaller shift of any one train does." if least else ""
    change = {"shifts": {path.train: path.shift for path in shifted}, "least": least}
    return Repair(
        f"Shift {many}{some_of(moves, _MOST_NAMED)}.{proof}",
        change | {"paths": [path._asdict() for path in paths]},
    )


def tracks_repair(
    junction: Junction, section: str, tracks: int, least: bool, paths: Sequence[Path]
) -> Repair:
    before = junction.capacity(section)
    text = f"Let section {section} hold {counted(tracks, 'train')} at a time, in place of {before}."
    proof = " Fewer will not do." if least and tracks > before + 1 else ""
    change = {"capacity": {"section": section, "tracks": tracks}, "least": least}
    return Repair(text + proof, change | {"paths": [path._asdict() for path in paths]})


def leaving_out_repair(junction: Junction, paths: Sequence[Path], bound: int) -> Repair:
    routed = {path.train for path in paths}
    names = [train.name for train in junction.trains if train.name not in routed]
    proof = "the most that can be routed" if len(paths) == bound else f"and at most {bound:,} can be routed"
    text = f"Leave out {some_of(names, _MOST_NAMED)}. That keeps {counted(len(paths), 'train')}, {proof}."
    return Repair(text, {"leave_out": names, "paths": [path._asdict() for path in paths]})
