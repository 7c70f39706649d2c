"""The cheapest projects that allow a timetable, and what RC2's solver can then say about each of them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from encoding.periodic.bounds import stretches
from encoding.periodic.bounds.blocks import overlong_blocks
from encoding.periodic.bounds.capacity import overfull_track
from encoding.periodic.formula.lines import LineModel, Scheme
from optimizer import (
    SECOND,
    Budget,
    Optimum,
    Outcome,
    OutOfPatience,
    Relaxation,
    Status,
    any_of,
    for_effort,
    total,
)
from railway.periodic.lines import LinePlan
from railway.periodic.measures import Objective
from railway.periodic.projects import fully_built, with_built, without

# Each is a part of the effort that the proof took, or of the least effort.
_LEAST_EFFORT = SECOND // 2
_FOR_SETS = 0.5
_FOR_SLACK = 0.3
_FOR_NECESSITY = 0.5
_FOR_ALTERNATIVES = 0.3
_FOR_THE_NEXT = 1.0


@dataclass(frozen=True)
class Inquiry:
    """What is known of a cheapest scheme, which is `tidied` to have few sets and little slack.

    `is_needed` says if every cheapest scheme builds a project. Any scheme that does without it builds one of
    its `alternatives`. The `next_cheapest` leaves out one project or more; there is none if `is_the_only`.
    """

    tidied: Scheme | None = None
    is_needed: dict[str, bool] = field(default_factory=dict)
    alternatives: dict[str, list[str]] = field(default_factory=dict)
    next_cheapest: Scheme | None = None
    is_the_only: bool = False


def least_cost(plan: LinePlan, budget: Budget, inquire: bool = True) -> tuple[Outcome[Scheme], Inquiry]:
    if is_hopeless(fully_built(plan), budget):
        return Outcome(Status.INFEASIBLE), Inquiry()
    lines = LineModel(plan, budget, choosing=True)
    afterwards = partial(_inquire, lines) if inquire else None
    by_stretches = Relaxation("stretches", partial(stretches.bound_by_stretches, plan), delay=0.2)
    outcome = lines.model.minimize(
        lines.works.cost,
        limits=budget,
        attempts=[by_stretches] if stretches.applies(plan) else [],
        afterwards=afterwards,
        label=partial(Objective.COST.label, plan),
    )
    inquiry = next((each for each in reversed(outcome.findings) if isinstance(each, Inquiry)), Inquiry())
    scheme = inquiry.tidied or (lines.scheme(outcome.plan) if outcome.plan else None)
    return Outcome(outcome.status, scheme, outcome.value, outcome.bound, outcome.trials), inquiry


def is_hopeless(plan: LinePlan, budget: Budget) -> bool:
    """As it is built, by counting alone."""
    return budget.choice.allows("counting") and bool(overfull_track(plan) or overlong_blocks(plan))


def _inquire(lines: LineModel, optimum: Optimum) -> Iterator[Inquiry]:
    """Each holds all that is known so far, since the time may end at any step."""
    effort, works = max(optimum.effort, _LEAST_EFFORT), lines.works
    optimum.prefer(lines.sets_by_circuit, int(_FOR_SETS * effort))
    if free := [works.chosen[project.name] for project in lines.plan.open_projects if not project.cost]:
        optimum.prefer(total(free), int(_FOR_SLACK * effort / 2))
    optimum.prefer(lines.weighted_slack, int(_FOR_SLACK * effort))
    scheme = lines.scheme(optimum.plan)
    yield (inquiry := Inquiry(scheme))
    if not scheme.built:
        return
    is_needed = dict(_necessity(lines, optimum, scheme.built, int(_FOR_NECESSITY * effort)))
    yield (inquiry := replace(inquiry, is_needed=is_needed))
    alternatives = dict(_alternatives(lines, optimum, scheme.built, int(_FOR_ALTERNATIVES * effort)))
    yield (inquiry := replace(inquiry, alternatives=alternatives))
    with suppress(OutOfPatience):
        leaves_one_out = any_of(~works.chosen[name] for name in scheme.built)
        other = optimum.cheapest_from_now_on(leaves_one_out, for_effort(int(_FOR_THE_NEXT * effort)))
        yield replace(
            inquiry, next_cheapest=lines.scheme(other) if other else None, is_the_only=other is None
        )


def _necessity(
    lines: LineModel, optimum: Optimum, built: tuple[str, ...], effort: int
) -> Iterator[tuple[str, bool]]:
    """The backbone of the cheapest schemes: ask for one that lacks any project that is still in question."""
    left, patience = list(built), for_effort(effort)
    with suppress(OutOfPatience):
        while left:
            lacks_one = lines.model.boolean()
            lines.model.add(lacks_one.implies(any_of(~lines.works.chosen[name] for name in left)))
            if (other := optimum.cheapest_with([lacks_one], patience)) is None:
                yield from ((name, True) for name in left)
                return
            kept = lines.works.built(other)
            yield from ((name, False) for name in left if name not in kept)
            left = [name for name in left if name in kept]


def _alternatives(
    lines: LineModel, optimum: Optimum, built: tuple[str, ...], effort: int
) -> Iterator[tuple[str, list[str]]]:
    """From a core among the projects that are not built. A project with a plainer reason is passed over."""
    plan, unbuilt = lines.plan, {name: ~is_built for name, is_built in lines.works.chosen.items()}
    prerequisites = {name for project in plan.projects if project.name in built for name in project.needs}
    asked = [
        name
        for name in built
        if name not in prerequisites and not overlong_blocks(with_built(plan, without(plan, built, name)))
    ]
    others = [name for name in unbuilt if name not in built]
    for name in asked:
        with suppress(OutOfPatience):
            assumed = [unbuilt[each] for each in (name, *others)]
            if (core := optimum.core(assumed, for_effort(effort // len(asked)))) is not None:
                yield name, [other for other in others if any(unbuilt[other] is each for each in core)]
