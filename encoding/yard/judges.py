"""Who decides, for the engine's conflict search, whether some rules can hold together.

Windows lean on the rules, so each verdict comes from a fresh formula of just the rules asked about. That is
quick because a coarse judge first finds the few trains that matter.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

from encoding.yard import rules as named
from encoding.yard.case import Case
from encoding.yard.feasibility import has_schedule
from encoding.yard.scheduler import Memory
from optimizer import Rule
from railway.yard.instance import Instance


def traffic(instance: Instance, rules: Sequence[Rule]) -> Instance:
    """Only the connections that these rules name, and the trains that they name."""
    wanted = set(rules)
    connections = tuple(c for c in instance.connections if named.connection(c) in wanted)
    trains = {train for c in connections for train in (c.arrival, c.departure)}
    trains.update(t for t in instance.trains if named.timing(t) in wanted or named.task_order(t) in wanted)
    return replace(instance.only(trains), connections=connections)


def with_train_rules(case: Case, rules: Sequence[Rule]) -> Case:
    """The traffic that these rules name, under them and all the rules of its own trains."""
    instance = traffic(case.instance, rules)
    own = [rule(train) for train in instance.trains for rule in (named.timing, named.task_order)]
    return replace(case, instance=instance, in_force=frozenset([*rules, *own]))


class TrafficJudge:
    """Drops the rules of the site, and connections along with the trains that they leave empty."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._memory: Memory = {}
        instance = case.instance
        site = named.site_rules(instance)
        dated = [(c.departure.time, named.connection(c)) for c in instance.connections]
        dated += [(train.time, named.timing(train)) for train in instance.trains_without_wagons()]
        by_time = [rule for _, rule in sorted(dated, key=lambda entry: entry[0])]
        # The first stretch of time with a conflict: each later verdict is then small.
        stretch = self._shortest_head(site, self._shortest_head(site, by_time)[::-1])
        self._case = case.on(traffic(instance, stretch))
        self.rules = [*site, *stretch[::-1]]

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        case = with_train_rules(self._case, rules)
        return None if has_schedule(case, self._memory) else rules

    def _shortest_head(self, site: list[Rule], rules: list[Rule]) -> list[Rule]:
        return rules[
            : bisect_left(range(len(rules)), True, key=lambda end: bool(self.core(site + rules[:end])))
        ]


class RuleJudge:
    """Drops any rule. A train that no rule names can be worked far from all others, so it is left out."""

    def __init__(self, case: Case) -> None:
        self.rules = [rule for rule in named.all_rules(case.instance) if case.holds(rule)]
        self._case = case
        self._memory: Memory = {}

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        case = replace(self._case, in_force=frozenset(rules))
        named_trains = case.on(traffic(case.instance, rules))
        return None if case.is_ever_open and has_schedule(named_trains, self._memory) else rules
