"""Exact core oracles for the engine's MUS extraction: whether some rules can hold together.

Time windows depend on the rules, so each verdict comes from a fresh formula of just the rules asked about.
"""

from collections.abc import Sequence
from dataclasses import replace

from encoding.yard.feasibility import Decider
from encoding.yard.formula import rules as named
from encoding.yard.formula.case import Case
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


def with_only(case: Case, rules: Sequence[Rule]) -> Case:
    """A train that no rule names is left out: it can be worked far from all others."""
    return replace(case, instance=traffic(case.instance, rules), in_force=frozenset(rules))


def traffic_rules(instance: Instance) -> list[Rule]:
    """The fewest rules that name all the traffic, the latest first."""
    dated = [(c.departure.time, named.connection(c)) for c in instance.connections]
    dated += [(train.time, named.timing(train)) for train in instance.trains_without_wagons()]
    return [rule for _, rule in sorted(dated, key=lambda entry: -entry[0])]


class GroupCoreOracle:
    """A train keeps all its own rules, and goes with the last rule, fixed or candidate, that names it.

    All the rules together must be known to clash, which spares the largest verdict.
    """

    def __init__(self, case: Case, fixed: Sequence[Rule], candidates: Sequence[Rule]) -> None:
        self.rules = candidates
        self._case, self._fixed = case, fixed
        self._decider = Decider()

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        case = with_train_rules(self._case, [*self._fixed, *rules])
        return None if len(rules) < len(self.rules) and self._decider.has_schedule(case) else rules


class RuleCoreOracle:
    """Every rule in force is a candidate."""

    def __init__(self, case: Case) -> None:
        self.rules = [rule for rule in named.all_rules(case.instance, case.staffed) if case.holds(rule)]
        self._case = case
        self._decider = Decider()

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        is_ever_open = replace(self._case, in_force=frozenset(rules)).is_ever_open
        return None if is_ever_open and self._decider.has_schedule(with_only(self._case, rules)) else rules
