"""From "unsatisfiable" to a few rules that cannot hold together, none of which can be left out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from optimizer import turns
from optimizer.budget import Budget, Progress
from optimizer.formula import Formula
from optimizer.oracle import Oracle, Patience, forever
from optimizer.race import Task, race
from optimizer.rule import Rule


class Judge(Protocol):
    """Says exactly whether a set of rules can hold together."""

    @property
    def rules(self) -> Sequence[Rule]:
        """The suspects, those least wanted in an explanation first."""

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        """Some of `rules`, in order, that cannot hold together; None if all of them can."""


@dataclass(frozen=True)
class FunctionJudge:
    """Suspects, and a function that judges them."""

    rules: Sequence[Rule]
    judge: Callable[[Sequence[Rule]], Sequence[Rule] | None]

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        return self.judge(rules)


class FormulaJudge:
    """Judges the switchable rules of a formula. By default, those written last are dropped first."""

    def __init__(self, source: Formula | Oracle, rules: Sequence[Rule] | None = None) -> None:
        self.oracle = source if isinstance(source, Oracle) else Oracle(source)
        self._selectors = self.oracle.formula.selectors
        self.rules = list(reversed(self._selectors)) if rules is None else rules

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        if self._solve(rules):
            return None
        blamed = self.oracle.core()
        return [rule for rule in rules if self._selectors[rule] in blamed]

    def _solve(self, rules: Sequence[Rule], patience: Patience = forever) -> bool | None:
        return self.oracle.solve((self._selectors[rule] for rule in reversed(rules)), patience)


@dataclass(frozen=True)
class Conflict:
    """Rules proven unable to hold together; `minimal` once each is proven to be needed."""

    rules: tuple[Rule, ...]
    minimal: bool


def find_conflict(judges: Sequence[Callable[[], Judge]], budget: Budget) -> Conflict | None:
    """The first minimal conflict that a judge finds among its suspects or, out of time, the smallest core.

    Each judge is built in a worker; earlier ones get a head start. None means that no core was found:
    time ran out (see `budget.remaining`), or every judge's suspects can hold together.
    """
    ledger = _Ledger()
    tasks = [
        Task("conflict", partial(_investigate, build), delay=rank / 2) for rank, build in enumerate(judges)
    ]
    race(tasks, ledger, budget)
    return ledger.conflict


def _investigate(build: Callable[[], Judge]) -> None:
    judge = build()
    core = shrink(judge, lambda core: turns.send(Conflict(tuple(reversed(core)), minimal=False)))
    if core is not None:
        turns.send(Conflict(tuple(reversed(core)), minimal=True))


def shrink(judge: Judge, report: Callable[[Sequence[Rule]], None] = lambda core: None) -> list[Rule] | None:
    """A minimal conflict, in this process: first the kinds of rule that clash, then their instances."""
    core = judge.core(judge.rules)
    if core is None:
        return None
    report(core)
    # A kind is tested against all suspects of the other kinds, not just those of one chance core.
    suspects = list(judge.rules)
    for kind in dict.fromkeys(rule.kind for rule in judge.rules):
        others = [rule for rule in suspects if rule.kind != kind]
        smaller = judge.core(others) if any(rule.kind == kind for rule in core) else core
        if smaller is not None:
            suspects, core = others, smaller
            report(core)
    return _drop_instances(judge, list(core), report)


def _drop_instances(judge: Judge, open_: list[Rule], report: Callable[[Sequence[Rule]], None]) -> list[Rule]:
    """Drop runs of rules, which lengthen while they can go and shorten until one rule is proven needed."""
    needed: list[Rule] = []
    run = max(1, len(open_) // 4)
    while open_:
        run = min(run, len(open_))
        core = judge.core([*needed, *open_[run:]])
        if core is not None:
            blamed = set(core)
            open_ = [rule for rule in open_[run:] if rule in blamed]
            report([*needed, *open_])
            run *= 2
        elif run == 1:
            needed.append(open_.pop(0))
        else:
            run //= 2
    return needed


class _Ledger:
    def __init__(self) -> None:
        self.conflict: Conflict | None = None

    @property
    def settled(self) -> bool:
        return self.conflict is not None and self.conflict.minimal

    def hear(self, task: Task, message: object) -> None:
        assert isinstance(message, Conflict)
        if self.conflict is None or message.minimal or len(message.rules) < len(self.conflict.rules):
            self.conflict = message

    def news(self) -> None:
        return None

    def progress(self, awake: Sequence[Task]) -> Progress:
        best = f"{len(self.conflict.rules)} rules" if self.conflict else None
        return Progress(best, None, ("shrinking the conflict",))
