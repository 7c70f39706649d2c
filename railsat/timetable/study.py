"""Questions about one map that build on each other, with rules of the user's own."""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any, Self, TypeVar

from optimizer import Boolean, Limits, Model, Rule, Status, all_of
from optimizer.model.expressions import Condition, Variable
from optimizer.model.plain import as_plain
from railsat.timetable import explaining, solving, weighing
from railsat.timetable.inputs import Map, network_of, read_rules
from railsat.timetable.searching import RememberingSearcher
from railway.errors import InputError
from railway.timetable.own_rules import OwnConstraint, OwnRules, Position
from railway.timetable.parameters import Parameters
from railway.timetable.rules_reader import read_constraint, read_position
from reports.result import Result
from reports.timetable.explanation import TimetableExplanation
from reports.timetable.results import MinimizeResult, SolveResult
from reports.timetable.soft_results import MaxsatResult, TradeoffResult

_Result = TypeVar("_Result", bound=Result)

_PARAMETERS = frozenset(field.name for field in fields(Parameters))


class Study:
    """It keeps its solvers, plans and refutations until it is closed. `limits` hold for each question.

    A question takes the options of the function of its name, and parameters that differ, as keywords.
    """

    def __init__(self, source: Map, parameters: Parameters, *, limits: Limits | None = None) -> None:
        self.network, self.parameters, self.limits = network_of(source), parameters, limits
        self._searcher = RememberingSearcher(self.network)
        self._settled: dict[object, Any] = {}
        self._model = Model()
        self._booleans: dict[Position, Boolean] = {}
        self._positions: dict[Variable, Position] = {}
        self._constraints: dict[Rule, OwnConstraint] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End the solvers' process. A later question starts another, and has the plans and refutations."""
        self._searcher.solvers.close()

    def at(self, train: int, place: int | str | tuple[int | str, int | str], minute: int) -> Boolean:
        """That the train is in a station, or on the segment between two. Slow trains count first, from 1."""
        position = read_position(train, place, minute, self.network)
        if position not in self._booleans:
            boolean = self._booleans[position] = self._model.boolean(f"at{tuple(position)}")
            self._positions[next(iter(boolean.terms))] = position
        return self._booleans[position]

    def rule(self, kind: str, text: str, *constraints: Condition) -> Rule:
        """For all later questions. Stating the same kind and text again adds to that rule."""
        rule = Rule(kind, text)
        holds = as_plain(all_of(constraints), self._position_of)
        if earlier := self._constraints.get(rule):
            holds = "all", (earlier.holds, holds)
        self._constraints[rule] = read_constraint(OwnConstraint(kind, text, holds).document(), self.network)
        return rule

    def withdraw(self, rule: Rule) -> None:
        if self._constraints.pop(rule, None) is None:
            raise InputError("This study has no such rule. Pass what its `rule` returned.")

    def solve(self, **changed: Any) -> SolveResult:
        return self._ask(solving.solve, changed)

    def minimize_window(self, **changed: Any) -> MinimizeResult:
        return self._ask(solving.minimize_window, changed)

    def minimize_duration(self, **changed: Any) -> MinimizeResult:
        return self._ask(solving.minimize_duration, changed)

    def minimize_trains(self, **changed: Any) -> MinimizeResult:
        return self._ask(solving.minimize_trains, changed)

    def maxsat(self, **changed: Any) -> MaxsatResult:
        return self._ask(weighing.maxsat, changed)

    def tradeoff(self, **changed: Any) -> TradeoffResult:
        return self._ask(weighing.tradeoff, changed)

    def explain(self, **changed: Any) -> TimetableExplanation:
        return self._ask(explaining.explain, changed)

    def _ask(self, function: Callable[..., _Result], changed: dict[str, Any]) -> _Result:
        options = {key: value for key, value in changed.items() if key not in _PARAMETERS}
        asked = self._parameters({key: value for key, value in changed.items() if key in _PARAMETERS})
        limits = options.pop("limits", self.limits)
        if (key := (function, asked, repr(sorted(options.items())))) in self._settled:
            known: _Result = self._settled[key]
            return replace(known, seconds=0.0)
        result = function(self.network, asked, limits=limits, searcher=self._searcher, **options)
        if _is_final(result) and not options.get("certificate"):
            self._settled[key] = result
        return result

    def _parameters(self, changed: dict[str, Any]) -> Parameters:
        """`rules` may be a file or a table."""
        rules = changed.get("rules", self.parameters.rules) or OwnRules()
        rules = rules if isinstance(rules, OwnRules) else read_rules(rules, self.network)
        rules = replace(rules, constraints=(*rules.constraints, *self._constraints.values()))
        return replace(self.parameters, **{**changed, "rules": rules})

    def _position_of(self, variable: Variable) -> Position:
        if variable not in self._positions:
            raise InputError("A rule of a study can speak only of what this study's `at` returns.")
        return self._positions[variable]


def _is_final(result: Result) -> bool:
    """Whether more time could not improve on it."""
    if isinstance(result, TimetableExplanation) and result.status is Status.INFEASIBLE:
        return (
            result.minimal
            and bool(result.repairs)
            and not result.interrupted
            and result.complete is not False
        )
    return result.status in (Status.OPTIMAL, Status.INFEASIBLE) and not result.interrupted
