"""Which lines share their train sets."""

from dataclasses import replace

from railway.periodic.lines import Line, LinePlan, Link


def with_opposite_lines_paired(plan: LinePlan) -> LinePlan:
    """Two one-way lines turn into each other if each ends where the other starts, and they are alike.

    Lines are paired in the order of the file.
    """
    waiting: dict[object, list[Link]] = {}
    onward: dict[Link, int] = {}
    for turn in filter(lambda link: _has_no_way_back(plan, link), plan.links):
        first, last = plan.legs[turn.departing], plan.legs[turn.arriving]
        kind = first.line.interval, first.line.hours, first.line.category
        if opposite := waiting.get((kind, last.destination, first.origin)):
            other = opposite.pop(0)
            onward |= {turn: other.departing, other: turn.departing}
        else:
            waiting.setdefault((kind, first.origin, last.destination), []).append(turn)
    return replace(plan, links=tuple(k._replace(departing=onward.get(k, k.departing)) for k in plan.links))


def circuits(plan: LinePlan) -> dict[Line, Line]:
    """For each line, the first of those whose sets it uses."""
    first = {line: line for line in plan.lines}
    for link in plan.links:
        if link.kind == "turnaround" and link.departing < link.arriving:
            first[plan.legs[link.arriving].line] = plan.legs[link.departing].line
    return first


def without_way_back(plan: LinePlan) -> list[Line]:
    """The one-way lines that have no opposite line."""
    return [plan.legs[link.arriving].line for link in plan.links if _has_no_way_back(plan, link)]


def _has_no_way_back(plan: LinePlan, link: Link) -> bool:
    return (
        link.kind == "turnaround" and plan.legs[link.arriving].destination != plan.legs[link.departing].origin
    )
