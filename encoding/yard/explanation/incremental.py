"""Core oracles on one solver each, with a selector for every rule of a train. They are quick, but not exact.

Their windows are fixed, where the true ones depend on the rules. What they find must be confirmed.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from encoding.yard.bounds.counting import is_overloaded
from encoding.yard.explanation.cores import with_only, with_train_rules
from encoding.yard.formula import rules as named
from encoding.yard.formula.case import Case
from encoding.yard.formula.jobs import Jobs
from encoding.yard.formula.resources import Resource
from encoding.yard.formula.scheduler import Scheduler
from encoding.yard.formula.windows import Windows, soft_windows, windows_of
from optimizer import FALSE, SECOND, CoreOracle, Formula, Rule, for_effort
from optimizer.search.mus import FunctionCoreOracle
from railway.yard.clock import DAY
from railway.yard.instance import Train

_EFFORT_BEFORE_COUNTING = SECOND // 20


def connection_oracle(case: Case, site: Sequence[Rule]) -> CoreOracle:
    """Its candidates are the connections. A train goes with its last one."""
    connections = [named.connection(connection) for connection in reversed(case.instance.connections)]
    windows = soft_windows(Jobs(with_train_rules(case, [*site, *connections])), required=())
    scheduler = _SwitchedScheduler(
        windows, connections, lambda rules: with_train_rules(case, [*site, *rules])
    )
    return FunctionCoreOracle(connections, scheduler.core_among)


def train_rule_oracle(case: Case, site: Sequence[Rule]) -> CoreOracle:
    """Its candidates are all the rules of trains. It is a restriction, so each "can hold" is true."""
    jobs, trains = Jobs(case), case.instance.trains
    first = {job: job.calendar.last_ending_by(trains[0].time - DAY) for job in jobs.in_order}
    last = {job: job.calendar.first_from(trains[-1].time + DAY) for job in jobs.in_order}
    candidates = named.train_rules(case.instance)
    scheduler = _SwitchedScheduler(
        Windows(jobs, first, last, exact=False), candidates, lambda rules: with_only(case, [*site, *rules])
    )
    return FunctionCoreOracle(candidates, scheduler.core_among)


class _SwitchedScheduler(Scheduler):
    def __init__(
        self, windows: Windows, switchable: Collection[Rule], case_of: Callable[[Sequence[Rule]], Case]
    ) -> None:
        formula = Formula(switchable=set(switchable).__contains__)
        super().__init__(windows, formula=formula)
        self._case_of = case_of
        self._connections = windows.jobs.connections
        self._chosen: set[Rule] = set()
        self._absent: set[Train] = set()
        for connection, rule in self._connections.items():
            for train in (connection.arrival, connection.departure):
                formula.when(formula.selectors[rule]).add([-self._model.left_out.get(train, FALSE)])

    def core_among(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        selectors, left_out = self.formula.selectors, self._model.left_out
        self._chosen = set(rules)
        kept = [connection for connection, rule in self._connections.items() if rule in self._chosen]
        self._absent = left_out.keys() - {train for c in kept for train in (c.arrival, c.departure)}
        given = [-selector for rule, selector in selectors.items() if rule not in self._chosen]
        given += [literal for train, literal in left_out.items() if train in self._absent]
        given += [selectors[rule] for rule in reversed(rules) if rule in selectors]
        answer = self.solve(patience=for_effort(_EFFORT_BEFORE_COUNTING), given=given)
        if answer is None and is_overloaded(windows_of(Jobs(self._case_of(rules)))):
            return rules
        if self.solve(given=given) if answer is None else answer:
            return None
        failed = self.core()
        return [rule for rule in rules if selectors.get(rule) in failed]

    def _in_use(self, yard: Resource) -> Resource:
        usages = (
            replace(
                usage,
                acquirers=[(job, rule) for job, rule in usage.acquirers if not rule or rule in self._chosen],
            )
            for usage in yard.usages
            if usage.train not in self._absent
        )
        return replace(yard, usages=list(usages))
