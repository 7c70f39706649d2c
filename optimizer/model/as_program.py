"""A model on the linear back end: an integer program, with big-M rows for its disjunctions."""

from collections.abc import Iterable, Iterator, Sequence

from optimizer.linear import program as linear
from optimizer.linear.attempts import LinearModel
from optimizer.linear.program import MAX_COEFFICIENT
from optimizer.model.expressions import Expression, total
from optimizer.model.flatten import flatten
from optimizer.model.problem import Problem, Solution
from optimizer.rule import Rule

_MAX_RANGE = 10**9
_NOTHING = Expression({})


def linear_model(problem: Problem, objective: Expression | None = None) -> LinearModel[Solution]:
    """The variables of a program start at 0, so each column is a variable less its lowest value."""
    extended, objective = problem.copy(), _NOTHING if objective is None else objective
    rows = list(_rows(extended))
    program = linear.Program(_at_lowest(objective))
    for variable in extended.variables:
        program.variable(variable.high - variable.low, objective.terms.get(variable, 0))
    for rule, excess in rows:
        terms = {linear.Variable(variable.number): weight for variable, weight in excess.terms.items()}
        linear.Rows(program, rule).at_most(-_at_lowest(excess), terms)

    def decode(columns: Sequence[int]) -> Solution:
        values = (variable.low + columns[variable.number] for variable in problem.variables)
        return Solution(problem.identity, tuple(values))

    return LinearModel(program, decode)


def _at_lowest(expression: Expression) -> int:
    return expression.constant + sum(weight * variable.low for variable, weight in expression.terms.items())


def _rows(problem: Problem) -> Iterator[tuple[Rule | None, Expression]]:
    """Expressions that must be at most 0. Each literal that holds lifts the row by its largest excess."""
    for rule, excess, unless in flatten(problem, _is_literal):
        yield rule, excess - excess.high * total(map(_truth, unless)) if unless else excess


def _is_literal(excess: Expression) -> bool:
    return [variable.high - variable.low for variable in excess.terms] == [1]


def _truth(excess: Expression) -> Expression:
    """1 if the inequality on one two-valued variable holds, else 0."""
    [(variable, weight)] = excess.terms.items()
    return (
        Expression({variable: -1}, variable.high) if weight > 0 else Expression({variable: 1}, -variable.low)
    )


def obstacle(problem: Problem, objectives: Iterable[Expression] = ()) -> str | None:
    """Why HiGHS cannot be trusted with this problem; None if it can."""
    for expression in (*objectives, *(excess for _, excess in _rows(problem.copy()))):
        if (largest := max(map(abs, expression.terms.values()), default=0)) > MAX_COEFFICIENT:
            return f"it would need a coefficient of {largest:,}, past {MAX_COEFFICIENT:,}"
        if (span := expression.high - expression.low) > _MAX_RANGE:
            return f"one of its sums spans {span:,} values, past {_MAX_RANGE:,}"
    return None
