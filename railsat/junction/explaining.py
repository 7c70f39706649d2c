"""Why a timetable does not fit. Solvers are imported only when a search begins."""

from dataclasses import replace
from functools import partial

from optimizer.budget import Budget, Limits
from optimizer.outcome import Status
from optimizer.rule import Rule
from railsat.checking import require_valid
from railsat.junction.reading import Source, instance_of, name_of
from railway.junction.checker import check_paths
from railway.junction.instance import Junction, Path, SetPacking
from reports.explanation import Explanation, Repair
from reports.junction.explanation import (
    JunctionExplanation,
    leaving_out_repair,
    shift_repair,
    summary_of,
    tracks_repair,
)


def explain(source: Source, *, limits: Limits | None = None) -> Explanation:
    """Timetable trains and sections that cannot all be served, and the least repairs."""
    from encoding.junction.formula.size import require_tractable

    budget = (limits or Limits()).start()
    instance = instance_of(source)
    if isinstance(instance, SetPacking):
        note = "Set packing requires no column, so it always has a plan."
        return JunctionExplanation(status=Status.FEASIBLE, parameters={}, notes=(note,))._after(budget)
    timetable = replace(instance, trains=instance.timetable)
    require_tractable(timetable, name_of(source))
    return _explain(timetable, budget)._after(budget)


def _explain(junction: Junction, budget: Budget) -> JunctionExplanation:
    from encoding.junction.explanation.core_oracles import linear_core_oracle, sat_core_oracle
    from encoding.junction.explanation.reason import reason
    from encoding.junction.formula.paths import timetable_only
    from optimizer.search.mus import find_conflict
    from railsat.junction.searches import Search

    explanation = partial(JunctionExplanation, parameters={}, junction=junction, notes=junction.notes)
    if (search := Search.prepare(junction, timetable_only, budget)) is None:
        return explanation(status=Status.UNKNOWN)
    wanted, conflict = len(junction.trains), None
    best = search.best(budget.within(budget.remaining / 3))
    if len(best.plan) < wanted:
        oracles = [partial(build, junction) for build in (sat_core_oracle, linear_core_oracle)]
        conflict = find_conflict(oracles, budget.within(budget.remaining * 2 / 3))
    if conflict is None and len(best.plan) < wanted == best.bounds[0]:
        best = search.best(budget)
    if len(best.plan) == wanted:
        return explanation(status=Status.FEASIBLE)
    if conflict is None and best.bounds[0] == wanted:
        return explanation(status=Status.UNKNOWN, routed=len(best.plan))
    paths, rules = search.model.decode(best.plan), conflict.rules if conflict else ()
    leaving_out = leaving_out_repair(junction, paths, min(best.bounds[0], wanted - 1))
    return explanation(
        status=Status.INFEASIBLE,
        conflict=rules,
        minimal=bool(conflict and conflict.minimal),
        summary=summary_of(reason(junction, rules), rules) if rules else (),
        repairs=(
            *_shifting(junction, paths, budget),
            *_widening(junction, rules, paths, budget),
            leaving_out,
        ),
    )


def _shifting(junction: Junction, paths: tuple[Path, ...], budget: Budget) -> list[Repair]:
    from encoding.junction.explanation.shifts import retime
    from optimizer.processes.deadline import run_with_deadline

    if (retiming := run_with_deadline("least shift", partial(retime, junction, paths), budget)) is None:
        if not budget.remaining:
            budget.note("The search ended before it found the shifts that repair the timetable.")
        return []
    require_valid(check_paths(junction.allowing(retiming.paths), retiming.paths))
    return [shift_repair(junction, retiming.paths, retiming.least)]


def _widening(
    junction: Junction, conflict: tuple[Rule, ...], paths: tuple[Path, ...], budget: Budget
) -> list[Repair]:
    from encoding.junction.explanation.tracks import widenings
    from optimizer.processes.deadline import run_with_deadline

    sections = [str(rule["section"]) for rule in conflict if rule.kind == "capacity"]
    if not sections:
        return []
    found = run_with_deadline("least tracks", partial(widenings, junction, sections, paths), budget)
    if found is None:
        budget.note("The search ended before it had tried more tracks.")
    repairs = []
    for wider in found or ():
        capacities = {**junction.capacities, wider.section: wider.tracks}
        require_valid(check_paths(replace(junction, capacities=capacities), wider.paths))
        repairs.append(tracks_repair(junction, wider.section, wider.tracks, wider.least, wider.paths))
    return repairs
