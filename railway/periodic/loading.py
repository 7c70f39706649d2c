"""Read any of the three kinds of file, under the options."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from railway.errors import InputError
from railway.files import PathLike
from railway.kinds import Kind, expecting
from railway.periodic import limits
from railway.periodic.circuits import with_opposite_lines_paired
from railway.periodic.infrastructure import read_infrastructure, with_infrastructure
from railway.periodic.lines import LinePlan
from railway.periodic.network import Network
from railway.periodic.options import Options, amounts, flag, widened, with_headway, without_locks
from railway.periodic.pesplib import read_network
from railway.periodic.projects import known_projects, unmet_needs, with_built
from railway.periodic.toml_minutes import fractions

_NETZGRAFIK_DEFAULTS = {"extra_dwell": 2, "extra_running": 0}


def load(source: LinePlan | Network | PathLike, options: Options) -> LinePlan | Network:
    """The suffix picks the reader: `.toml`, `.json` for a Netzgrafik, and any other for PESPlib text."""
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"there is no option '{min(unknown)}'")
    given = [
        key
        for key, value in options.items()
        if value is not None and value is not False and value not in ((), [])
    ]
    if isinstance(source, LinePlan | Network):
        is_a_plan = isinstance(source, LinePlan)
        _refuse(
            given,
            lambda key: key != "build" or not is_a_plan,
            "an instance that has been read. Pass it to `read`",
        )
        return _building(source, options) if isinstance(source, LinePlan) else source
    suffix = Path(source).suffix.lower()
    if suffix not in (".toml", ".json"):
        with expecting(source, Kind.ACTIVITIES):
            _refuse(given, lambda key: key != "period", f"{source}, which is read as PESPlib text")
            return read_network(source, options.get("period"))
    works = None if (path := options.get("infrastructure")) is None else read_infrastructure(path)
    finer = list(fractions(works.value)) if works else []
    if suffix == ".json":
        from railway.periodic.netzgrafik.reader import read_netzgrafik

        chosen = amounts(options, **_NETZGRAFIK_DEFAULTS)
        with expecting(source, Kind.NETZGRAFIK):
            plan = read_netzgrafik(source, [*chosen.values(), *finer])
    else:
        from railway.periodic.toml_reader import read_line_plan

        chosen = amounts(options)
        with expecting(source, Kind.LINE_PLAN):
            plan = read_line_plan(source, [*chosen.values(), *finer])
    if options.get("period") not in (None, period := plan.minutes(plan.period)):
        raise InputError(f"--period is for PESPlib text. {source} has a period of its own, {period} minutes.")
    plan = _under(prepared(plan, source), chosen)
    plan = with_infrastructure(plan, works) if works else plan
    return _building(without_locks(plan) if options.get("ignore_locks") else plan, options)


def _refuse(given: list[str], is_misplaced: Callable[[str], bool], where: str) -> None:
    for key in filter(is_misplaced, given):
        raise InputError(f"{flag(key)} does not apply to {where}.")


def prepared(plan: LinePlan, path: PathLike) -> LinePlan:
    """Within the limits, and with opposite lines paired."""
    meetings = sum(len(legs) * (len(legs) - 1) // 2 for legs in plan.by_section.values())
    for count, most, what in (
        (len(plan.legs), limits.MAX_LEGS, "sections of lines, each direction counted"),
        (meetings, limits.MAX_MEETINGS, "pairs of lines on a section"),
        (plan.period // plan.ticks, limits.MAX_PERIOD, "minutes until all lines repeat"),
    ):
        if count > most:
            raise InputError(
                f"{path}: it has {count:,} {what}, over the limit of {most:,}. Plan a part at a time."
            )
    return with_opposite_lines_paired(plan)


def _under(plan: LinePlan, chosen: dict[str, float]) -> LinePlan:
    if "flex" in chosen and plan.today is None:
        raise InputError(
            "--flex counts from today's times, and not every line has them. Give each its `today`."
        )
    for key, minutes in chosen.items():
        ticks = round(minutes * plan.ticks)
        plan = with_headway(plan, ticks) if key == "headway" else widened(plan, key, ticks)
    return plan


def _building(plan: LinePlan, options: Options) -> LinePlan:
    names = options.get("build") or ()
    plan = with_built(plan, known_projects(plan, [names] if isinstance(names, str) else names, "--build"))
    for project, needed in unmet_needs(plan):
        raise InputError(f"--build: '{project.name}' needs '{needed}'. Build that too.")
    return replace(plan, options={**plan.options, "build": list(plan.built)}) if plan.built else plan
