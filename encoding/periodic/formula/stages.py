"""Narrow windows for lines whose times are all free.

Along a run the windows widen by each range of running and dwell time. Since the run repeats, it can be cut at
a stop, and go on from there as one of its other trains, in a window of one interval again.
"""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from optimizer import Expression, Model, total
from railway.periodic.lines import Leg, LinePlan, Span

_WIDEST_IN_DIALS = 1.4


class Stages(NamedTuple):
    """`leaves` has, for each leg that follows a cut, the departure of the train that came before the cut."""

    time: list[Expression]
    leaves: dict[int, Expression]


def staged_times(model: Model, plan: LinePlan, anchored: bool) -> Stages:
    """If `anchored`, one departure is fixed: all times can move alike, so a proof would try each shift."""
    stages = Stages([], {})
    cut_runs = [list(_cut(run)) for run in plan.runs]
    # The longest interval has the most shifts, and from the middle the windows widen least.
    main = max(cut_runs, key=lambda run: (run[0][0].line.dial, sum(map(len, run))), default=None)
    anchor = main[(len(main) - 1) // 2] if anchored and main else None
    for stage in (stage for run in cut_runs for stage in run):
        first = stage[0]
        times = _times(model, stage, Span(0, 0 if stage is anchor else first.line.dial - 1))
        if first.dwell:
            leaves = stages.leaves[first.number] = later_by(model, stages.time[-1], first.dwell)
            model.add((leaves - times[0]).between_modulo(0, 0, first.line.dial))
        stages.time.extend(times)
    return stages


def later_by(model: Model, time: Expression, duration: Span) -> Expression:
    """A time that can be so much later. Only a fixed duration is thereby kept."""
    if duration.least == duration.most:
        return time + duration.least
    return model.integer(time.low + duration.least, time.high + duration.most)


def _cut(run: tuple[Leg, ...]) -> Iterator[list[Leg]]:
    stage: list[Leg] = []
    width = 0
    for leg in run:
        if stage and width > _WIDEST_IN_DIALS * leg.line.dial and leg.stops:
            yield stage
            stage, width = [], 0
        stage.append(leg)
        width += sum(span.most - span.least for span in (leg.dwell, leg.running) if span)
    yield stage


def _times(model: Model, stage: list[Leg], middle: Span) -> list[Expression]:
    """Of each departure and arrival, outwards from the `middle` departure."""
    durations = [stage[0].running, *(span for leg in stage[1:] for span in (leg.dwell, leg.running) if span)]
    root = len(stage) // 2 * 2
    start = model.integer(*middle) if middle.most else total(())

    def follow(spans: list[Span]) -> list[Expression]:
        return list(accumulate(spans, lambda time, span: later_by(model, time, span), initial=start))

    earlier = follow([Span(-span.most, -span.least) for span in reversed(durations[:root])])
    return [*reversed(earlier[1:]), *follow(durations[root:])]
