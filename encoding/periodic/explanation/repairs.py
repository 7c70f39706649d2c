"""Changes that give a timetable, each by the least amount, and each proven on the changed plan."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from encoding.periodic.cheapest import is_hopeless, least_cost
from encoding.periodic.explanation.concessions import CONCESSIONS, Concession
from encoding.periodic.explanation.conflict import lines_of
from encoding.periodic.formula.deadline import decided
from encoding.periodic.formula.lines import LineModel
from encoding.periodic.formula.rules import Rules
from encoding.periodic.searches import any_timetable
from optimizer import Boolean, Budget, Model, OutOfPatience, Rule, any_of, least_amount, total
from railway.periodic.checker import violations
from railway.periodic.lines import LinePlan, money
from railway.periodic.locks import moved_locks
from railway.periodic.network import Activity, Network, Times
from railway.periodic.options import flag, widened
from railway.periodic.projects import with_built
from railway.periodic.wording import Wording
from railway.words import counted, some_of

_AMOUNTS = {
    "extra_dwell": ("dwell", 15, "Let each stop grow by up to {}"),
    "flex": (None, 30, "Let each time move by up to {}"),
    "extra_running": ("running-time", 15, "Let each section take up to {} longer"),
}
"""The kind of rule that an option eases, the most minutes worth trying, and its sentence."""
_MOST_ROOM = 7
_MOST_ACTIVITIES = 5
_MOST_PROJECTS = 8


class ProvenRepair(NamedTuple):
    """`times` is a timetable of the `changed` instance. `change` holds the JSON keys."""

    text: str
    change: dict[str, Any]
    changed: LinePlan | Network
    times: Times


_Search: TypeAlias = Callable[[Budget], ProvenRepair | None]


def plan_repairs(plan: LinePlan, conflict: Sequence[Rule], budget: Budget) -> Iterator[ProvenRepair]:
    """The likeliest first. If no one mild change is enough, several are tried before a drastic one."""
    if plan.open_projects:
        yield from _each([partial(_building, plan)], budget)
    concessions = [kind(plan) for kind in CONCESSIONS]
    apt = [each for each in concessions if any(map(each.item, conflict))]
    mild = [each for each in concessions if not each.is_drastic]
    drastic = [partial(_conceding, plan, [each]) for each in apt if each not in mild]
    singles = [
        *(partial(_conceding, plan, [each]) for each in apt if each in mild),
        *(partial(_raising, plan, conflict, key) for key in _AMOUNTS),
    ]
    if (yield from _each(singles, budget)):
        yield from _each(drastic, budget)
        return
    for searches in (
        [partial(_conceding_with_room, plan, mild)],
        drastic,
        [partial(_conceding_with_room, plan, concessions)],
    ):
        if (yield from _each(searches, budget)):
            return


def _each(searches: Sequence[_Search], budget: Budget) -> Generator[ProvenRepair, None, bool]:
    """The repairs of these searches, none of which may take all the time. Returns whether there was one."""
    found = False
    for search in searches:
        with suppress(OutOfPatience):
            if repair := search(budget.within(budget.remaining / 2)):
                found = True
                yield repair
    return found


def _timetable(plan: LinePlan, budget: Budget) -> Times | None:
    return None if is_hopeless(plan, budget) else LineModel(plan, budget).any_times(budget)


def _building(plan: LinePlan, budget: Budget) -> ProvenRepair | None:
    if (scheme := least_cost(plan, budget, inquire=False)[0].plan) is None:
        return None
    changed = with_built(plan, scheme.built)
    cost = money(changed.cost - plan.cost)
    text = f"Build {some_of(scheme.built, _MOST_PROJECTS)}, at a cost of {cost:,}. `minimize cost` says why."
    return ProvenRepair(text, {"build": list(changed.built), "cost": cost}, changed, scheme.times)


def _conceding(plan: LinePlan, concessions: list[Concession], budget: Budget) -> ProvenRepair | None:
    """MaxSAT for the cheapest items to give up."""
    granted: dict[tuple[Concession, Rule], Boolean] = {}

    def excuses(model: Model, rule: Rule, among: list[Concession] = concessions) -> list[Boolean]:
        items = [(each, item) for each in among if (item := each.item(rule))]
        granted.update({item: model.boolean() for item in items if item not in granted})
        return [granted[item] for item in items]

    lines = LineModel(plan, budget, unless=excuses)
    model = lines.model
    # More tracks can be full too, and lines that are one train must stay together.
    for concession in concessions:
        full, others = concession.in_full(plan), [each for each in concessions if each is not concession]
        for rule, constraint in Rules(model, full, lines.timeline, lines.works).on_tracks() if full else ():
            for is_granted in excuses(model, rule, [concession]):
                model.add(any_of([~is_granted, *excuses(model, rule, others), constraint(0)]))
    outcome = model.minimize(
        total(each.price * chosen for (each, _), chosen in granted.items()), limits=budget
    )
    if (solution := decided(outcome)) is None:
        return None
    changed, texts = plan, []
    change: dict[str, Any] = {}
    for concession in concessions:
        if items := [
            item for (each, item), chosen in granted.items() if each is concession and solution[chosen]
        ]:
            changed, text, keys = concession.grant(changed, items)
            texts.append(text)
            change |= keys
    times: Times | None = lines.times(solution)
    # Two concessions on one section can ask for more together than each does alone.
    if times and violations(changed, times):
        times = _timetable(changed, budget)
    return ProvenRepair(" Also: ".join(texts), change, changed, times) if times else None


def _conceding_with_room(
    plan: LinePlan, concessions: list[Concession], budget: Budget
) -> ProvenRepair | None:
    """With as little more flex, or with no flex more dwell, as it takes."""
    key = "extra_dwell" if plan.flex is None else "flex"

    def repair_with(minutes: int) -> ProvenRepair | None:
        return _conceding(widened(plan, key, minutes * plan.ticks), concessions, budget)

    least = least_amount(range(_MOST_ROOM + 1), repair_with, largest_early=False)
    if least.plan is None:
        return None
    text, change, changed, times = least.plan
    if least.amount and isinstance(changed, LinePlan):
        text, change = (
            f"{_raised(changed, key)} Also: {text}".removesuffix(" Also: "),
            {key: changed.options[key], **change},
        )
    return ProvenRepair(text, change, changed, times)


def _raising(plan: LinePlan, conflict: Sequence[Rule], key: str, budget: Budget) -> ProvenRepair | None:
    """The conflict alone shows quickly what is too little. Amounts go in whole minutes."""
    kind, most, _ = _AMOUNTS[key]
    if all(rule.kind != kind for rule in conflict) if kind else plan.flex is None:
        return None
    rules = set(conflict)

    def for_the_conflict(minutes: int) -> Times | None:
        wider = widened(plan, key, minutes * plan.ticks)
        return LineModel(wider, budget, loose=lines_of(plan, rules), stated=rules.__contains__).any_times(
            budget
        )

    def for_all(minutes: int) -> Times | None:
        return _timetable(widened(plan, key, minutes * plan.ticks), budget)

    if (needed := least_amount(range(1, most + 1), for_the_conflict).amount) is None:
        return None
    least = least_amount(range(needed, most + 1), for_all, largest_early=False)
    if least.amount is None or (times := least.plan) is None:
        return None
    changed = widened(plan, key, least.amount * plan.ticks)
    repair = ProvenRepair(_raised(changed, key), {key: changed.options[key]}, changed, times)
    return _naming_travel_times(repair, changed, budget) if key == "extra_running" else repair


def _naming_travel_times(repair: ProvenRepair, plan: LinePlan, budget: Budget) -> ProvenRepair:
    """With the locked travel times that its timetable changes, of which there are as few as time allows."""
    with suppress(OutOfPatience):
        lines = LineModel(plan, budget)
        locked = (leg for leg in plan.legs if leg.is_running_locked)
        takes = ((lines.timeline.running(leg), leg.running) for leg in locked)
        changes = total(lines.model.indicator(time > span.least) for time, span in takes)
        if fewest := lines.model.minimize(changes, limits=budget).plan:
            repair = repair._replace(times=lines.times(fewest))
    if not (moved := [lock for lock in moved_locks(plan, repair.times) if lock.rule == "running-time"]):
        return repair
    names = some_of([f"{m.subject['line']} from {m.subject['from']} to {m.subject['to']}" for m in moved], 3)
    return repair._replace(
        text=f"{repair.text} That changes {counted(len(moved), 'locked travel time')}: {names}.",
        change={**repair.change, "moved_locks": [lock.document() for lock in moved]},
    )


def _raised(plan: LinePlan, key: str) -> str:
    amount = plan.options[key]
    return (
        f"{_AMOUNTS[key][2].format(Wording(plan).minutes(round(amount * plan.ticks)))}: {flag(key)} {amount}."
    )


def network_repairs(network: Network, conflict: Sequence[Rule], budget: Budget) -> Iterator[ProvenRepair]:
    """Raise the upper bound of one activity of the conflict, the lightest first."""
    names = {rule["activity"] for rule in conflict}
    candidates = [activity for activity in network.activities if activity.name in names]
    ends = dict.fromkeys(event for activity in candidates for event in (activity.tail, activity.head))
    number = {event: index for index, event in enumerate(ends)}
    renumbered = (a._replace(tail=number[a.tail], head=number[a.head]) for a in candidates)
    alone = Network(len(number), network.period, tuple(renumbered))
    for activity in sorted(candidates, key=lambda activity: activity.weight)[:_MOST_ACTIVITIES]:
        if repair := _widening(network, alone, activity, budget):
            yield repair


def _widening(network: Network, conflict: Network, activity: Activity, budget: Budget) -> ProvenRepair | None:
    """The conflict alone shows quickly what is too little, and as a rule also what is enough."""

    def widened_to(part: Network, upper: int) -> ProvenRepair | None:
        activities = (a._replace(upper=upper) if a.name == activity.name else a for a in part.activities)
        changed = replace(part, activities=tuple(activities))
        if (times := decided(any_timetable(changed, budget))) is None:
            return None
        text = f"Raise the upper bound of activity {activity.name} from {activity.upper} to {upper}."
        return ProvenRepair(text, {"activity": activity.name, "upper": upper}, changed, times)

    uppers = range(activity.upper + 1, activity.lower + network.period)
    if (needed := least_amount(uppers, partial(widened_to, conflict)).amount) is None:
        return None
    return least_amount(range(needed, uppers.stop), partial(widened_to, network)).plan
