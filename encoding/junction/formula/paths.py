"""A junction as a packing: a column for each path, a group for each train, a row for each clique."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeAlias

from encoding.junction.formula.conflicts import (
    barred,
    choices_by_train,
    choices_of,
    interval_cliques,
    occupations,
)
from encoding.junction.formula.packing import Columns, Packing, Row
from encoding.junction.formula.presolve import Presolved, presolve
from railway.junction.instance import Junction, Path, SetPacking, Train

Objectives: TypeAlias = Callable[[Junction, tuple[Path, ...]], tuple[int, ...]]
"""The objective values of some paths. They must be additive over the paths."""


def premium(junction: Junction, trains: Iterable[Train]) -> int:
    """In the first objective a compulsory train outweighs all others, so the empty plan stays a start.

    A plan has every compulsory train exactly if it reaches their premium.
    """
    return (len(junction.trains) + 1) * sum(train.compulsory for train in trains)


def ranked(junction: Junction, paths: tuple[Path, ...]) -> tuple[int, ...]:
    timetable, *others = junction.score(paths)
    return (timetable + premium(junction, (junction.by_name[path.train] for path in paths)), *others)


def timetable_only(junction: Junction, paths: tuple[Path, ...]) -> tuple[int, ...]:
    return ranked(junction, paths)[:1]


def timetable_and_kinds(junction: Junction, paths: tuple[Path, ...]) -> tuple[int, ...]:
    return (*timetable_only(junction, paths), *junction.count_by_kind(paths).values())


def packing_of(instance: Junction | SetPacking, objectives: Objectives = ranked) -> Packing:
    if isinstance(instance, SetPacking):
        rows = [Row(tuple([column - 1 for column in row])) for row in instance.rows]
        return Packing(len(instance.weights), (instance.weights,), tuple(rows))
    choices = choices_of(instance)
    rows = [
        Row(clique, instance.capacity(section))
        for section, held in occupations(instance, choices).items()
        for clique in interval_cliques(held, instance.capacity(section), choices)
    ]
    rows += [Row(tuple(columns), 0) for columns in barred(instance, choices).values()]
    values = [objectives(instance, (path,)) for path in choices]
    weights = tuple(tuple(value[rank] for value in values) for rank in range(len(objectives(instance, ()))))
    return Packing(len(choices), weights, tuple(rows), tuple(choices_by_train(choices).values()))


@dataclass(frozen=True)
class PathPacking:
    """A presolved junction, and the path of each column that is left."""

    presolved: Presolved
    choices: tuple[Path, ...]

    @classmethod
    def of(cls, junction: Junction, objectives: Objectives) -> "PathPacking":
        presolved, choices = presolve(packing_of(junction, objectives)), choices_of(junction)
        return cls(presolved, tuple(choices[column] for column in presolved.kept))

    def decode(self, columns: Columns) -> tuple[Path, ...]:
        return tuple(self.choices[column] for column in columns)
