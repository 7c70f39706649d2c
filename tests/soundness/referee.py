"""What is true of a map, by the textbook encoding. A question that it cannot settle has no answer."""

from dataclasses import replace
from functools import cache

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from encoding.timetable.formula.probe import ExactProbe
from encoding.timetable.question import Question
from encoding.timetable.travel import Quickest
from optimizer import SECOND, Found, Pass, for_effort
from tests.timetable.cases import random_rules
from tests.timetable.textbook import Textbook

_MOST_CONFLICTS = 10_000
_EFFORT_FOR_A_GUESS = SECOND // 8
_LONGEST_WINDOW, _LONGEST_JOURNEY = 28, 18


class Undecided(Exception):
    """The case is dropped: a time-out is not agreement."""


class Referee:
    def __init__(self, network):
        self.network = network
        self.has_plan, self._guess = cache(self._has_plan), cache(self._guess)

    def _has_plan(self, asked):
        with Textbook(self.network, asked).solver() as solver:
            solver.conf_budget(_MOST_CONFLICTS)
            if (answer := solver.solve_limited()) is None:
                raise Undecided
            return answer

    def _guess(self, asked):
        """The product's formula is quicker, so it finds the edge. The textbook confirms both sides."""
        answer = ExactProbe(Question(self.network, asked))(0, for_effort(_EFFORT_FOR_A_GUESS))
        if answer is Pass.LATER:
            raise Undecided
        return isinstance(answer, Found)

    def quickest(self, asked):
        """The longest of the quickest journeys. It only tells where to look."""
        minutes = Quickest(self.network, asked.time_wait).longest(asked)[2]
        if minutes > _LONGEST_JOURNEY:
            raise Undecided
        return minutes

    def edge(self, base, family, random):
        """Parameters that have a plan, with the window, and mostly the duration, as short as can be."""
        spare, own_rules = random.choice(family.spare_in_the_horizon), family.own_rules

        def with_minutes(window, duration):
            horizon = window + duration + spare
            return replace(
                base, time_window=window, travel_duration=duration, time_slot=max(horizon, base.time_slot)
            )

        duration = min(_LONGEST_JOURNEY, self.quickest(base) + random.choice(family.spare_in_a_journey))
        window = _least(lambda minutes: self._guess(with_minutes(minutes, duration)), _LONGEST_WINDOW)
        if own_rules:
            # The rules need a horizon that stays, and mostly a longer window.
            base = with_minutes(window, duration)
            base = replace(base, rules=random_rules(self.network, base.time_slot, window, duration, random))
            window = _least(lambda minutes: self._guess(with_minutes(minutes, duration)), _LONGEST_WINDOW)
        if random.random() < family.least_duration:
            duration = _least(lambda minutes: self._guess(with_minutes(window, minutes)), duration)
        edge = with_minutes(window, duration)
        assert self.has_plan(edge)
        return edge

    def binds(self, question, value):
        """Whether the value before this one seems to have no plan."""
        return value - 1 in question.values and not self._guess(question.at(value - 1))

    def cheapest(self, wanted, weights):
        """The costs of a plan of least weight, by kind. None if the hard rules cannot hold."""
        book, formula = Textbook(self.network, wanted), WCNF()
        soft = {kind: [] for kind in weights}
        for rule, clauses in book.rules.items():
            if rule is None or rule[0] not in weights:
                formula.extend(clauses)
            else:
                soft[rule[0]] += clauses
        for kind, clauses in soft.items():
            for clause in clauses if weights[kind] else ():
                formula.append(list(clause) or [book.pool.id("never")], weights[kind])
        formula.append([-book.pool.id("never")])
        with _Impatient(formula, exhaust=True) as solver:
            if (model := solver.compute()) is None:
                return None
        true = set(model)
        return {kind: sum(true.isdisjoint(clause) for clause in clauses) for kind, clauses in soft.items()}


def _least(holds, most):
    """A value that holds, whose predecessor does not: by galloping, and then bisection."""
    low, high = 0, 2
    while not holds(high):
        if high >= most:
            raise Undecided
        low, high = high, min(most, 2 * high)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


class _Impatient(RC2):
    def _call_oracle(self, assumptions=(), expect_interrupt=False):
        left = _MOST_CONFLICTS - self.oracle.accum_stats()["conflicts"]
        self.oracle.conf_budget(max(1, left))
        if left <= 0 or (answer := self.oracle.solve_limited(assumptions)) is None:
            raise Undecided
        return answer
