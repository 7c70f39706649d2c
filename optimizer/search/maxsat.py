"""Weighted MaxSAT: core-guided search (RC2) raises the bound, and a greedy search lowers the cost."""

import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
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
    """RC2's own switches: exhaust cores, adapt to at-most-one groups, minimise cores."""

    exhaust: bool = True
    adapt: bool = False
    minimize: bool = True
    solver: str = GLUCOSE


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
    return lambda board: _run_rc2(build(), options or RC2Options(), board, patience)


def _run_rc2(model: SoftModel[Plan], options: RC2Options, board: Prover[Plan], patience: Patience) -> None:
    from pysat.examples.rc2 import RC2, RC2Stratified
    from pysat.formula import WCNF

    weighted = WCNF()
    weighted.nv = model.formula.top
    for literal, weight in model.soft.items():
        if weight:
            weighted.append([literal], weight=weight)
    base: Any = RC2Stratified if len(set(weighted.wght)) > 1 else RC2

    if not hasattr(base, "_call_oracle"):
        board.note(_NO_HOOK)

    class Reporting(base):  # type: ignore[misc]
        """RC2 says nothing until it ends; this one takes turns, and posts its bound and its plans."""

        shrinking = False

        def _call_oracle(
            self, assumptions: Sequence[int] = (), expect_interrupt: bool = False
        ) -> bool | None:
            board.refute_below(model.offset + self.cost, "cores of soft rules")
            if self.shrinking:
                return solve_in_slices(self.oracle, assumptions, lambda: False, _CONFLICTS_TO_SHRINK_A_CORE)
            answer = solve_in_slices(self.oracle, assumptions, patience)
            if answer is None or not patience():
                raise OutOfPatience
            if answer:
                _offer(model, Assignment(self.oracle.get_model()), board)
            return answer

        def minimize_core(self) -> None:
            self.shrinking = True
            super().minimize_core()
            self.shrinking = False

    solver = Reporting(
        weighted, solver=options.solver, exhaust=options.exhaust, adapt=options.adapt, minz=options.minimize
    )
    model.formula.stream_to(solver.oracle.append_formula)
    if solver.compute() is None:
        board.refute_rest("the hard rules alone")
    else:
        # The optimum is posted here too, so that no answer depends on the private hook.
        _offer(model, Assignment(solver.oracle.get_model() or ()), board)
        board.refute_below(model.offset + solver.cost, "cores of soft rules")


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
