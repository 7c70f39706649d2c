"""The attempts that race on each question about a model."""

from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Literal, TypeAlias

from optimizer.linear.attempts import branching, solver_for
from optimizer.linear.cores import LinearCoreOracle
from optimizer.model import as_clauses, as_program
from optimizer.model.as_clauses import SatEncoding
from optimizer.model.as_program import linear_model
from optimizer.model.expressions import Expression, any_of, total
from optimizer.model.neighbourhoods import improve
from optimizer.model.optimum import Afterwards, Optimum
from optimizer.model.problem import Problem, Solution
from optimizer.outcome import ModelError
from optimizer.processes.context import SECOND, OutOfPatience, Patience, for_effort, spent
from optimizer.sat.formula import Formula
from optimizer.sat.integer import IntVar
from optimizer.sat.oracle import CADICAL, Oracle
from optimizer.search.attempts import Attempt, Exact, Prover, Restriction
from optimizer.search.maxsat import CoreGuided, RC2Options, SoftModel, core_guided, improving
from optimizer.search.messages import Found, Refuted
from optimizer.search.mus import CoreOracle, SatCoreOracle
from optimizer.search.pareto import enumerate_p_minimal
from optimizer.search.probing import ExactProbe, Pass, settling

Backend: TypeAlias = Literal["auto", "sat", "linear"]

# SAT answers a small question before HiGHS has loaded.
_LINEAR_DELAY = 0.05
_RC2 = RC2Options(strata="cluster")


class Portfolio:
    """The back ends that were asked for and that can take the problem."""

    def __init__(self, problem: Problem, backend: Backend, objectives: Sequence[Expression] = ()) -> None:
        self._problem, self._objectives = problem, objectives
        obstacles = {}
        is_a_tradeoff = len(objectives) > 1
        self._sums_fit = not (is_a_tradeoff and as_clauses.obstacle(problem, objectives))
        if backend != "linear":
            obstacles["sat"] = as_clauses.obstacle(
                problem, objectives if is_a_tradeoff and self._stepped is None else ()
            )
        if backend != "sat":
            obstacles["linear"] = as_program.obstacle(problem, objectives)
        self._sat, self._linear = (obstacles.get(name, "") is None for name in ("sat", "linear"))
        if not (self._sat or self._linear):
            reasons = "; ".join(f"on the {name} back end, {reason}" for name, reason in obstacles.items())
            raise ModelError(f"the model's numbers are too large: {reasons}. Use a coarser unit.")

    @property
    def _stepped(self) -> int | None:
        """Of two objectives, one that is a single variable."""
        singles = [rank for rank, objective in enumerate(self._objectives) if len(objective.terms) == 1]
        return singles[0] if singles and len(self._objectives) == 2 else None

    def to_solve(self) -> Iterator[Attempt[Solution]]:
        if self._sat:
            yield Exact("sat", self._satisfy)
        if self._linear:
            yield Exact(
                "branch-and-cut", branching(partial(linear_model, self._problem)), delay=_LINEAR_DELAY
            )

    def to_minimize(
        self, named: Container[str], afterwards: Afterwards | None = None
    ) -> Iterator[Attempt[Solution]]:
        """Assumptions suit one variable, and cores a sum. A method that is `named` takes either."""
        [objective] = self._objectives
        by_cores = len(objective.terms) > 1 or afterwards is not None
        if self._sat and (not by_cores or "sat" in named):
            yield Exact("sat", self._minimize_under_assumptions)
        if self._sat and (by_cores or any(name in named for name in ("rc2", "linear-search"))):
            if afterwards:
                yield Exact("rc2", partial(self._prove_and_go_on, afterwards), share=4, outlasts=True)
            else:
                yield Exact("rc2", core_guided(self._soft_model, _RC2), share=2)
            yield Restriction("linear-search", improving(self._soft_model), share=0.3, delay=0.02)
            yield Restriction(
                "neighbourhoods",
                partial(improve, self._problem, objective),
                share=2 if afterwards else 1,
                delay=0.2,
            )
        if self._linear:
            program = partial(linear_model, self._problem, objective)
            yield Exact("branch-and-cut", branching(program), share=2, delay=_LINEAR_DELAY)

    def to_trade_off(self) -> Iterator[Attempt[Solution]]:
        if self._sat and self._sums_fit:
            yield Exact("sat", self._enumerate_by_sat)
        if self._sat and self._stepped is not None:
            yield Exact("rc2", partial(self._enumerate_by_cores, self._stepped))
        if self._linear:
            yield Exact("branch-and-cut", self._enumerate_by_programs, delay=_LINEAR_DELAY)

    def core_oracles(self) -> Iterator[Callable[[], CoreOracle]]:
        if self._sat:
            yield self.whole_oracle
        if self._linear:
            yield lambda: LinearCoreOracle(linear_model(self._problem).program).narrowed()

    def whole_oracle(self) -> CoreOracle:
        """With every rule as a candidate."""
        if self._sat:
            return SatCoreOracle(SatEncoding(self._problem, Formula(lambda rule: True)).formula)
        return LinearCoreOracle(linear_model(self._problem).program)

    def bound(self, patience: Patience) -> int | None:
        bounds = [self._objectives[0].low]
        with suppress(OutOfPatience):
            if CoreGuided(self._soft_model(), _RC2).least(patience, bounds.append) is None:
                return None
        return bounds[-1]

    def _on_a_solver(self) -> tuple[SatEncoding, Oracle]:
        oracle = Oracle(Formula(), CADICAL)
        return SatEncoding(self._problem, oracle.formula), oracle

    def _soft_model(self) -> SoftModel[Solution]:
        return SatEncoding(self._problem, Formula()).soft_model(self._objectives[0])

    def _resumable(self, objective: Expression) -> tuple[SatEncoding, CoreGuided[Solution]]:
        encoding = SatEncoding(self._problem, Formula())
        return encoding, CoreGuided(encoding.soft_model(objective), _RC2, resumable=True)

    def _prove_and_go_on(self, afterwards: Afterwards, board: Prover[Solution]) -> None:
        """If other attempts settle the search first, it may take as long again to catch up."""
        grace: Patience | None = None

        def patience() -> bool:
            nonlocal grace
            if grace is None and board.is_settled:
                grace = for_effort(0 if board.best is None else max(SECOND, spent()))
            return grace is None or grace()

        encoding, search = self._resumable(self._objectives[0])
        with suppress(OutOfPatience):
            if first := search.prove(board, patience):
                for finding in afterwards(Optimum(encoding, search, first)):
                    board.report(finding)

    def _satisfy(self, board: Prover[Solution]) -> None:
        encoding, oracle = self._on_a_solver()
        if oracle.solve():
            board.found(encoding.decode(oracle.assignment()))
        else:
            board.refute_rest()

    def _minimize_under_assumptions(self, board: Prover[Solution]) -> None:
        encoding, oracle = self._on_a_solver()
        settling(capping(encoding, oracle, encoding.upper(self._objectives[0])))(board)

    def _enumerate_by_sat(self, board: Prover[Solution]) -> None:
        encoding, oracle = self._on_a_solver()
        caps = [encoding.upper(objective).at_most for objective in self._objectives]
        enumerate_p_minimal(oracle, caps, encoding.decode, board)

    def _enumerate_by_cores(self, rank: int, board: Prover[Solution]) -> None:
        """The ε-constraint method: RC2 goes on with one objective as that of this `rank` is cut down."""
        stepped, summed = self._objectives[rank], self._objectives[1 - rank]
        encoding, search = self._resumable(summed)
        most = stepped.high

        def rule_out(bound: int) -> None:
            board.refute_costs([(bound - 1, most) if rank else (most, bound - 1)])

        while least := search.least(on_bound=rule_out, on_solution=lambda a: board.found(encoding.decode(a))):
            most = encoding.decode(least)[stepped] - 1
            encoding.require(stepped <= most)
        board.close_frontier()

    def _enumerate_by_programs(self, board: Prover[Solution]) -> None:
        """Sylva and Crema's method: minimise the sum of the costs where no known point dominates."""
        while True:
            problem = self._problem.copy()
            for point in board.standing.points:
                problem.require(None, any_of(a < b for a, b in zip(self._objectives, point, strict=True)))
            if as_program.obstacle(problem, [total(self._objectives)]):
                return
            model = linear_model(problem, total(self._objectives))
            if (columns := solver_for(model.program, board.seed).decide()) is None:
                board.close_frontier()
                return
            board.found(model.decode(columns))


def capping(
    encoding: SatEncoding, oracle: Oracle, objective: IntVar, assumed: Sequence[int] = ()
) -> ExactProbe[Solution]:
    """Each cap on the objective is one more assumption."""

    def probe(value: int, patience: Patience) -> Found[Solution] | Refuted | Pass:
        answer = oracle.solve([*assumed, objective.at_most(value)], patience)
        if answer is None:
            return Pass.LATER
        return Found(encoding.decode(oracle.assignment())) if answer else Refuted(range(value, value + 1))

    return probe
