"""Exact attempts whose solvers stay alive from one question to the next."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from optimizer.budget import Budget
from optimizer.outcome import Plan
from optimizer.processes.context import WorkerContext
from optimizer.processes.resident import Kept, Resident
from optimizer.search.attempts import Exact, Prover
from optimizer.search.messages import Standing

_NOTHING_OPEN = Standing(0, 0, frozenset(), has_plan=False, seed=0)


class KeptSolvers:
    """One process holds them. It ends when this is closed or dropped, or a search is interrupted."""

    def __init__(self) -> None:
        self._resident = Resident(over=_NOTHING_OPEN)

    def attempt(
        self, name: str, run: Callable[[Kept, Prover[Plan]], None], share: float = 1.0, delay: float = 0.0
    ) -> Exact[Plan]:
        """`run` gets what it has kept, and must end soon once no value is open. One such may be in a race."""
        return Exact(
            name, lambda board: None, share, delay, resident=(self._resident, partial(_with_a_board, run))
        )

    @contextmanager
    def watching(self, budget: Budget) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self.close()
            raise
        if budget.interrupted:
            self.close()

    def close(self) -> None:
        self._resident.close()


def _with_a_board(run: Callable[[Kept, Prover[Any]], None], kept: Kept, context: WorkerContext) -> None:
    run(kept, Prover(context))
