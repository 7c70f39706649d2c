"""Why each project of a scheme is built, in a planner's words."""

from collections.abc import Iterator, Mapping, Sequence

from encoding.periodic.bounds.blocks import overlong_blocks
from encoding.periodic.bounds.capacity import overfull_track
from encoding.periodic.explanation.reasons import overfull, too_long_a_block
from encoding.periodic.formula.lines import Scheme
from optimizer import Budget
from railway.periodic.checker import violations
from railway.periodic.lines import LinePlan, Project
from railway.periodic.projects import with_built
from railway.periodic.wording import Wording
from railway.violation import Violation
from railway.words import listed, some_of

_MOST_NAMED = 3
_MOST_WORTH_NAMING = 12
_OF_SECTIONS = ("headway", "single-track", "running-time")
_OF_STATIONS = ("station-tracks", "overtaking")


def reasons(
    plan: LinePlan, scheme: Scheme, alternatives: Mapping[str, Sequence[str]], budget: Budget
) -> Iterator[tuple[str, str]]:
    """Arithmetic that rules out any timetable without it; else what needs it, or what it is used for."""
    projects = [project for project in plan.projects if project.name in scheme.built]
    broken = violations(plan, scheme.times)
    for project in projects:
        dependants = [f"'{other.name}'" for other in projects if project.name in other.needs]
        rest = [name for name in scheme.built if name != project.name]
        if budget.remaining and (arithmetic := _arithmetic(with_built(plan, rest))):
            yield project.name, f"Without it, {arithmetic[0].lower()}{arithmetic[1:]}"
        elif dependants:
            yield project.name, f"It is needed for {listed(dependants)}."
        else:
            uses = (violation.text for violation in broken if _mends(project, violation))
            use = next((f"Without it, this timetable fails: {text}" for text in uses), "")
            yield (
                project.name,
                f"{use} {_instead(alternatives.get(project.name))}".strip() or "It is not used.",
            )


def _arithmetic(plan: LinePlan) -> str:
    if blocks := overlong_blocks(plan):
        return too_long_a_block(Wording(plan), blocks[0])
    return overfull(Wording(plan), legs) if (legs := overfull_track(plan)) else ""


def _mends(project: Project, violation: Violation) -> bool:
    subject = violation.subject
    if violation.rule in _OF_STATIONS:
        return any(work.name == subject["station"] for work in project.stations)
    return violation.rule in _OF_SECTIONS and any(
        work.section == {subject["from"], subject["to"]}
        and (violation.rule != "running-time" or work.saves)
        and (violation.rule == "running-time" or work.tracks or work.headway is not None)
        for work in project.sections
    )


def _instead(alternatives: Sequence[str] | None) -> str:
    if alternatives is None:
        return ""
    if not alternatives:
        return "No timetable does without it, whatever else is built."
    if len(alternatives) > _MOST_WORTH_NAMING:
        return "No other timetable does without it, unless more is built."
    names = [f"'{name}'" for name in alternatives]
    which = listed(names, "or") if len(names) <= _MOST_NAMED else f"one of {some_of(names, _MOST_NAMED)}"
    return f"Any timetable without it needs {which}."
