"""A junction as named rules, every train required. They read the same in clauses and in a linear program."""

from typing import Any

from encoding.junction.formula.conflicts import (
    barred,
    choices_by_train,
    choices_of,
    interval_cliques,
    occupations,
)
from optimizer.linear import Program
from optimizer.rule import Rule
from optimizer.sat.formula import Formula
from railway.clock import format_time
from railway.junction.instance import Closure, Junction, Train
from railway.words import counted, listed


def served(train: Train) -> Rule:
    late = f", shifted by {listed(train.shifts, 'or')} s" if train.shifts != (0,) else ""
    routes = (
        listed(train.routes, "or") if len(train.routes) <= 3 else f"one of its {len(train.routes)} routes"
    )
    text = f"{train.name} must run at {format_time(train.time)}{late}, on {routes}."
    return Rule.about("train", text, train=train.name)


def capacity(section: str, tracks: int) -> Rule:
    holds = f"must hold at most {counted(tracks, 'train')} at a time" if tracks else "must stay closed"
    return Rule.about("capacity", f"Section {section} {holds}.", section=section, capacity=tracks)


def closed(closure: Closure) -> Rule:
    times = {"from": format_time(closure.start), "to": format_time(closure.end)}
    text = f"Section {closure.section} must stay closed {closure.span}."
    return Rule.about("closure", text, section=closure.section, **times)


class RuleModel:
    """`taken[i]` says that the train of `choices[i]` takes that path."""

    def __init__(self, junction: Junction, target: Formula | Program) -> None:
        self.junction = junction
        self.choices = choices_of(junction)
        self.held = occupations(junction, self.choices)
        self.taken: list[Any] = [target.variable() for _ in self.choices]
        self._target = target
        self._options = {
            train: [self.taken[index] for index in indices]
            for train, indices in choices_by_train(self.choices).items()
        }
        self._one_path_each()
        self._section_capacity()
        self._closures()
        self._trains_served()

    def _one_path_each(self) -> None:
        """A train takes at most one path."""
        for options in self._options.values():
            self._target.always.at_most(1, options)

    def _section_capacity(self) -> None:
        """A section holds no more trains than it has tracks."""
        for section, held in self.held.items():
            tracks = self.junction.capacity(section)
            with self._target.rule(capacity(section, tracks)) as rule:
                for clique in interval_cliques(held, tracks, self.choices):
                    rule.at_most(tracks, [self.taken[index] for index in clique])

    def _closures(self) -> None:
        """No train is in a section while that is closed."""
        for closure, indices in barred(self.junction, self.choices).items():
            with self._target.rule(closed(closure)) as rule:
                rule.at_most(0, [self.taken[index] for index in indices])

    def _trains_served(self) -> None:
        """Every train takes a path."""
        for train, options in self._options.items():
            with self._target.rule(served(self.junction.by_name[train])) as rule:
                rule.at_least(1, options)
