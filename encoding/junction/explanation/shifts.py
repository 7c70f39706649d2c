"""Repair by new shifts.

The trains that were left out are inserted one by one. Where one does not fit, a best-first search over the
trains of its core finds the least new shift, while all others may change among the paths that they have.
"""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from encoding.junction.formula.rules import RuleModel
from optimizer.processes.context import SECOND, OutOfPatience, Patience, for_effort, forever, spend
from optimizer.sat.formula import Formula, Literal
from optimizer.sat.oracle import Oracle
from railway.junction.instance import Junction, Path

_EFFORT_FOR_ALL = 12 * SECOND


@dataclass(frozen=True)
class Retiming:
    """A path for every train. If `least`, one has a new shift, and no smaller one of any train would do."""

    paths: tuple[Path, ...]
    least: bool


def retime(junction: Junction, paths: tuple[Path, ...]) -> Retiming | None:
    """Complete a plan that leaves trains out. None if closed sections bar all routes of some train."""
    routed = {path.train for path in paths}
    missing = sorted((train for train in junction.trains if train.name not in routed), key=lambda t: t.time)
    if not all(_open_routes(junction, train.name) for train in missing):
        return None
    proofs = []
    for train in missing:
        inserter = _Inserter(junction.allowing(paths), paths)
        try:
            paths, shifted = inserter.insert(train.name, for_effort(_EFFORT_FOR_ALL // len(missing)))
            proofs += [True] * shifted
        except OutOfPatience:
            paths = inserter.append(train.name)
            proofs.append(False)
    return Retiming(paths, least=proofs == [True])


def _open_routes(junction: Junction, train: str) -> list[str]:
    routes = junction.by_name[train].routes
    return [r for r in routes if all(junction.capacity(passage.section) for passage in junction.routes[r])]


class _Inserter:
    """Inserts one more train. A path with a new shift has no variable: assumptions keep it clear instead."""

    def __init__(self, junction: Junction, paths: tuple[Path, ...]) -> None:
        self._junction = junction
        self._formula = Formula(switchable=lambda rule: rule.kind == "train")
        self._oracle = Oracle(self._formula)
        self._model = RuleModel(junction, self._formula)
        self._served = {str(rule["train"]): literal for rule, literal in self._formula.selectors.items()}
        self._routed = [path.train for path in paths]
        chosen = set(paths)
        pairs = zip(self._model.choices, self._model.taken, strict=True)
        self._as_planned = [literal if path in chosen else -literal for path, literal in pairs]
        self._free_tracks: dict[tuple[str, int], Literal] = {}
        self._oracle.prefer(self._as_planned)

    def insert(self, name: str, patience: Patience) -> tuple[tuple[Path, ...], bool]:
        """The plan with this train too, and whether that took a new shift."""
        wanted = [*self._routed, name]
        if self._solve([self._served[train] for train in wanted], patience):
            return self._plan(wanted), False
        # A train whose shift alone resolves the conflict is in every core.
        core = self._oracle.core()
        candidates = [train for train in wanted if self._served[train] in core]
        return self._least_shift(candidates, wanted, [], patience), True

    def append(self, name: str) -> tuple[Path, ...]:
        """The plan as it is, with this train in the first gap."""
        return self._least_shift([name], [*self._routed, name], self._as_planned, forever)

    def _least_shift(
        self, candidates: Sequence[str], wanted: Sequence[str], fixed: Sequence[Literal], patience: Patience
    ) -> tuple[Path, ...]:
        queue = sorted(
            (0, train, route) for train in candidates for route in _open_routes(self._junction, train)
        )
        while True:
            shift, train, route = heapq.heappop(queue)
            path, others = Path(train, route, shift), [other for other in wanted if other != train]
            if closures := self._junction.closures_met(path):
                passages = self._junction.passages(path)
                reopens = max(c.end - p.enter for c in closures for p in passages if c.bars(p))
                heapq.heappush(queue, (shift + reopens, train, route))
                continue
            needs: dict[Literal, int] = {}
            for literal, extra_shift in self._clearance(path):
                needs[literal] = max(extra_shift, needs.get(literal, 0))
            longest_first = sorted(needs, key=lambda literal: -needs[literal])
            if self._solve([*fixed, *(self._served[other] for other in others), *longest_first], patience):
                return (*self._plan(others), path)
            # The same core refutes every later shift, until one of its assumptions becomes needless.
            if extra_shifts := [needs[literal] for literal in self._oracle.core() if literal in needs]:
                heapq.heappush(queue, (shift + min(extra_shifts), train, route))

    def _clearance(self, path: Path) -> Iterator[tuple[Literal, int]]:
        """The assumptions that keep this path clear, each with the extra shift that makes it needless."""
        for section, enter, leave in self._junction.passages(path):
            held = self._model.held[section]
            met = [other for other in held if other.enter < leave and enter < other.leave]
            spend(len(held) // 15 + len(met))
            if self._junction.capacity(section) == 1:
                yield from ((-self._model.taken[other.choice], other.leave - enter) for other in met)
                continue
            changes = sorted({time for other in met for time in (other.enter, other.leave)})
            for since, until in pairwise(changes):
                if since < leave and enter < until:
                    yield self._free_track(section, max(since, enter)), until - enter

    def _free_track(self, section: str, time: int) -> Literal:
        if (section, time) not in self._free_tracks:
            spare = self._free_tracks[section, time] = self._formula.variable()
            inside = [
                self._model.taken[o.choice] for o in self._model.held[section] if o.enter <= time < o.leave
            ]
            self._formula.when(spare).at_most(self._junction.capacity(section) - 1, inside)
        return self._free_tracks[section, time]

    def _solve(self, assumptions: Sequence[Literal], patience: Patience) -> bool:
        if not patience() or (answer := self._oracle.solve(assumptions, patience)) is None:
            raise OutOfPatience
        return answer

    def _plan(self, trains: Sequence[str]) -> tuple[Path, ...]:
        assignment, wanted = self._oracle.assignment(), set(trains)
        pairs = zip(self._model.choices, self._model.taken, strict=True)
        return tuple(path for path, literal in pairs if assignment[literal] and path.train in wanted)
