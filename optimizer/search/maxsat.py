"""Weighted MaxSAT: core-guided search (RC2) raises the bound, and a greedy search lowers the cost."""

import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic

from optimizer.outcome import ModelError, Plan
from optimizer.processes.context import SECOND, OutOfPatience, Patience, for_effort, forever, spend
from optimizer.sat.formula import Formula, Literal
from optimizer.sat.oracle import CADICAL, GLUCOSE, Assignment, Oracle, solve_in_slices
from optimizer.search.attempts import Finder, Prover

_CONFLICTS_TO_SHRINK_A_CORE = 1_000
_NO_HOOK = (
    "This python-sat has changed RC2's internals, so RC2 gave no bound until it ended. "
    "The result is sound, but may have come later than it could."
)


@dataclass(frozen=True)
class SoftModel(Generic[Plan]):
    """A plan costs `offset`, plus the weight of each `soft` literal that is false."""

    formula: Formula
    soft: Mapping[Literal, int]
    decode: Callable[[Assignment], Plan]
    offset: int = 0

    def __post_init__(self) -> None:
        for literal, weight in self.soft.items():
            if weight < 0:
                rules = [rule for rule, selector in self.formula.selectors.items() if selector == literal]
                owner = f"the {rules[0].kind} rule '{rules[0].text}'" if rules else f"the literal {literal}"
                raise ModelError(f"{owner} has the negative weight {weight}. Weights start at 0.")

    def cost(self, assignment: Assignment) -> int:
        return self.offset + sum(weight for literal, weight in self.soft.items() if not assignment[literal])


@dataclass(frozen=True)
class RC2Options:
    """RC2's own switches: exhaust cores, adapt to at-most-one groups, minimise cores, and its strata."""

    exhaust: bool = True
    adapt: bool = False
    minimize: bool = True
    solver: str = GLUCOSE
    strata: str = "div"


def weights_by_kind(formula: Formula, weights: Mapping[str, int]) -> dict[Literal, int]:
    """Make every switchable rule soft, at the weight of its kind."""
    if missing := {rule.kind for rule in formula.selectors} - weights.keys():
        raise ModelError(f"the switchable rules of the kind '{min(missing)}' have no weight.")
    return {selector: weights[rule.kind] for rule, selector in formula.selectors.items()}


def core_guided(
    build: Callable[[], SoftModel[Plan]], options: RC2Options | None = None, patience: Patience = forever
) -> Callable[[Prover[Plan]], None]:
    """The work of an `Exact` attempt that runs RC2, stratified when the weights differ.

    It raises `OutOfPatience` if `patience` ends first.
    """

    def run(board: Prover[Plan]) -> None:
        CoreGuided(build(), options or RC2Options()).prove(board, patience)

    return run


class CoreGuided(Generic[Plan]):
    """RC2 on one solver, which takes the formula's clauses, those written later too.

    If it is `resumable`, it hardens no soft literal. So it can be asked other things, and go on after that.
    """

    def __init__(self, model: SoftModel[Plan], options: RC2Options, resumable: bool = False) -> None:
        from pysat.examples.rc2 import RC2, RC2Stratified
        from pysat.formula import WCNF

        weighted = WCNF()
        weighted.nv = model.formula.top
        for literal, weight in model.soft.items():
            if weight:
                weighted.append([literal], weight=weight)
        is_stratified = len(set(weighted.wght)) > 1
        base: Any = RC2Stratified if is_stratified else RC2
        self._model, self._has_hook = model, hasattr(base, "_call_oracle")
        self._patience: Patience = forever
        self._on_bound: Callable[[int], None] = lambda bound: None
        self._on_solution: Callable[[Assignment], None] = lambda assignment: None
        search = self

        class Reporting(base):  # type: ignore[misc]
            """RC2 says nothing until it ends; this one takes turns, and posts its bound and its plans."""

            shrinking = False

            def _call_oracle(
                self, assumptions: Sequence[int] = (), expect_interrupt: bool = False
            ) -> bool | None:
                search._on_bound(model.offset + self.cost)
                if self.shrinking:
                    return solve_in_slices(
                        self.oracle, assumptions, lambda: False, _CONFLICTS_TO_SHRINK_A_CORE
                    )
                answer = solve_in_slices(self.oracle, assumptions, search._patience)
                if answer is None or not search._patience():
                    raise OutOfPatience
                if answer:
                    search._on_solution(Assignment(self.oracle.get_model()))
                return answer

            def minimize_core(self) -> None:
                self.shrinking = True
                super().minimize_core()
                self.shrinking = False

        switches = {"exhaust": options.exhaust, "adapt": options.adapt, "minz": options.minimize}
        strata = {"blo": options.strata, "nohard": resumable} if is_stratified else {}
        self._rc2 = Reporting(weighted, solver=options.solver, **switches, **strata)
        model.formula.stream_to(self._rc2.oracle.append_formula)

    @property
    def cheapest(self) -> list[Literal]:
        """After `least`: the assumptions that hold in just the cheapest solutions."""
        return [*self._rc2.sels, *self._rc2.sums]

    def prove(self, board: Prover[Plan], patience: Patience = forever) -> Assignment | None:
        """As `least`, and tell the board."""
        if not self._has_hook:
            board.note(_NO_HOOK)
        on_bound = partial(board.refute_below, reason="cores of soft rules")
        least = self.least(patience, on_bound, lambda assignment: _offer(self._model, assignment, board))
        if least is None:
            board.refute_rest("the hard rules alone")
        return least

    def least(
        self,
        patience: Patience = forever,
        on_bound: Callable[[int], None] = lambda bound: None,
        on_solution: Callable[[Assignment], None] = lambda assignment: None,
    ) -> Assignment | None:
        """A solution of least cost, if there is any."""
        self._patience, self._on_bound, self._on_solution = patience, on_bound, on_solution
        formula = self._model.formula
        formula.flush()
        # RC2 and the formula both make variables.
        self._rc2.pool.top = formula.top
        is_solved = self._rc2.compute() is not None
        formula.top = self._rc2.pool.top
        if not is_solved:
            return None
        # The optimum is posted here too, so that no answer depends on the private hook.
        on_solution(assignment := Assignment(self._rc2.oracle.get_model() or ()))
        on_bound(self._model.offset + self._rc2.cost)
        return assignment

    def solve(self, assumptions: Sequence[Literal], patience: Patience) -> Assignment | None:
        """Any solution with these literals. Raises `OutOfPatience` if that ends first."""
        self._model.formula.flush()
        if not patience() or (answer := solve_in_slices(self._rc2.oracle, assumptions, patience)) is None:
            raise OutOfPatience
        return Assignment(self._rc2.oracle.get_model()) if answer else None

    def core(self, assumptions: Sequence[Literal]) -> list[Literal]:
        """Those of them that `solve` found to clash."""
        failed = set(self._rc2.oracle.get_core() or ())
        return [literal for literal in assumptions if literal in failed]

    def prefer(self, literals: Iterable[Literal]) -> None:
        self._model.formula.flush()
        self._rc2.oracle.set_phases(list(literals))


def _offer(model: SoftModel[Plan], assignment: Assignment, board: Finder[Plan]) -> None:
    spend(len(model.soft) // 3)
    if board.best is None or model.cost(assignment) < board.best:
        board.found(model.decode(assignment))


def improving(build: Callable[[], SoftModel[Plan]], solver: str = CADICAL) -> Callable[[Finder[Plan]], None]:
    """The work of a `Restriction` that keeps a plan beside RC2.

    It grows a maximal satisfiable subset of the soft literals, then starts again in another order.
    """

    def run(board: Finder[Plan]) -> None:
        model = build()
        oracle = Oracle(model.formula, solver)
        shuffler = random.Random(board.seed)
        order = list(model.soft)
        allowance = SECOND // 50
        while oracle.solve():
            _offer(model, oracle.assignment(), board)
            if not order:
                return
            order.sort(key=lambda literal: -model.soft[literal])
            for assignment in _greedy_gains(oracle, order, allowance):
                _offer(model, assignment, board)
            shuffler.shuffle(order)
            allowance += allowance // 2

    return run


def _greedy_gains(oracle: Oracle, order: Sequence[Literal], allowance: int) -> Iterable[Assignment]:
    """Ever better solutions. Literals are assumed in chunks, which double on success and else halve."""
    kept: list[Literal] = []
    position, chunk = 0, len(order)
    while position < len(order):
        wanted = order[position : position + chunk]
        if oracle.solve([*kept, *wanted], for_effort(allowance)):
            kept += wanted
            position, chunk = position + len(wanted), chunk * 2
            yield oracle.assignment()
        elif len(wanted) == 1:
            position += 1
        else:
            chunk = len(wanted) // 2
