"""The reason for a conflict, with its arithmetic. If none of three arguments applies, it is just stated."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import isqrt

from encoding.junction.formula.rules import closed
from optimizer.rule import Rule
from railway.clock import format_time
from railway.junction.instance import Junction, Passage, Path, Train
from railway.words import counted, listed, some_of

_MOST_NAMED = 4
_MOST_CASES = 3
_MOST_PATHS_TO_COMPARE = 300
_MOST_STEPS_TO_COUNT = 300_000
_LONGEST_NAME = 32


def reason(junction: Junction, conflict: Sequence[Rule]) -> str:
    """`conflict` holds rules that cannot hold together."""
    trains = sorted(
        (junction.by_name[str(r["train"])] for r in conflict if r.kind == "train"), key=lambda t: t.time
    )
    clash = _Clash(junction, trains, [str(rule["section"]) for rule in conflict if rule.kind == "capacity"])
    closures = [closure for closure in junction.closures if closed(closure) in conflict]
    if closures:
        works = some_of([f"{_short(closure.section)} {closure.span}" for closure in closures], _MOST_CASES)
        if len(trains) == 1 and not clash.sections:
            return f"{_short(trains[0].name)} cannot run: every path that it has meets a closure ({works})."
        return f"{clash.statement()[:-1]} or meets a closure ({works})."
    return clash.closure() or clash.case_split() or clash.overload() or clash.statement()


@dataclass
class _Clash:
    junction: Junction
    trains: list[Train]
    sections: list[str]

    def __post_init__(self) -> None:
        """Each train's paths, with their passages over the sections of the conflict."""
        wanted = set(self.sections)
        self.paths = {
            train.name: {
                path: [passage for passage in self.junction.passages(path) if passage.section in wanted]
                for path in (Path(train.name, *way) for way in product(train.routes, train.shifts))
            }
            for train in self.trains
        }
        self.size = sum(map(len, self.paths.values()))

    def closure(self) -> str | None:
        closed = [section for section in self.sections if not self.junction.capacity(section)]
        for name, paths in self.paths.items():
            if all(any(passage.section in closed for passage in passages) for passages in paths.values()):
                barred = _sections(closed, "or")
                return f"{_short(name)} cannot run: every route that it has needs the closed {barred}."
        return None

    def case_split(self) -> str | None:
        """One train meets another on each of its routes, whichever paths the two take."""
        if self.size > _MOST_PATHS_TO_COMPARE:
            return None
        for train in (train for train in self.trains if len(train.routes) <= _MOST_CASES):
            cases = [self._meeting(train, route) for route in train.routes]
            if all(cases):
                routes = (
                    f"on {_short(route)} {case}" for route, case in zip(train.routes, cases, strict=True)
                )
                return f"{_short(train.name)} has no free path: {'; '.join(routes)}."
        return None

    def _meeting(self, train: Train, route: str) -> str | None:
        mine = [passages for path, passages in self.paths[train.name].items() if path.route == route]
        for other in (other for other in self.trains if other is not train):
            worst = [self._longest_overlap(*pair) for pair in product(mine, self.paths[other.name].values())]
            if (least := min(seconds for seconds, _ in worst)) > 0:
                places = list(dict.fromkeys(section for _, section in worst))
                where = _sections(places, "or") if len(places) <= 2 else f"one of {len(places)} sections"
                at_least = "at least " if len({seconds for seconds, _ in worst}) > 1 else ""
                return f"it shares {where} with {_short(other.name)} for {at_least}{least:,} s"
        return None

    def _longest_overlap(self, mine: Sequence[Passage], theirs: Sequence[Passage]) -> tuple[int, str]:
        overlaps = (
            (min(a.leave, b.leave) - max(a.enter, b.enter), a.section)
            for a, b in product(mine, theirs)
            if a.section == b.section and self.junction.capacity(a.section) == 1
        )
        return max(overlaps, default=(0, ""))

    def overload(self) -> str | None:
        """Energetic reasoning: in some span of time, the trains need more of a section than it has."""
        for section in self.sections:
            held = [
                [
                    [passage for passage in passages if passage.section == section]
                    for passages in paths.values()
                ]
                for paths in self.paths.values()
            ]
            held = [paths for paths in held if all(paths)]
            tracks = self.junction.capacity(section)
            for start, end in self._spans(held):
                needs = [need for paths in held if (need := min(_within(path, start, end) for path in paths))]
                if sum(needs) > tracks * (end - start):
                    each = f"{len(needs)} × {needs[0]:,} s = " if len(set(needs)) == 1 else ""
                    room = f"{counted(tracks, 'track')} × {end - start:,} s = " if tracks > 1 else ""
                    return (
                        f"Section {_short(section)} is overloaded from {format_time(start)} to "
                        f"{format_time(end)}. Whichever paths they take, {counted(len(needs), 'train')} "
                        f"need it for {each}{sum(needs):,} s in that time, and it has "
                        f"{room}{tracks * (end - start):,} s."
                    )
        return None

    def _spans(self, held: list[list[list[Passage]]]) -> list[tuple[int, int]]:
        """Between the trains' earliest and latest times, the longest first, as many as are cheap to count."""
        times: dict[str, set[int]] = defaultdict(set)
        for paths, side in product(held, ("enter", "leave")):
            moments = [getattr(passage, side) for path in paths for passage in path]
            times[side] |= {min(moments), max(moments)}
        most = 1 + isqrt(_MOST_STEPS_TO_COUNT // (self.size * len(self.sections)))
        starts, ends = sorted(times["enter"])[:most], sorted(times["leave"])[-most:]
        spans = [(start, end) for start, end in product(starts, ends) if start < end]
        return sorted(spans, key=lambda span: span[0] - span[1])

    def statement(self) -> str:
        names = some_of([_short(train.name) for train in self.trains], _MOST_NAMED)
        first, last = (format_time(self.trains[end].time) for end in (0, -1))
        when = f"at {first}" if first == last else f"from {first} to {last}"
        return (
            f"{counted(len(self.trains), 'train')} due {when} compete for the "
            f"{_sections(self.sections, 'and')}: {names}. They have {counted(self.size, 'path')} in all, "
            "and every choice of one each overfills a section."
        )


def _within(passages: Sequence[Passage], start: int, end: int) -> int:
    return sum(max(0, min(passage.leave, end) - max(passage.enter, start)) for passage in passages)


def _sections(names: Sequence[str], conjunction: str) -> str:
    more = len(names) - _MOST_NAMED
    shown = [*map(_short, names[:_MOST_NAMED]), f"{more} more"] if more > 1 else map(_short, names)
    return f"section{'s' if len(names) > 1 and conjunction == 'and' else ''} {listed(shown, conjunction)}"


def _short(name: str) -> str:
    """So that the reason stays short whatever the file holds. The conflict has the whole names."""
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
