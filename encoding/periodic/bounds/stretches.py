"""A bound on cost by decomposition: each stretch of the network is solved alone, and their costs add up.

A stretch pays for its own projects and has all others for nothing, so no project counts twice.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from encoding.periodic.formula.lines import LineModel
from optimizer import SECOND, Limits, Refuter, for_effort
from railway.periodic.lines import Leg, LinePlan, Project, Section
from railway.periodic.projects import with_built

_FIRST_LENGTH = 6
_GROWTH = 1.4
_EFFORT_A_SECTION = SECOND // 100


def applies(plan: LinePlan) -> bool:
    """Whether two trains of lines with hours meet depends on where their runs start."""
    return len(plan.by_section) > _FIRST_LENGTH and not any(line.hours.spans for line in plan.lines)


def bound_by_stretches(plan: LinePlan, board: Refuter) -> None:
    """Ever longer stretches, with ever more patience."""
    length = _FIRST_LENGTH
    while length < len(plan.by_section):
        bound = plan.cost
        for part in parts(plan, length):
            lines = LineModel(part, Limits(math.inf).start(), choosing=True)
            effort = _EFFORT_A_SECTION * len(part.by_section) * length // _FIRST_LENGTH
            if (least := lines.model.bound(lines.works.cost, for_effort(effort))) is None:
                board.refute_rest("one stretch alone")
                return
            bound += least
            board.refute_below(bound, "the costs of stretches, added up")
        length = int(length * _GROWTH)


def parts(plan: LinePlan, length: int) -> Iterator[LinePlan]:
    """Each is a relaxation of the plan, with the projects that it pays for."""
    left = plan.open_projects
    for stretch in _stretches(plan, length):
        legs = [leg for leg in plan.legs if leg.section in stretch]
        outside = {station for section in plan.by_section.keys() - stretch for station in section}
        inner = {station for section in stretch for station in section} - outside
        own = [project for project in left if _lies_in(project, stretch, inner)]
        left = [project for project in left if project not in own]
        free = with_built(plan, (project.name for project in plan.projects if project not in own))
        yield replace(_only(free, [free.legs[leg.number] for leg in legs]), projects=tuple(own))


def _stretches(plan: LinePlan, length: int) -> Iterator[set[Section]]:
    """Sections stand in the order in which the lines take them."""
    stretch: set[Section] = set()
    for section in plan.by_section:
        if stretch and (len(stretch) == length or not any(section & other for other in stretch)):
            yield stretch
            stretch = set()
        stretch.add(section)
    yield stretch


def _lies_in(project: Project, stretch: set[Section], inner: set[str]) -> bool:
    return any(w.section in stretch for w in project.sections) or any(
        w.name in inner for w in project.stations
    )


def _only(plan: LinePlan, legs: list[Leg]) -> LinePlan:
    """The rules of tracks and stations for these legs, and none that could tie them to the clock."""
    new = {leg.number: number for number, leg in enumerate(legs)}
    turns = (k for k in plan.links if k.kind != "connection" and k.arriving in new and k.departing in new)
    return LinePlan(
        plan.ticks,
        plan.stations,
        tuple(
            replace(leg, number=new[leg.number], dwell=leg.dwell if leg.number - 1 in new else None)
            for leg in legs
        ),
        plan.tracks,
        frozenset((new[one], new[other]) for one, other in plan.coupled if one in new),
        plan.station_tracks,
        plan.platforms_only,
        plan.no_overtaking,
        saved=plan.saved,
        links=tuple(k._replace(arriving=new[k.arriving], departing=new[k.departing]) for k in turns),
    )
