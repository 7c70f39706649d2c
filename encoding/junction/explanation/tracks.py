"""Repair by more tracks: the least capacity of one section that lets every train run."""

from collections.abc import Sequence
from dataclasses import dataclass

from encoding.junction.formula.conflicts import interval_cliques
from encoding.junction.formula.rules import RuleModel, capacity
from optimizer.processes.context import SECOND, OutOfPatience, for_effort
from optimizer.sat.formula import Formula, Literal
from optimizer.sat.oracle import Oracle
from optimizer.search.amounts import least_amount
from railway.junction.instance import Junction, Path

_MOST_REPAIRS = 3
_EFFORT_PER_TEST = SECOND // 2
_EFFORT_FOR_ALL = 4 * SECOND


@dataclass(frozen=True)
class Widening:
    """A path for every train, once `section` has so many `tracks`. If `least`, one fewer is refuted."""

    section: str
    tracks: int
    least: bool
    paths: tuple[Path, ...]


def widenings(junction: Junction, sections: Sequence[str], plan: Sequence[Path]) -> list[Widening]:
    """For a junction that has no plan for all trains. The fewest new tracks come first.

    Only the `sections` of a conflict can resolve it. `plan` is the fullest known, and guides the solver.
    """
    search = _Search(junction, sections, plan)
    found: list[Widening] = []
    for section in sections:
        if len(found) < _MOST_REPAIRS and (widening := search.least(section)):
            found.append(widening)
    return sorted(found, key=lambda widening: widening.tracks - junction.capacity(widening.section))


class _Search:
    def __init__(self, junction: Junction, sections: Sequence[str], plan: Sequence[Path]) -> None:
        rules = {section: capacity(section, junction.capacity(section)) for section in sections}
        self._junction = junction
        self._formula = Formula(switchable=set(rules.values()).__contains__)
        self._oracle = Oracle(self._formula)
        self._model = RuleModel(junction, self._formula)
        self._as_built = {section: self._formula.selectors[rule] for section, rule in rules.items()}
        self._choices = dict(zip(self._model.choices, self._model.taken, strict=True))
        self._patience = for_effort(_EFFORT_FOR_ALL)
        self._oracle.prefer(self._choices[path] for path in plan)

    def least(self, section: str) -> Widening | None:
        others = [literal for other, literal in self._as_built.items() if other != section]

        def paths_with(tracks: int) -> tuple[Path, ...] | None:
            limit = self._at_most(section, tracks)
            patience = for_effort(_EFFORT_PER_TEST)
            answer = self._oracle.solve([*others, limit], patience) if self._patience() else None
            if answer is None:
                raise OutOfPatience
            if not answer:
                return None
            assignment = self._oracle.assignment()
            return tuple(path for path, taken in self._choices.items() if assignment[taken])

        junction = self._junction
        least = least_amount(range(junction.capacity(section) + 1, len(junction.trains) + 1), paths_with)
        if least.amount is None or least.plan is None:
            return None
        return Widening(section, least.amount, least.is_proven, least.plan)

    def _at_most(self, section: str, tracks: int) -> Literal:
        selector, model = self._formula.variable(), self._model
        for clique in interval_cliques(model.held[section], tracks, model.choices):
            self._formula.when(selector).at_most(tracks, [model.taken[index] for index in clique])
        return selector
