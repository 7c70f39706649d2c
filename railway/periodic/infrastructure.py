"""What a Netzgrafik does not say: how many tracks a section has, and which lines are one train."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from railway.files import PathLike
from railway.kinds import Kind, expecting
from railway.names import Names
from railway.periodic.lines import LinePlan, Section
from railway.toml import Entry, read_toml, table_entry
from railway.words import listed


def read_infrastructure(source: PathLike | Mapping[str, Any], plan: LinePlan) -> LinePlan:
    """The table is kept among the plan's options, so that a result can be checked without the file."""
    if isinstance(source, Mapping):
        return _with(table_entry(source, "the infrastructure"), plan)
    with expecting(source, Kind.INFRASTRUCTURE):
        return _with(read_toml(source), plan)


def _with(root: Entry, plan: LinePlan) -> LinePlan:
    top = root.fields(optional=["sections", "coupled"])
    stations = Names("station", plan.stations, {said: name for name, said in plan.stations.items()})
    tracks: dict[Section, int] = {}
    for entry in top["sections"].items() if "sections" in top else []:
        fields = entry.fields(["between", "tracks"])
        count = read_tracks(fields["tracks"])
        for section in read_sections(fields["between"], stations):
            if section not in plan.by_section:
                raise fields["between"].error(
                    f"no line runs straight between {listed(sorted(section))}. Name each station on the way."
                )
            if tracks.setdefault(section, count) != count:
                raise entry.error(f"the section between {listed(sorted(section))} stands twice. Keep one.")
    plan = replace(
        plan, tracks={**plan.tracks, **tracks}, options={**plan.options, "infrastructure": root.value}
    )
    return read_coupled(top["coupled"], plan) if "coupled" in top else plan


def read_tracks(entry: Entry) -> int:
    if (tracks := entry.whole()) not in (1, 2, 4):
        raise entry.error(f"a section has 1, 2 or 4 tracks, not {tracks}.")
    return tracks


def read_sections(entry: Entry, stations: Names) -> list[Section]:
    """Those between each two of a list of stations."""
    names = [stations.find(item) for item in entry.items()]
    sections = [frozenset(pair) for pair in pairwise(names)]
    if not sections or any(len(section) < 2 for section in sections):
        raise entry.error("a section lies between two different stations. Name both.")
    return sections


def read_coupled(entry: Entry, plan: LinePlan) -> LinePlan:
    lines = Names("line", (line.name for line in plan.lines))
    for item in entry.items():
        names = {lines.find(name) for name in item.items()}
        if not (pairs := legs_in_common(plan, names)):
            raise item.error("name two lines or more that share a section.")
        plan = replace(plan, coupled=plan.coupled | pairs)
    return plan


def legs_in_common(plan: LinePlan, lines: set[str]) -> frozenset[tuple[int, int]]:
    """Where these lines have the very same minutes today or, if nowhere, on every section that they share."""
    for pairs in (plan.same_minutes(plan.today) if plan.today else (), plan.side_by_side()):
        if found := frozenset((a.number, b.number) for a, b in pairs if {a.line.name, b.line.name} <= lines):
            return found
    return frozenset()


def coupling_entry(groups: Iterable[Iterable[str]]) -> str:
    """As it would stand in a file."""
    return f"coupled = {json.dumps([list(group) for group in groups], ensure_ascii=False)}"
