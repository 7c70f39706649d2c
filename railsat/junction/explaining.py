"""Why a timetable does not fit. Solvers are imported only when a search begins."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from encoding.junction.methods import METHODS
from optimizer.budget import Budget, Limits
from optimizer.outcome import Status
from optimizer.rule import Rule
from optimizer.search.mus import Conflict, find_conflict
from railsat.checking import require_valid
from railsat.explaining import Explainer, explained
from railsat.junction.reading import Source, instance_of, name_of
from railsat.methods import start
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

    budget = start(limits, METHODS)
    instance = instance_of(source)
    if isinstance(instance, SetPacking):
        note = "Set packing requires no column, so it always has a plan."
        return JunctionExplanation(status=Status.FEASIBLE, parameters={}, notes=(note,))._after(budget)
    required = tuple(
        replace(t, saturating=False) for t in instance.trains if t.compulsory or not t.saturating
    )
    timetable = replace(instance, trains=required)
    require_tractable(timetable, name_of(source))
    if timetable.compulsory:
        # If these alone clash, that is why `solve` has no plan.
        alone = replace(timetable, trains=tuple(replace(t, compulsory=False) for t in timetable.compulsory))
        if (result := _explained(alone, budget)).status is not Status.FEASIBLE:
            return replace(result, notes=(*result.notes, "This is about the compulsory trains alone."))
    return _explained(timetable, budget)


def _explained(timetable: Junction, budget: Budget) -> JunctionExplanation:
    explainer = _Explainer(timetable)
    result = JunctionExplanation(
        status=Status.UNKNOWN, parameters={}, junction=timetable, notes=timetable.notes
    )
    result = explained(result, explainer, budget)
    return (
        replace(result, routed=len(explainer.paths))
        if result.status is Status.UNKNOWN and explainer.paths
        else result
    )


class _Explainer(Explainer):
    """`paths` are those of the fullest plan known. A conflict may settle the status before a bound does."""

    def __init__(self, junction: Junction) -> None:
        self._junction, self._most = junction, len(junction.trains)
        self._conflict: Conflict | None = None
        self.paths: tuple[Path, ...] = ()

    def status(self, budget: Budget) -> Status:
        from encoding.junction.explanation.core_oracles import linear_core_oracle, sat_core_oracle
        from encoding.junction.formula.paths import timetable_only
        from railsat.junction.searches import Search

        junction, wanted = self._junction, len(self._junction.trains)
        if (search := Search.prepare(junction, timetable_only, budget)) is None:
            return Status.UNKNOWN
        best = search.best(budget.within(budget.remaining / 3))
        if len(best.plan) < wanted:
            oracles = [partial(build, junction) for build in (sat_core_oracle, linear_core_oracle)]
            self._conflict = find_conflict(oracles, budget.within(budget.remaining * 2 / 3))
        if self._conflict is None and len(best.plan) < wanted == search.timetable_trains(best.bounds):
            best = search.best(budget)
        self.paths, self._most = search.model.decode(best.plan), search.timetable_trains(best.bounds)
        if len(best.plan) == wanted:
            return Status.FEASIBLE
        return Status.INFEASIBLE if self._conflict or self._most < wanted else Status.UNKNOWN

    def conflict(self, budget: Budget) -> Conflict | None:
        return self._conflict

    def repairs(self, conflict: Conflict, budget: Budget) -> Iterator[Repair]:
        junction, paths = self._junction, self.paths
        yield from _shifting(junction, paths, budget)
        yield from _widening(junction, conflict.rules, paths, budget)
        yield leaving_out_repair(junction, paths, min(self._most, len(junction.trains) - 1))

    def summary(self, conflict: Conflict, budget: Budget) -> Sequence[str]:
        from encoding.junction.explanation.reason import reason

        return summary_of(reason(self._junction, conflict.rules), conflict.rules) if conflict.rules else ()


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
