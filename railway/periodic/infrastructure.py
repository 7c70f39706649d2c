"""What a Netzgrafik does not say: its tracks, which lines are one train, its services and projects."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from railway.files import PathLike
from railway.kinds import Kind, expecting
from railway.names import Names
from railway.periodic.lines import LinePlan, Section
from railway.periodic.toml_minutes import Minutes
from railway.periodic.toml_sections import read_sections, read_tracks
from railway.periodic.toml_works import WORKS, with_works
from railway.toml import Entry, read_toml, table_entry
from railway.words import listed

_KEYS = ("sections", "coupled", "stations", *WORKS)


def read_infrastructure(source: PathLike | Mapping[str, Any]) -> Entry:
    if isinstance(source, Mapping):
        return table_entry(source, "the infrastructure")
    with expecting(source, Kind.INFRASTRUCTURE):
        root = read_toml(source)
        root.fields(optional=_KEYS)
    return root


def with_infrastructure(plan: LinePlan, root: Entry) -> LinePlan:
    """The table is kept among the plan's options, so that a result can be checked without the file."""
    top = root.fields(optional=_KEYS)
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
    plan = read_coupled(top["coupled"], plan) if "coupled" in top else plan
    return with_works(plan, top, stations, Minutes(plan.ticks))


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
