"""Settle a grid of parameters, on local processes or on a Dask cluster."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random
from typing import Any, TypeAlias

from encoding.timetable.implication import demands_at_least, relabelled
from encoding.timetable.methods import METHODS
from encoding.timetable.question import Question
from optimizer import Budget, Limits, Memory, Progress, Status, Verdict
from optimizer.processes.pool import work_locally
from optimizer.sat.oracle import load_solvers
from railsat import installation
from railsat.methods import start
from railsat.timetable.inputs import Map, network_of, require_size, verify
from railsat.timetable.journal import Journal, default_path
from railsat.timetable.searching import Searcher
from railsat.timetable.solving import verdict
from railway.errors import InputError
from railway.files import PathLike
from railway.timetable.grid import axes_of, points_of
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable
from railway.timetable.rules_reader import require_rules_fit
from reports.timetable.sweep_result import SweepResult
from reports.timetable.verdicts import GridPoint

_FIRST_SECONDS = 3.0
_GROWTH = 4


def sweep(
    source: Map,
    grid: Mapping[str, Any],
    *,
    limits: Limits | None = None,
    journal: PathLike | None = None,
    scheduler: str | None = None,
) -> SweepResult:
    """Every combination of the values in `grid`, which maps a parameter's name to one value or several.

    Finished points are saved in `journal`, and the same call resumes from there. By default that is a file
    in the user's cache, removed when the sweep is complete. `scheduler` is the address of a Dask scheduler.
    """
    budget = start(limits, METHODS)
    network, axes = network_of(source), axes_of(grid)
    points = points_of(axes)
    if len(axes["rules"]) > 1:
        raise InputError("A sweep takes one set of rules.")
    require_rules_fit(network, min(points, key=lambda point: point.time_slot))
    if len(axes["included_dwell"]) > 1:
        raise InputError("--included-dwell is a fact of the map, so a sweep takes one value of it.")
    network = network.without_dwell(points[0].included_dwell)
    if not any(point.has_a_window for point in points):
        points[0].require_a_window()
    require_size(network, max(points, key=lambda point: point.trains * point.time_slot))
    log = Journal(Path(journal) if journal else default_path(network, points), network)
    load_solvers()
    queue = _GridQueue(network, points, log, budget)
    with _workers(scheduler, budget) as work:
        # Rounds of growing patience, so that no hard point holds up the easy ones.
        seconds = _FIRST_SECONDS
        while queue.begin_round(seconds) and budget.remaining:
            work(queue, _settle, budget)
            seconds *= _GROWTH
    if queue.is_complete and journal is None:
        log.path.unlink(missing_ok=True)
    settled = tuple(queue.points.values())
    notes = () if queue.is_complete else ("The same command resumes the sweep where it stopped.",)
    return SweepResult(
        status=_status(settled),
        network=network,
        axes=axes,
        points=settled,
        frontier=_frontier(network, settled),
        notes=notes,
    )._after(budget)


@dataclass(frozen=True)
class _Job:
    network: Network
    parameters: Parameters
    limits: Limits


def _settle(job: _Job) -> GridPoint:
    outcome = Searcher().search(Question(job.network, job.parameters), job.limits.start(METHODS))
    how = outcome.trials[-1].attempt if outcome.trials else ""
    return GridPoint(job.parameters, verdict(outcome), how, outcome.plan)


class _GridQueue:
    """The grid as far as it is known. A verdict spreads to every point that it implies."""

    def __init__(self, network: Network, points: list[Parameters], journal: Journal, budget: Budget) -> None:
        self._network, self._journal, self._budget = network, journal, budget
        self.points = {p: GridPoint(p, Status.UNKNOWN if p.has_a_window else None, "") for p in points}
        self._open = dict.fromkeys(point for point in points if point.has_a_window)
        self._queue: list[Parameters] = []
        self._seconds = 0.0
        self._memory: Memory[Parameters, Timetable] = Memory(demands_at_least)
        for saved in journal.open():
            self._learn(saved)

    @property
    def is_complete(self) -> bool:
        return not self._open

    def begin_round(self, seconds: float) -> bool:
        """In a random order, a point is likely to settle many others."""
        self._seconds, self._queue = seconds, [point for point in list(self._open) if self._is_open(point)]
        Random(self._budget.seed).shuffle(self._queue)
        return bool(self._queue)

    def take(self) -> _Job | None:
        while self._queue and (seconds := min(self._seconds, self._budget.remaining)):
            if self._is_open(parameters := self._queue.pop()):
                choice = self._budget.choice
                return _Job(
                    self._network,
                    parameters,
                    Limits(
                        seconds, 1, self._budget.seed, methods=[*choice.named], without=[*choice.left_out]
                    ),
                )
        return None

    def record(self, job: _Job, answer: GridPoint) -> None:
        if answer.status is not Status.UNKNOWN:
            self._learn(answer)
            try:
                self._journal.append(answer)
            except InputError as error:
                self._budget.note(f"Some points could not be saved for resuming. {error}")

    def progress(self) -> Progress:
        return Progress(None, None, (f"{len(self.points) - len(self._open)} of {len(self.points)} points",))

    def _learn(self, point: GridPoint) -> None:
        self._memory.learn(Verdict(point.parameters, point.timetable))
        if point.parameters in self._open:
            del self._open[point.parameters]
            self.points[point.parameters] = point

    def _is_open(self, asked: Parameters) -> bool:
        """A point that is implied is settled on the way."""
        if asked in self._open and (known := self._memory.recall(asked)):
            del self._open[asked]
            status = Status.FEASIBLE if known.plan else Status.INFEASIBLE
            self.points[asked] = GridPoint(
                asked, status, "implication", known.plan and relabelled(known.plan, asked)
            )
        return asked in self._open


_Work: TypeAlias = Callable[[_GridQueue, Callable[[_Job], GridPoint], Budget], None]


@contextmanager
def _workers(scheduler: str | None, budget: Budget) -> Iterator[_Work]:
    if scheduler is None:
        yield work_locally
        return
    try:
        from optimizer.processes.cluster import Cluster, WrongRelease

        cluster = Cluster(scheduler, budget, probe=installation.__name__)
    except ImportError:
        raise InputError("--scheduler needs Dask. Install railsat with the extra [cluster].") from None
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {scheduler}: no Dask scheduler answers there ({error}).") from None
    with closing(cluster):
        try:
            cluster.require_same_release()
            yield cluster.work
        except (WrongRelease, ImportError) as error:
            raise InputError(
                f"--scheduler {scheduler}: {error}. Install this railsat there and restart the worker, "
                "or stop it. The same command then resumes the sweep."
            ) from None
        except OSError as error:
            budget.note(f"The scheduler at {scheduler} was lost ({error}).")


def _status(points: tuple[GridPoint, ...]) -> Status:
    statuses = {point.status for point in points}
    if Status.UNKNOWN in statuses:
        return Status.FEASIBLE if Status.FEASIBLE in statuses else Status.UNKNOWN
    return Status.OPTIMAL if Status.FEASIBLE in statuses else Status.INFEASIBLE


def _frontier(network: Network, points: tuple[GridPoint, ...]) -> tuple[GridPoint, ...]:
    """The feasible points that none beats in fleet, window and duration, the other parameters being equal."""
    kept: dict[Parameters, list[GridPoint]] = {}
    for point in sorted(
        points, key=lambda point: (point.parameters.trains, point.parameters.fast, *point.costs)
    ):
        mine = point.parameters
        rivals = kept.setdefault(replace(mine, slow=0, fast=0, time_window=None, travel_duration=None), [])
        beaten = any(
            r.parameters.window <= mine.window and r.parameters.duration <= mine.duration for r in rivals
        )
        if point.timetable and not beaten:
            verify(network, point.timetable)
            rivals.append(point)
    return tuple(point for rivals in kept.values() for point in rivals)
