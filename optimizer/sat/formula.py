"""A formula in clauses, written rule by rule."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from itertools import combinations, repeat
from math import comb
from typing import TypeAlias

from optimizer.outcome import ModelError
from optimizer.processes.context import spend
from optimizer.rule import Rule

Literal: TypeAlias = int
Clause: TypeAlias = Sequence[Literal]

TRUE: Literal = 1
FALSE: Literal = -TRUE

_BATCH = 5_000
_EFFORT_PER_CLAUSE = 2
_ALREADY_IN_A_SOLVER = (
    "this formula has handed its clauses to a solver and kept none. "
    "Ask that Oracle again, or write the rules into a new Formula."
)


class Formula:
    """Variables, clauses and named rules.

    A rule for which `switchable` holds hangs on a selector literal, so that it can be assumed, made soft
    or named in a core. Any other rule simply holds, which solves faster.
    """

    def __init__(self, switchable: Callable[[Rule], bool] = lambda rule: False) -> None:
        self.top = TRUE
        self.clauses: list[Clause] = [[TRUE]]
        self.selectors: dict[Rule, Literal] = {}
        self.headings: dict[int, Rule | None] = {}
        self.always = Clauses(self, ())
        self._switchable = switchable
        self._sink: Callable[[list[Clause]], None] | None = None
        self._counted = 0

    def variable(self) -> Literal:
        self.top += 1
        return self.top

    def variables(self, count: int) -> range:
        self.top += count
        return range(self.top - count + 1, self.top + 1)

    def when(self, *conditions: Literal) -> "Clauses":
        """Clauses that hold if all the conditions do."""
        return self.always.when(*conditions)

    @contextmanager
    def rule(self, rule: Rule) -> Iterator["Clauses"]:
        """The clauses of a rule. It may be opened again to add more."""
        self._head(rule)
        if self._switchable(rule):
            if rule not in self.selectors:
                self.selectors[rule] = self.variable()
            yield self.when(self.selectors[rule])
        else:
            yield self.always
        self._head(None)

    def stream_to(self, sink: Callable[[list[Clause]], None]) -> None:
        """Hand clauses over as they are written, and keep none: a solver stores them far more tightly."""
        if self._sink:
            raise ModelError(_ALREADY_IN_A_SOLVER)
        self._sink = sink
        self.flush()

    def kept_clauses(self) -> Sequence[Clause]:
        """All the clauses, of a formula that feeds no solver."""
        if self._sink:
            raise ModelError(_ALREADY_IN_A_SOLVER)
        return self.clauses

    def flush(self) -> None:
        fresh = len(self.clauses) - self._counted
        if self._sink:
            self._sink(self.clauses)
            self.clauses.clear()
        self._counted = len(self.clauses)
        spend(fresh * _EFFORT_PER_CLAUSE)

    def _grew(self) -> None:
        if len(self.clauses) - self._counted >= _BATCH:
            self.flush()

    def _head(self, rule: Rule | None) -> None:
        if not self._sink:
            self.headings[len(self.clauses)] = rule


class Clauses:
    """Writes clauses into a formula, under conditions. Each is copied, so the caller may reuse its list."""

    def __init__(self, formula: Formula, unless: tuple[Literal, ...]) -> None:
        self._formula = formula
        self._unless = unless

    def when(self, *conditions: Literal) -> "Clauses":
        return Clauses(self._formula, (*self._unless, *(-c for c in conditions if c != TRUE)))

    def add(self, clause: Clause) -> None:
        """At least one of the literals holds."""
        self._formula.clauses.append((*self._unless, *clause))
        self._formula._grew()

    def extend(self, clauses: Iterable[Clause]) -> None:
        unless = self._unless
        self._formula.clauses.extend(
            [(*unless, *clause) for clause in clauses] if unless else map(tuple, clauses)
        )
        self._formula._grew()

    def add_pairs(self, firsts: Iterable[Literal], seconds: Iterable[Literal]) -> None:
        """A clause of two literals for each pair, with no loop in Python."""
        self._formula.clauses.extend(zip(*map(repeat, self._unless), firsts, seconds, strict=False))
        self._formula._grew()

    def at_most(self, limit: int, literals: Sequence[Literal]) -> None:
        count = len(literals)
        if limit < 0:
            self.add(())
        elif limit >= count:
            return
        elif min(limit + 1, count - limit - 1) <= 3 and comb(count, limit + 1) <= 4 * count:
            self.extend(combinations([-literal for literal in literals], limit + 1))
        else:
            helpers, template = _counter(count, limit)
            positive = [0, *literals, *self._formula.variables(helpers)]
            # A negative index counts from the end, so one table maps both signs.
            actual = positive + [-literal for literal in reversed(positive[1:])]
            self.extend([tuple(map(actual.__getitem__, clause)) for clause in template])

    def at_least(self, limit: int, literals: Sequence[Literal]) -> None:
        if limit == 1:
            self.add(literals)
        else:
            self.at_most(len(literals) - limit, [-literal for literal in literals])

    def exactly_one(self, literals: Sequence[Literal]) -> None:
        self.add(literals)
        self.at_most(1, literals)


@lru_cache(maxsize=128)
def _counter(count: int, limit: int) -> tuple[int, list[list[int]]]:
    """The library's at-most encoding over 1 … count, and how many helper variables it needs."""
    from pysat.card import CardEnc, EncType

    kind = EncType.seqcounter if min(limit, count - limit) <= 8 else EncType.kmtotalizer
    encoded = CardEnc.atmost(list(range(1, count + 1)), limit, top_id=count, encoding=kind)
    return max(encoded.nv, count) - count, encoded.clauses
