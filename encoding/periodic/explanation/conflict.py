"""A minimal conflict among the rules of a line plan.

First the few lines are found that clash: by counting, among the locks, or on the compact model. Then a
loose model of just those lines, in which no rule is hidden, gives the conflict.
"""

from collections.abc import Callable, Iterable
from itertools import combinations_with_replacement
from math import gcd
from typing import NamedTuple, TypeAlias

from encoding.periodic.attempts import construction
from encoding.periodic.bounds.blocks import Block, overlong_blocks
from encoding.periodic.bounds.capacity import overfull_track
from encoding.periodic.formula.activities import NetworkModel
from encoding.periodic.formula.lines import LineModel
from optimizer import Budget, Diagnosis, Fault, OutOfPatience, Rule, Status, decide
from railway.periodic.lines import Leg, LinePlan
from railway.periodic.network import Network, Times
from railway.periodic.services import rides
from railway.periodic.visits import visits_by_station
from railway.periodic.wording import event_subject, pair_subject

Check: TypeAlias = Callable[[Times], None]
"""The checker. No timetable is said to exist until it has passed one."""

_SHAPE_THE_VARIABLES = ("running-time", "dwell", "symmetry")
_SHARE_FOR_THE_LINES = 0.7
_SHARE_AFTER_COUNTING = 0.1


class LockedClash(NamedTuple):
    """Two legs whose departures, or whose arrivals, are locked within a headway of each other."""

    one: Leg
    other: Leg
    events: tuple[int, int]


def minimal_conflict(plan: LinePlan, check: Check, budget: Budget) -> Diagnosis:
    if clashes := locked_clashes(plan):
        one, other, events = clashes[0]
        locks = (Rule.about("lock", "", **event_subject(plan, event)) for event in events)
        return _among(plan, [_headway(one, other), *locks], budget)
    if legs := overfull_track(plan):
        pairs = (_headway(*pair) for pair in combinations_with_replacement(legs, 2))
        return _among(plan, pairs, budget.within(_SHARE_AFTER_COUNTING * budget.remaining))
    if blocks := overlong_blocks(plan):
        return _among(plan, rules_of(blocks[0]), budget)
    lines = LineModel(plan, budget)
    compact = lines.model.explain(limits=budget.within(_SHARE_FOR_THE_LINES * budget.remaining))
    if compact.plan is not None:
        check(lines.times(compact.plan))
    return _among(plan, compact.rules, budget) if compact.status is Status.INFEASIBLE else compact


def network_conflict(network: Network, check: Check, budget: Budget) -> Diagnosis:
    if decide(check, [construction(network)], budget).plan is not None:
        return Diagnosis(Status.FEASIBLE)
    activities = NetworkModel(network, budget)
    diagnosis = activities.model.explain(limits=budget)
    if diagnosis.plan is not None:
        check(activities.times(diagnosis.plan))
    return diagnosis


def locked_clashes(plan: LinePlan) -> list[LockedClash]:
    """Those of the two lines that have the most come first."""
    locked = dict(plan.locks)
    by_lines: dict[object, list[LockedClash]] = {}
    for one, other in plan.side_by_side():
        exempt = (one.number, other.number) in plan.coupled or plan.tracks_of(one.section) == 4
        for events in ((one.departure, other.departure), (one.arrival, other.arrival)):
            if (
                not exempt
                and all(event in locked for event in events)
                and one.line.hours.overlap(other.line.hours)
            ):
                modulus = gcd(one.line.interval, other.line.interval)
                gap = (locked[events[1]] - locked[events[0]]) % modulus
                if (
                    0 < gap < one.headway
                    or 0 < modulus - gap < other.headway
                    or (not gap and (events[0] == one.departure or (one.headway and other.headway)))
                ):
                    by_lines.setdefault((one.line, other.line), []).append(LockedClash(one, other, events))
                    break
    return [clash for group in sorted(by_lines.values(), key=len, reverse=True) for clash in reversed(group)]


def lines_of(plan: LinePlan, rules: Iterable[Rule]) -> set[str]:
    """Those whose times the rules speak of."""
    names, visits = set(), visits_by_station(plan)
    for rule in rules:
        names |= {str(name) for key, name in rule.subject if key in ("line", "other")}
        if rule.kind == "station-tracks":
            names |= {visit.line.name for visit in visits[str(rule["station"])]}
        elif rule.kind == "interval":
            names |= {ride.first.line.name for ride in rides(plan, str(rule["from"]), str(rule["to"]))}
    return names


def rules_of(block: Block) -> list[Rule]:
    """Those that keep its two trains from crossing."""
    pairs = zip(block.out, reversed(block.back), strict=True)
    return [
        *(Rule.about("single-track", "", **pair_subject(one, other)) for one, other in pairs),
        *(Rule.about("station-tracks", "", station=leg.origin) for leg in block.out[1:]),
    ]


def _headway(one: Leg, other: Leg) -> Rule:
    return Rule.about("headway", "", **pair_subject(one, other))


def _among(plan: LinePlan, rules: Iterable[Rule], budget: Budget) -> Diagnosis:
    """These rules are proven to clash with the running times, dwells and symmetry of their lines."""
    in_core = set(rules)
    lines = lines_of(plan, in_core) or {line.name for line in plan.lines}
    candidates: dict[Rule, None] = {}

    def stated(rule: Rule) -> bool:
        if rule not in in_core and not (rule.kind in _SHAPE_THE_VARIABLES and rule["line"] in lines):
            return False
        candidates[rule] = None
        return True

    try:
        diagnosis = LineModel(plan, budget, loose=lines, stated=stated).model.explain(limits=budget)
    except OutOfPatience:
        return Diagnosis(Status.INFEASIBLE)
    if diagnosis.status is Status.FEASIBLE:
        raise Fault("the rules of a conflict can hold together")
    return (
        diagnosis
        if diagnosis.status is Status.INFEASIBLE
        else Diagnosis(Status.INFEASIBLE, tuple(candidates))
    )
