"""The trade-off between formation tracks and shifts."""

from dataclasses import replace

from encoding.yard.methods import METHODS
from optimizer import Limits, Status
from railsat.methods import start
from railsat.yard.solving import case_of, least_shifts, notes_of, staffed_plans
from railway.files import PathLike
from railway.yard.instance import Instance
from railway.yard.options import Options
from reports.yard.result import YardResult
from reports.yard.tradeoff import YardTradeoff


def tradeoff(
    source: Instance | PathLike, options: Options | None = None, *, limits: Limits | None = None
) -> YardTradeoff:
    """The efficient pairs of formation peak and shifts, each with its plan. `staff` is implied."""
    budget = start(limits, METHODS)
    options = replace(options or Options(), staff=True)
    case = case_of(source, options)
    frontier = staffed_plans(case, budget, ranked=False)
    points = []
    for point in reversed(frontier.points):
        shifts, peak = point.costs
        bound = least_shifts(frontier, peak)
        points.append(
            YardResult(
                status=Status.OPTIMAL if bound == shifts else Status.FEASIBLE,
                instance=case.instance.with_tracks(case.instance.roles.formation, peak),
                options=replace(options, tracks={**options.tracks, case.instance.roles.formation: peak}),
                plan=point.plan,
                value=shifts,
                bound=bound,
            )
        )
    return YardTradeoff(
        status=frontier.status,
        instance=case.instance,
        options=options,
        points=tuple(points),
        notes=notes_of(case),
    )._after(budget)
