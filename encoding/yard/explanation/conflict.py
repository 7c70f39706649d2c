"""A minimal conflict, from coarse to fine: the period, the rules of the site, the trains, their rules."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from encoding.yard.explanation.cores import (
    GroupCoreOracle,
    RuleCoreOracle,
    traffic,
    traffic_rules,
    with_only,
    with_train_rules,
)
from encoding.yard.explanation.incremental import connection_oracle, train_rule_oracle
from encoding.yard.feasibility import Decider
from encoding.yard.formula import rules as named
from encoding.yard.formula.case import Case
from optimizer import (
    SECOND,
    Budget,
    Conflict,
    CoreOracle,
    Fault,
    Finder,
    OutOfPatience,
    Restriction,
    Rule,
    for_effort,
    minimize,
)
from optimizer.search.mus import SMALLEST_CONFLICT, shrink
from railway.yard.clock import DAY, WEEK
from railway.yard.instance import Instance

_EFFORT_PER_PERIOD = 2 * SECOND
_MOST_STEPS_OF_A_WIDE_WINDOW = 100_000


def group_conflict(case: Case, budget: Budget) -> Conflict | None:
    """Of a case that has no plan. Out of time, the smallest conflict so far.

    Each train keeps all its own rules, so `minimal` says only that it is a group MUS.
    """
    attempt = Restriction("shrinking the conflict", partial(_shrink_groups, case))
    return minimize(SMALLEST_CONFLICT, [attempt], budget).plan


def minimal_conflict(few: Case, report: Callable[[Conflict], None]) -> None:
    """Report ever smaller conflicts, and last a minimal one. The rules in force must be a group MUS."""
    site = list(filter(few.holds, named.site_rules(few.instance, few.staffed)))
    core = _quick_conflict(few, site) or _needed(RuleCoreOracle(few), lambda core: report(_conflict(core)))
    report(_conflict(core, minimal=True))


def _conflict(rules: Sequence[Rule], minimal: bool = False) -> Conflict:
    return Conflict(tuple(reversed(rules)), minimal)


def _shrink_groups(case: Case, board: Finder[Conflict]) -> None:
    def report_group(rules: Sequence[Rule], minimal: bool = False) -> None:
        few = with_train_rules(case, rules)
        board.found(_conflict(list(filter(few.holds, named.all_rules(few.instance, case.staffed))), minimal))

    site = named.site_rules(case.instance, case.staffed)
    if case.agents:
        # A clash with the hours alone is simpler to read, and far quicker to shrink.
        hours = [rule for rule in site if rule not in map(named.agents, case.instance.rosters)]
        site = hours if _clashes(with_train_rules(case, [*hours, *traffic_rules(case.instance)])) else site
    trains = _clashing_period(case, site)
    report_group([*site, *trains])
    if with_train_rules(case, site).agents:
        # Verdicts on many trains are slow when agents are counted, so the trains go first.
        trains = _needed(GroupCoreOracle(case, site, trains), lambda core: report_group([*site, *core]))
        site = _needed(GroupCoreOracle(case, trains, site))
    else:
        site = _needed(GroupCoreOracle(case, trains, site))
    trains = _clashing_trains(case.on(traffic(case.instance, trains)), site)
    report_group([*site, *trains], minimal=True)


def _needed(oracle: CoreOracle, report: Callable[[Sequence[Rule]], None] = lambda core: None) -> list[Rule]:
    """A MUS of candidates that are known to clash."""
    core = shrink(oracle, report)
    if core is None:
        raise Fault("rules that were proven to clash can hold together")
    return core


def _clashes(case: Case) -> bool:
    return not Decider().has_schedule(case)


def _clashing_period(case: Case, site: Sequence[Rule]) -> list[Rule]:
    """The traffic of a short period that has no schedule, or else all of it."""
    shortest = DAY // 2 if with_train_rules(case, site).agents else WEEK
    for part in _parts(case.instance, shortest):
        rules = traffic_rules(part)
        with suppress(OutOfPatience):
            if not Decider(for_effort(_EFFORT_PER_PERIOD)).has_schedule(
                with_train_rules(case, [*site, *rules])
            ):
                return rules
    return traffic_rules(case.instance)


def _parts(instance: Instance, length: int) -> Iterator[Instance]:
    """The departures of ever longer periods with their feeders, and last all trains that have wagons."""
    first, last = instance.trains[0].time, instance.trains[-1].time
    while 3 * length < 2 * (last - first):
        for begin in range(first, last - length // 2, length // 2):
            period = [c for c in instance.connections if begin <= c.departure.time <= begin + length]
            yield traffic(instance, list(map(named.connection, period)))
        length *= 2
    if instance.trains_without_wagons():
        yield traffic(instance, list(map(named.connection, instance.connections)))


def _clashing_trains(case: Case, site: Sequence[Rule]) -> list[Rule]:
    rules = traffic_rules(case.instance)
    whole = with_train_rules(case, [*site, *rules])
    if whole.agents:
        return rules
    if whole.is_ever_open and not case.instance.trains_without_wagons():
        # Each call pays for every train in the formula, so the first core gets a formula of its own.
        oracle = connection_oracle(case, site)
        first = oracle.core(oracle.rules)
        core = shrink(connection_oracle(case.on(traffic(case.instance, first)), site)) if first else None
        if core is not None and _clashes(with_train_rules(case, [*site, *core])):
            return core
    return _needed(GroupCoreOracle(case, site, rules))


def _quick_conflict(few: Case, site: Sequence[Rule]) -> list[Rule] | None:
    """Each rule of the `site` is needed with all the period's traffic, and so also with less."""
    trains = few.instance.trains
    steps = len(trains) * (trains[-1].time - trains[0].time + 2 * DAY) // few.grid.step
    if few.agents or not few.is_ever_open or steps > _MOST_STEPS_OF_A_WIDE_WINDOW:
        return None
    core = shrink(train_rule_oracle(few, site))
    return [*site, *core] if core is not None and _clashes(with_only(few, [*site, *core])) else None
