"""Core oracles for the engine's MUS extraction: whether some rules can hold together.

Time windows depend on the rules, so each verdict comes from a fresh formula of just the rules asked about.
That is quick because a group MUS first finds the few trains that matter.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

from encoding.yard.feasibility import has_schedule
from encoding.yard.formula import rules as named
from encoding.yard.formula.case import Case
from encoding.yard.formula.scheduler import Hints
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


class TrainCoreOracle:
    """The candidates are the site's rules and the connections. A train goes with its last connection."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self._hints: Hints = {}
        instance = case.instance
        site = named.site_rules(instance)
        dated = [(c.departure.time, named.connection(c)) for c in instance.connections]
        dated += [(train.time, named.timing(train)) for train in instance.trains_without_wagons()]
        by_time = [rule for _, rule in sorted(dated, key=lambda entry: entry[0])]
        # Bisect to the first period with a conflict, so that each later formula is small.
        period = self._shortest_prefix(site, self._shortest_prefix(site, by_time)[::-1])
        self._case = case.on(traffic(instance, period))
        self.rules = [*site, *period[::-1]]

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        case = with_train_rules(self._case, rules)
        return None if has_schedule(case, self._hints) else rules

    def _shortest_prefix(self, site: list[Rule], rules: list[Rule]) -> list[Rule]:
        return rules[
            : bisect_left(range(len(rules)), True, key=lambda end: bool(self.core(site + rules[:end])))
        ]


class RuleCoreOracle:
    """Every rule is a candidate. A train that no rule names is left out: it can be worked at any time."""

    def __init__(self, case: Case) -> None:
        self.rules = [rule for rule in named.all_rules(case.instance) if case.holds(rule)]
        self._case = case
        self._hints: Hints = {}

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        case = replace(self._case, in_force=frozenset(rules))
        named_trains = case.on(traffic(case.instance, rules))
        return None if case.is_ever_open and has_schedule(named_trains, self._hints) else rules
