"""HiGHS on a program, taking turns. Import it only in a worker: HiGHS and OR-Tools cannot share a process."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from optimizer.linear.farkas import is_contradiction
from optimizer.linear.program import ENDLESS, MAX_COEFFICIENT, Program, Variable
from optimizer.outcome import Fault, ModelError
from optimizer.processes.context import spend
from optimizer.rule import Rule

_Status = highspy.HighsModelStatus
_ROUNDING = 1e-9
_SOLVER_TOLERANCE = 1e-4
_DUAL_TOLERANCE = 1e-7
_NO_LIMIT = 2**31 - 1
_NODES_TO_COMPLETE_A_START = 50
# HiGHS does not tell the work between two callbacks, so it is guessed from the size of the program.
_TERMS_PER_EFFORT_OF_A_PIVOT = 300
_TERMS_PER_EFFORT_OF_A_STEP = 10
_EFFORT_PER_TERM_OF_A_CENTRE = 10


def integer_bound(bound: float) -> int:
    """The least whole number that a solver's bound allows, erring on the low side."""
    return math.ceil(bound - _SOLVER_TOLERANCE - _ROUNDING * abs(bound))


@dataclass(frozen=True)
class LpResult:
    """The optimum without integrality. `bound` is worked out again from the duals, so it needs no trust."""

    bound: int
    values: Sequence[float]
    reduced_costs: Sequence[float]


@dataclass(frozen=True)
class Centre:
    """An optimum without integrality, with the price of each row. It is a guide, and proves nothing."""

    values: Sequence[float]
    prices: Sequence[float]


@dataclass(frozen=True)
class MipResult:
    """The best solution found, if any. `proven` says that none is better, or that there is none at all."""

    values: Sequence[int] | None
    cost: int | None
    proven: bool


class LinearSolver:
    """Keeps its basis from one call to the next, and takes up rows that are written in between.

    HiGHS works in floating point. So a verdict on fractions is worked out again here, and one from branching
    counts only if the program's numbers are small.
    """

    def __init__(self, program: Program, seed: int = 0, *, costs: bool = True) -> None:
        self._program = program
        self._highs = highspy.Highs()
        self._set(
            output_flag=False, threads=1, random_seed=seed % _NO_LIMIT, mip_rel_gap=0.0, mip_abs_gap=0.5
        )
        # One more column, fixed at zero: HiGHS would call a program without any "empty" and skip its rows.
        self._costs = np.array([*program.costs, 0], float) * costs
        self._lowers = np.zeros_like(self._costs)
        self._uppers = np.array([*program.uppers, 0], float)
        self._columns = np.arange(len(self._costs), dtype=np.int32)
        self._highs.addVars(len(self._costs), self._lowers, self._uppers)
        self._highs.changeColsCost(len(self._costs), self._columns, self._costs)
        self._highs.changeObjectiveOffset(program.offset)
        self._ranges: Mapping[Variable, tuple[int, int]] = {}
        self._blamed: set[Rule] = set()
        self._least = self._most = self._weights = np.zeros(0)
        self._term_rows = self._term_columns = np.zeros(0, np.int32)
        self._highs.cbSimplexInterrupt.subscribe(lambda event: self._spend(_TERMS_PER_EFFORT_OF_A_PIVOT))

    def confine(self, ranges: Mapping[Variable, tuple[int, int]]) -> None:
        """Hold these variables within these ranges, and free all others."""
        self._ranges = ranges
        self._lowers[:] = 0
        self._uppers[:-1] = self._program.uppers
        for variable, (lower, upper) in ranges.items():
            self._lowers[variable], self._uppers[variable] = lower, upper
        self._highs.changeColsBounds(len(self._columns), self._columns, self._lowers, self._uppers)

    def enforce(self, rules: Collection[Rule]) -> None:
        """Keep the rows of these rules and those of no rule, and lift all others."""
        self._load_rows()
        rows = self._program.rows
        held = np.array([row.rule is None or row.rule in rules for row in rows], bool)
        self._limit_rows(
            np.where(held, [row.least for row in rows], -np.inf),
            np.where(held, [row.most for row in rows], np.inf),
        )

    def _limit_rows(self, least: NDArray[np.float64], most: NDArray[np.float64]) -> None:
        self._least, self._most = least, most
        self._highs.changeRowsBounds(len(least), np.arange(len(least), dtype=np.int32), least, most)

    def relax(self) -> LpResult | None:
        """Solve with fractions allowed. None if it is proven that even then there is no solution."""
        if self._run(integral=False) == _Status.kInfeasible:
            if self._has_farkas_ray():
                return None
            # With no proof, all that is known is the bound that no row helps with.
            values, duals = self._lowers.tolist(), np.zeros(len(self._least))
        else:
            solution = self._highs.getSolution()
            values, duals = solution.col_value, np.array(solution.row_dual)
        bound, reduced = self._dual_bound(duals)
        return LpResult(integer_bound(self._program.offset + bound), values[:-1], reduced[:-1].tolist())

    def centre(self) -> Centre | None:
        """By an interior-point method, which spreads the prices over all the rows that could bear them.

        None if it finds no optimum.
        """
        self._load_rows()
        self._set(solver="ipm", run_crossover="off", presolve="off", solve_relaxation=True)
        self._highs.run()
        self._set(solver="choose", run_crossover="on", presolve="choose", solve_relaxation=False)
        spend(_EFFORT_PER_TERM_OF_A_CENTRE * len(self._weights))
        solution = self._highs.getSolution()
        is_solved = self._highs.getModelStatus() == _Status.kOptimal
        return Centre(solution.col_value[:-1], solution.row_dual) if is_solved else None

    def blame(self) -> set[Rule]:
        """After `relax` found no solution: the rules in its proof."""
        return self._blamed

    @property
    def can_prove(self) -> bool:
        """Whether the numbers are small enough for branching to prove anything."""
        self._load_rows()
        return bool(np.abs(np.append(self._costs, self._weights)).max() <= MAX_COEFFICIENT)

    def search(
        self,
        on_solution: Callable[[Sequence[int]], None] = lambda values: None,
        start: Mapping[Variable, int] | None = None,
        nodes: int = _NO_LIMIT,
    ) -> Sequence[int] | None:
        """The best solution that branch and cut finds. None proves nothing. `start` may be partial."""
        return self._branch(on_solution, lambda bound: None, start, nodes).values

    def branch(
        self,
        on_solution: Callable[[Sequence[int]], None] = lambda values: None,
        on_bound: Callable[[int], None] = lambda bound: None,
        start: Mapping[Variable, int] | None = None,
        nodes: int = _NO_LIMIT,
    ) -> MipResult:
        """As `search`, with bounds as they come, and a verdict."""
        can_prove = self.can_prove
        end = self._branch(on_solution, on_bound if can_prove else lambda bound: None, start, nodes)
        if end.values is not None or not end.proven:
            return replace(end, proven=end.proven and can_prove)
        if self.relax() is None:
            return end
        # No ray shows what only whole numbers rule out. So a search by another path must agree.
        other = self._without_costs()
        other._set(presolve="off")
        if (again := other._branch(on_solution, lambda bound: None, None, nodes)).values is None:
            return replace(again, proven=again.proven and other.can_prove)
        return MipResult(again.values, self._cost(again.values), proven=False)

    def decide(self) -> Sequence[int] | None:
        """A solution, or None if it is proven that there is none."""
        end = self.branch()
        if end.values is None and not end.proven:
            raise ModelError(
                f"the program has a coefficient past {MAX_COEFFICIENT:,}, so HiGHS cannot prove that it has "
                "no solution. Use a coarser unit."
            )
        return end.values

    def _has_farkas_ray(self) -> bool:
        """Whether HiGHS can back up its "infeasible". If so, the rules in the proof are blamed."""
        _, exists, ray = self._highs.getDualRay()
        if not exists:
            return False
        used = np.flatnonzero(np.abs(ray) > _ROUNDING * np.abs(ray).max(initial=0))
        rows = [replace(self._program.rows[i], least=self._least[i], most=self._most[i]) for i in used]
        ranges = {v: self._ranges.get(v, (0, self._program.uppers[v])) for row in rows for v in row.terms}
        self._blamed = {row.rule for row in rows if row.rule}
        return is_contradiction(rows, ray[used].tolist(), ranges)

    def _branch(
        self,
        on_solution: Callable[[Sequence[int]], None],
        on_bound: Callable[[int], None],
        start: Mapping[Variable, int] | None,
        nodes: int,
    ) -> MipResult:
        """What HiGHS says."""
        first = self._completed(start) if start else None

        def step(event: Any) -> None:
            if math.isfinite(event.data_out.mip_dual_bound):
                on_bound(integer_bound(event.data_out.mip_dual_bound))
            self._spend(_TERMS_PER_EFFORT_OF_A_STEP)

        self._set(mip_max_nodes=nodes)
        self._highs.cbMipInterrupt.subscribe(step)
        self._highs.cbMipImprovingSolution.subscribe(lambda e: on_solution(_rounded(e.data_out.mip_solution)))
        status = self._run(integral=True, start=first)
        self._highs.cbMipInterrupt.clear()
        self._highs.cbMipImprovingSolution.clear()
        proven = status != _Status.kSolutionLimit
        solution = self._highs.getSolution()
        if status == _Status.kInfeasible or not solution.value_valid:
            return MipResult(None, None, proven)
        values = _rounded(solution.col_value)
        on_solution(values)
        return MipResult(values, self._cost(values), proven)

    def _cost(self, values: Sequence[int]) -> int:
        costs = (int(cost) * value for cost, value in zip(self._costs[:-1], values, strict=True))
        return self._program.offset + sum(costs)

    def _without_costs(self) -> "LinearSolver":
        """A fresh solver, under the same rules and ranges."""
        other = LinearSolver(self._program, costs=False)
        other.confine(self._ranges)
        other._load_rows()
        other._limit_rows(self._least, self._most)
        return other

    def _completed(self, start: Mapping[Variable, int]) -> Sequence[int] | None:
        """HiGHS can complete a start itself, but would report the bounds of that smaller search as true."""
        ranges = self._ranges
        self.confine({**ranges, **{variable: (value, value) for variable, value in start.items()}})
        values = self.search(nodes=_NODES_TO_COMPLETE_A_START)
        self.confine(ranges)
        return values

    def _run(self, integral: bool, start: Sequence[int] | None = None) -> Any:
        self._load_rows()
        kinds = np.array([*self._program.integral, True], np.uint8) * np.uint8(integral)
        self._highs.changeColsIntegrality(len(kinds), self._columns, kinds)
        if integral:
            # What an earlier solve left would be taken for a start to complete, as in `_completed`.
            self._highs.clearSolver()
        if start:
            self._highs.setSolution(len(kinds), self._columns, np.array([*start, 0], float))
        self._highs.run()
        self._spend(1)
        status = self._highs.getModelStatus()
        if status == _Status.kMemoryLimit:
            raise MemoryError
        if status in (_Status.kUnbounded, _Status.kUnboundedOrInfeasible):
            self._refuse_if_unbounded()
            return _Status.kInfeasible
        if status not in (_Status.kOptimal, _Status.kInfeasible, _Status.kSolutionLimit):
            raise Fault(f"HiGHS ended with '{self._highs.modelStatusToString(status)}'")
        return status

    def _refuse_if_unbounded(self) -> None:
        """HiGHS may say "unbounded or infeasible". Solving without the costs tells the two apart."""
        endless = np.flatnonzero(self._uppers >= float(ENDLESS))
        if not len(endless) or not self._costs.any():
            return
        if self._without_costs().search() is not None:
            culprits = ", ".join(map(str, endless[:5]))
            raise ModelError(
                "the program is unbounded: its cost can fall without end. "
                f"Give variable {culprits} an upper limit."
            )

    def _load_rows(self) -> None:
        first = len(self._least)
        rows = self._program.rows[first:]
        if not rows:
            return
        lengths = np.array([len(row.terms) for row in rows])
        columns = np.array([variable for row in rows for variable in row.terms], np.int32)
        weights = np.array([weight for row in rows for weight in row.terms.values()], float)
        least, most = np.array([(row.least, row.most) for row in rows], float).T.copy()
        starts = (lengths.cumsum() - lengths).astype(np.int32)
        status = self._highs.addRows(len(rows), least, most, len(columns), starts, columns, weights)
        if status == highspy.HighsStatus.kError:
            raise Fault("HiGHS refused the rows of a program")
        self._least, self._most = np.append(self._least, least), np.append(self._most, most)
        self._term_rows = np.append(self._term_rows, np.repeat(first + np.arange(len(rows)), lengths))
        self._term_columns = np.append(self._term_columns, columns)
        self._weights = np.append(self._weights, weights)

    def _dual_bound(self, duals: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        """The Lagrangian bound of these multipliers, valid whatever they are, and the reduced costs."""
        sides = np.where(duals > 0, self._least, self._most)
        duals, sides = np.where(np.isfinite(sides), [duals, sides], 0.0)
        priced = np.bincount(self._term_columns, self._weights * duals[self._term_rows], len(self._costs))
        reduced = self._costs - priced
        # Against a variable with no upper limit, rounding noise must not count as an endless gain.
        is_noise = (self._uppers >= float(ENDLESS)) & (reduced > -_DUAL_TOLERANCE)
        ends = np.where((reduced >= 0) | is_noise, self._lowers, self._uppers)
        return math.fsum(duals * sides) + math.fsum(reduced * ends), reduced

    def _spend(self, terms_per_effort: int) -> None:
        spend(20 + len(self._weights) // terms_per_effort)

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)


def _rounded(values: Sequence[float]) -> list[int]:
    rounded: list[int] = np.rint(values[:-1]).astype(int).tolist()
    return rounded
