"""Large-neighbourhood search on a model: under assumptions, on one kept solver."""

from itertools import chain
from random import Random

from optimizer.model.as_clauses import SatEncoding, clauses_for_sum
from optimizer.model.expressions import Expression, Variable, variables_in
from optimizer.model.problem import Problem, Solution
from optimizer.processes.context import Patience
from optimizer.sat.formula import Formula, Literal
from optimizer.sat.oracle import CADICAL, Oracle
from optimizer.search.attempts import Finder
from optimizer.search.lns import large_neighbourhood_search
from optimizer.search.messages import Found
from optimizer.search.probing import Pass

_MOST_CLAUSES = 200_000


def improve(problem: Problem, objective: Expression, board: Finder[Solution]) -> None:
    oracle = Oracle(Formula(), CADICAL)
    encoding, graph = SatEncoding(problem, oracle.formula), _ConstraintGraph(problem)
    oracle.prefer(encoding.steps_down(objective))

    def held(variable: Variable, value: int) -> list[Literal]:
        """A cost outside the neighbourhood may still fall."""
        integer = encoding.integer(variable)
        return [integer.at_most(value)] if objective.terms.get(variable, 0) > 0 else integer.fixed_to(value)

    def search(plan: Solution, size: float, random: Random, patience: Patience) -> Found[Solution] | Pass:
        values, free = problem.values_of(plan), graph.neighbourhood(size, random)
        part = Expression({v: weight for v, weight in objective.terms.items() if v in free})
        limit = part.value(values) - 1
        if clauses_for_sum(part, limit) > _MOST_CLAUSES:
            return Pass.LATER
        guard = oracle.formula.variable()
        encoding.cap(oracle.formula.when(guard), part, limit)
        kept = (held(v, values[v.number]) for v in problem.variables if v not in free)
        answer = oracle.solve([guard, *(literal for fixed in kept for literal in fixed)], patience)
        better = encoding.decode(oracle.assignment()) if answer else None
        oracle.formula.always.add([-guard])
        return Found(better) if better else Pass.LATER if answer is None else Pass.NEVER

    # Where the costs buy room, a first plan is easiest to find with all of them paid.
    dearest = [encoding.integer(v).fixed_to(v.high) for v, weight in objective.terms.items() if weight > 0]
    if board.best is None and oracle.solve(list(chain(*dearest)), lambda: board.best is None):
        board.found(encoding.decode(oracle.assignment()))
    large_neighbourhood_search(board, lambda plan: objective.value(problem.values_of(plan)), [search])


class _ConstraintGraph:
    """Variables are neighbours if they share a constraint."""

    def __init__(self, problem: Problem) -> None:
        self._variables = [v for v in problem.variables if not v.definition] or problem.variables
        self._scopes: dict[Variable, list[list[Variable]]] = {variable: [] for variable in problem.variables}
        for requirement in problem.requirements:
            scope = list(dict.fromkeys(variables_in(requirement.constraint)))
            for variable in scope:
                self._scopes[variable].append(scope)

    def _neighbours(self, variable: Variable) -> list[Variable]:
        return list(dict.fromkeys(other for scope in self._scopes[variable] for other in scope))

    def neighbourhood(self, size: float, random: Random) -> set[Variable]:
        """Breadth first from a random variable, and then the defined variables that depend on those."""
        wanted = max(2, int(size * len(self._variables)))
        free = [random.choice(self._variables)]
        found = set(free)
        for variable in free:
            if len(free) == wanted:
                break
            fresh = [other for other in self._neighbours(variable) if other not in found]
            fresh = random.sample(fresh, min(len(fresh), wanted - len(free)))
            found.update(fresh)
            free += fresh
        for variable in free:
            for other in self._neighbours(variable):
                if other.definition and other.number > variable.number and other not in found:
                    found.add(other)
                    free.append(other)
        return found
