"""An integer program, written rule by rule. It knows no solver."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NewType, TypeAlias

from optimizer.outcome import ModelError
from optimizer.processes.context import spend
from optimizer.rule import Rule

Variable = NewType("Variable", int)
Terms: TypeAlias = Mapping[Variable, int] | Iterable[Variable]
"""A weighted sum of variables, or a plain sum, in which a variable counts as often as it stands."""

ENDLESS = 10**20
"""An upper limit that is none."""
MAX_COEFFICIENT = 100_000
"""Beyond it, HiGHS's tolerances come near one unit of a row or of the cost, and branching proves nothing."""

_EFFORT_PER_ROW = 3


@dataclass(frozen=True, slots=True)
class Row:
    least: float
    most: float
    terms: Mapping[Variable, int]
    rule: Rule | None


class Program:
    """Minimise `offset` plus the cost of the variables. All numbers are whole, and so is the optimum."""

    def __init__(self, offset: int = 0) -> None:
        self.offset = offset
        self.costs: list[int] = []
        self.uppers: list[int] = []
        self.integral: list[bool] = []
        self.rows: list[Row] = []
        self.always = Rows(self, None)

    def variable(self, upper: int = 1, cost: int = 0, *, implied: bool = False) -> Variable:
        """A whole number from 0 to `upper`. If the rows make it whole, `implied` spares branching on it."""
        if not upper >= 0:
            raise ModelError(f"a variable runs from 0 to its upper limit, which cannot be {upper}.")
        self.costs.append(cost)
        self.uppers.append(upper)
        self.integral.append(not implied)
        return Variable(len(self.costs) - 1)

    def cost_of(self, values: Sequence[int]) -> int:
        return self.offset + sum(cost * value for cost, value in zip(self.costs, values, strict=True))

    @contextmanager
    def rule(self, rule: Rule) -> Iterator["Rows"]:
        """The rows of a rule. It may be opened again to add more."""
        yield Rows(self, rule)

    @property
    def rules(self) -> list[Rule]:
        """The rules that have a row, in the order of writing."""
        return list(dict.fromkeys(row.rule for row in self.rows if row.rule))


class Rows:
    """Writes rows into a program."""

    def __init__(self, program: Program, rule: Rule | None) -> None:
        self._program = program
        self._rule = rule

    def between(self, least: float, most: float, terms: Terms) -> None:
        weights = dict(terms) if isinstance(terms, Mapping) else Counter(terms)
        self._program.rows.append(Row(least, most, weights, self._rule))
        spend(_EFFORT_PER_ROW + len(weights))

    def at_most(self, limit: int, terms: Terms) -> None:
        self.between(-math.inf, limit, terms)

    def at_least(self, limit: int, terms: Terms) -> None:
        self.between(limit, math.inf, terms)

    def exactly(self, total: int, terms: Terms) -> None:
        self.between(total, total, terms)
