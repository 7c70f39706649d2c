"""Two attempts that work outwards from the best staffed plans: to fewer shifts, and to a lower peak.

With ranked costs there is one best plan. For a trade-off they take the points of the frontier in turn.
"""

from collections.abc import Callable
from itertools import count
from random import Random

from encoding.yard.formula.case import Case
from encoding.yard.formula.shifts import staffed_greedily
from encoding.yard.heuristics.annealing import Annealer
from optimizer import SECOND, Finder, spend
from optimizer.outcome import Costs
from optimizer.search.goals import dominates
from railway.yard.plan import Plan

_IDLE_EFFORT = SECOND // 20


class Staffing:
    def __init__(self, case: Case, board: Finder[Plan], name: str, *, ranked: bool) -> None:
        self._case, self._board, self._ranked = case, board, ranked
        self._random = Random(f"{name} {board.seed}")
        self._tracks = case.instance.yard(case.instance.roles.formation).tracks

    def start_from(self, unstaffed: Plan, peak: int) -> None:
        """Anneal a plan that knows no agents, and go on until some attempt has a true plan."""
        annealer = Annealer(self._case, staffed_greedily(self._case, unstaffed), peak, self._random)
        self._offer(annealer)
        annealer.anneal_all()
        self._offer(annealer)
        while not self._board.standing.points:
            annealer.step()
            self._offer(annealer)

    def fewer_shifts(self) -> None:
        """From each point, with any peak below that of the point with fewer shifts."""

        def peak_for(points: list[Costs], rank: int) -> int | None:
            if self._ranked and points[0][0] == self._board.standing.bounds[0]:
                return None
            return points[rank - 1][1] - 1 if rank else self._tracks

        self._work_on_points(peak_for)

    def lower_peak(self, least: int) -> None:
        """From each point, with one track fewer. At the `least` peak it helps with the shifts."""
        self._work_on_points(lambda points, rank: max(least, points[rank][1] - 1))

    def _work_on_points(self, peak_for: Callable[[list[Costs], int], int | None]) -> None:
        """A search is kept while its point has the same shifts and its limit on the peak stands."""
        annealers: dict[tuple[int, int | None], Annealer] = {}
        for turn in count():
            if not (incumbents := self._board.incumbents()):
                spend(_IDLE_EFFORT)
                continue
            points = [point.costs for point in incumbents]
            aims = [(shifts, peak_for(points, rank)) for rank, (shifts, _) in enumerate(points)]
            annealers = {aim: annealers[aim] for aim in aims if aim in annealers}
            aim, plan = aims[turn % len(aims)], incumbents[turn % len(aims)].plan
            if aim[1] is None:
                return
            if aim not in annealers:
                annealers[aim] = Annealer(self._case, plan, aim[1], self._random)
            annealers[aim].step()
            self._offer(annealers[aim])

    def _offer(self, annealer: Annealer) -> None:
        costs = annealer.costs
        if costs and not any(
            point <= costs if self._ranked else dominates(point, costs)
            for point in self._board.standing.points
        ):
            self._board.found(annealer.plan())
