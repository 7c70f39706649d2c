"""Minimal unsatisfiable subsets (MUS): rules that cannot hold together, none of which can be left out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import Protocol, runtime_checkable

from optimizer.budget import Budget
from optimizer.processes.context import Patience, forever
from optimizer.processes.race import race
from optimizer.rule import Rule
from optimizer.sat.formula import Formula
from optimizer.sat.oracle import Oracle
from optimizer.search.attempts import Attempt, Finder, Restriction
from optimizer.search.goals import ANY_COST, Goal, Objectives
from optimizer.search.ledger import Ledger


class CoreOracle(Protocol):
    """Says exactly whether a set of rules can hold together."""

    @property
    def rules(self) -> Sequence[Rule]:
        """The candidates, those least wanted in an explanation first."""

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        """Some of `rules`, in order, that cannot hold together; None if all of them can."""


@runtime_checkable
class QuickCoreOracle(CoreOracle, Protocol):
    """Also has an incomplete test. That narrows the candidates first, so that hard questions are fewer."""

    def quick_core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        """Like `core`, but None may also mean that it gave up."""


@dataclass(frozen=True)
class FunctionCoreOracle:
    """Candidate rules, and a function that finds a core among some of them."""

    rules: Sequence[Rule]
    find_core: Callable[[Sequence[Rule]], Sequence[Rule] | None]

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        return self.find_core(rules)


@dataclass(frozen=True)
class _QuickFunctionCoreOracle(FunctionCoreOracle):
    quick_core: Callable[[Sequence[Rule]], Sequence[Rule] | None]


def among(oracle: CoreOracle, rules: Sequence[Rule]) -> CoreOracle:
    """The same oracle, with fewer candidates."""
    if isinstance(oracle, QuickCoreOracle):
        return _QuickFunctionCoreOracle(rules, oracle.core, oracle.quick_core)
    return FunctionCoreOracle(rules, oracle.core)


class SatCoreOracle:
    """Finds cores among a formula's switchable rules. By default, those written last are dropped first."""

    def __init__(self, source: Formula | Oracle, rules: Sequence[Rule] | None = None) -> None:
        self.oracle = source if isinstance(source, Oracle) else Oracle(source)
        self._selectors = self.oracle.formula.selectors
        self.rules = list(reversed(self._selectors)) if rules is None else rules

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        if self._solve(rules):
            return None
        failed = self.oracle.core()
        return [rule for rule in rules if self._selectors[rule] in failed]

    def _solve(self, rules: Sequence[Rule], patience: Patience = forever) -> bool | None:
        return self.oracle.solve((self._selectors[rule] for rule in reversed(rules)), patience)


@dataclass(frozen=True)
class Conflict:
    """Rules proven unable to hold together; `minimal` once each is proven to be needed."""

    rules: tuple[Rule, ...]
    minimal: bool


SMALLEST_CONFLICT: Goal[Conflict] = Goal(
    ANY_COST,
    lambda conflict: 0 if conflict.minimal else 1 + len(conflict.rules),
    label=lambda value: f"{value - 1} rules" if value else "",
)
"""Any minimal conflict ends the search, so it counts as the least value there is."""


def find_conflict(
    oracles: Sequence[Callable[[], CoreOracle]], budget: Budget, *, first_core_within: float = inf
) -> Conflict | None:
    """The first MUS that an oracle finds among its candidates or, out of time, the smallest core.

    Each oracle is built in a worker; earlier ones get a head start. None means that no core was found:
    time ran out (see `budget.remaining`), `first_core_within` seconds passed, or every oracle's
    candidates can hold together.
    """
    attempts: list[Attempt[Conflict]] = [
        Restriction("shrinking the conflict", partial(_extract, build), delay=rank / 2)
        for rank, build in enumerate(oracles)
    ]
    ledger = Ledger(Objectives.of(SMALLEST_CONFLICT), budget)
    race(attempts, _EarlyStop(ledger, budget.within(first_core_within)), budget)
    return ledger.outcome().plan


class _EarlyStop:
    """A ledger that also ends the race if it has no core when the `trial` is over."""

    def __init__(self, ledger: Ledger[Conflict], trial: Budget) -> None:
        self._ledger, self._trial = ledger, trial
        self.receive, self.state, self.progress = ledger.receive, ledger.state, ledger.progress

    @property
    def settled(self) -> bool:
        return self._ledger.settled or not (self._ledger.points or self._trial.remaining)


def _extract(build: Callable[[], CoreOracle], board: Finder[Conflict]) -> None:
    core = shrink(build(), lambda core: board.found(Conflict(tuple(reversed(core)), minimal=False)))
    if core is not None:
        board.found(Conflict(tuple(reversed(core)), minimal=True))


def shrink(
    oracle: CoreOracle, report: Callable[[Sequence[Rule]], None] = lambda core: None
) -> list[Rule] | None:
    """A MUS, found in this process: first a group MUS over the kinds of rule, then one over single rules."""
    candidates = list(oracle.rules)
    if isinstance(oracle, QuickCoreOracle):
        candidates = shrink(FunctionCoreOracle(candidates, oracle.quick_core), report) or candidates
    core = oracle.core(candidates)
    if core is None:
        return None
    report(core)
    # A kind is tested against all candidates of the other kinds, not just those of one chance core.
    for kind in dict.fromkeys(rule.kind for rule in candidates):
        others = [rule for rule in candidates if rule.kind != kind]
        smaller = oracle.core(others) if any(rule.kind == kind for rule in core) else core
        if smaller is not None:
            candidates, core = others, smaller
            report(core)
    return _delete_in_chunks(oracle, list(core), report)


def _delete_in_chunks(
    oracle: CoreOracle, untested: list[Rule], report: Callable[[Sequence[Rule]], None]
) -> list[Rule]:
    """Deletion-based MUS extraction with clause-set refinement.

    Rules are deleted in chunks, which double after a success and halve after a failure.
    """
    necessary: list[Rule] = []
    chunk = max(1, len(untested) // 4)
    while untested:
        chunk = min(chunk, len(untested))
        core = oracle.core([*necessary, *untested[chunk:]])
        if core is not None:
            in_core = set(core)
            untested = [rule for rule in untested[chunk:] if rule in in_core]
            report([*necessary, *untested])
            chunk *= 2
        elif chunk == 1:
            necessary.append(untested.pop(0))
        else:
            chunk //= 2
    return necessary
