"""A line plan with some of its projects built. Of all values for one thing, the most generous holds."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from railway.errors import InputError
from railway.periodic.lines import Leg, LinePlan, Project, Span
from railway.toml import suggestion


def with_built(plan: LinePlan, names: Iterable[str]) -> LinePlan:
    """Whether or not they have all that they need."""
    built = {*plan.built, *names}
    projects = [project for project in plan.projects if project.name in built]
    if len(projects) == len(plan.built):
        return plan
    limits, in_order = dict(plan.station_tracks), set(plan.no_overtaking)
    for name, count, overtaking in (work for project in projects for work in project.stations):
        if name in limits and count:
            limits[name] = max(limits[name], count)
        if overtaking:
            in_order.discard(name)
    tracks, saved, headways = dict(plan.tracks), dict(plan.saved), dict[frozenset[str], list[int]]()
    for section, count, headway, saves in (work for project in projects for work in project.sections):
        tracks[section] = max(tracks.get(section, 2), count or 0)
        saved[section] = max(saved.get(section, 0), saves)
        if headway is not None:
            headways.setdefault(section, []).append(headway)

    def improved(leg: Leg) -> Leg:
        gain = 0 if leg.is_running_locked else saved.get(leg.section, 0) - plan.saved.get(leg.section, 0)
        running = Span(leg.running.least - gain, leg.running.most)
        return replace(leg, running=running, headway=min([leg.headway, *headways.get(leg.section, ())]))

    in_file_order = tuple(project.name for project in projects)
    return replace(
        plan,
        legs=tuple(map(improved, plan.legs)),
        tracks=tracks,
        saved=saved,
        station_tracks=limits,
        no_overtaking=frozenset(in_order),
        built=in_file_order,
        unbuilt=plan.unbuilt or plan,
    )


def fully_built(plan: LinePlan) -> LinePlan:
    return with_built(plan, (project.name for project in plan.projects))


def known_projects(plan: LinePlan, names: object, place: str) -> list[str]:
    """`place` says where the names come from."""
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise InputError(f"{place} must be a list of the names of projects, not {str(names)[:40]}.")
    known = [project.name for project in plan.projects]
    for name in names:
        if name not in known:
            raise InputError(f"{place}: there is no project '{name[:200]}'. {suggestion(name, known)}")
    return list(names)


def unmet_needs(plan: LinePlan) -> Iterator[tuple[Project, str]]:
    for project in plan.built_projects:
        yield from ((project, name) for name in project.needs if name not in plan.built)


def without(plan: LinePlan, built: Iterable[str], name: str) -> list[str]:
    """Those that are left without this one, and without all that need it."""
    left = [project for project in plan.projects if project.name in built and project.name != name]
    while (kept := [p for p in left if set(p.needs) <= {each.name for each in left}]) != left:
        left = kept
    return [project.name for project in left]
