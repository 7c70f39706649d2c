"""Every method that can refute a value, each on its own, and the sizes at which they change their ways."""

from collections.abc import Callable
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import NamedTuple
from unittest.mock import patch

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.bounds.cover import CoverProbe
from encoding.timetable.bounds.flow import probe as flow
from encoding.timetable.bounds.flow.departures import Departures, departures_with_turns
from encoding.timetable.bounds.flow.guided import GuidedDual
from encoding.timetable.bounds.sequences.series import sequence_slices
from encoding.timetable.bounds.slices import SliceProbe, exact_slices
from encoding.timetable.bounds.states.probe import StateProbe
from encoding.timetable.demands import demands
from encoding.timetable.explanation.candidates import motion_rules, walks_can_serve
from encoding.timetable.formula.probe import ExactProbe
from encoding.timetable.question import Question
from encoding.timetable.rules import Rulebook
from encoding.timetable.tuning import Tuning
from optimizer import Pass, Refuted
from optimizer.processes.context import OutOfPatience
from railsat.timetable.certifying import by_prices
from verifier.timetable import TimetableVerifier


class Method(NamedTuple):
    """`attempt` is the one that it races in."""

    attempt: str
    make: Callable
    takes_changes: bool = True


def _counting(question):
    def probe(value, patience):
        causes = structural_causes(question.network, question.at(value), question.quickest)
        return Refuted(range(value, value + 1)) if causes else Pass.NEVER

    return probe


def _cover_of_rules(question):
    """How `explain` tests the journeys of several windows."""

    def probe(value, patience):
        one = Question(question.network, question.at(value))
        book, ends = (
            Rulebook(one.network, one.base),
            [each.last(3) for each in demands(one.network, one.base)],
        )
        journeys = [
            book.journey(end, *pair, start) for end in ends for start in end.fixed for pair in end.pairs
        ]
        with suppress(OutOfPatience):
            is_served = walks_can_serve(one, [*journeys, *motion_rules(one)], patience)
            return Pass.NEVER if is_served else Refuted(range(value, value + 1))
        return Pass.LATER

    return probe


def _certified_prices(question):
    """The verifier has a longest path, a counting argument and a rule of implication of its own."""
    verifier, facts = TimetableVerifier(question.network, question.base, None, None), []

    def probe(value, patience):
        if not verifier.is_refuted(asked := question.at(value), facts):
            for demand in demands(question.network, asked):
                facts.extend(map(verifier.fact, by_prices(question.network, asked, demand)))
        return Refuted(range(value, value + 1)) if verifier.is_refuted(asked, facts) else Pass.NEVER

    return probe


class _OneDual(flow.FlowProbe):
    """The search builds a dual only if it promises more than those before it. Here it is always built."""

    def __init__(self, dual_for, question):
        super().__init__(question)
        self._dual_for = dual_for

    def _duals(self, fleet, demand):
        if dual := self._dual_for(self, fleet, demand):
            yield dual, flow._Pace(gain=10, most_steps=200)


def _guided(departures_for, probe, fleet, demand):
    wanted = departures_for(probe._question, flow._kind(fleet), demand)
    return wanted and GuidedDual(probe._question, fleet, wanted).dual


def _departures_with_counts(*arguments):
    wanted = Departures(*arguments)
    return wanted if wanted.counts else None


def _guided_flow(departures_for):
    return Method("flow", partial(_OneDual, partial(_guided, departures_for)))


METHODS = {
    "counting": Method("counting", _counting),
    "cover": Method("cover", CoverProbe),
    "cover of rules": Method("cover", _cover_of_rules, takes_changes=False),
    "flow": Method("flow", flow.FlowProbe),
    "flow with counted stops": _guided_flow(_departures_with_counts),
    "flow with turns": _guided_flow(departures_with_turns),
    "certified prices": Method("flow", _certified_prices),
    "sequences": Method("sequences", partial(SliceProbe, series=sequence_slices)),
    "joint-states": Method("joint-states", StateProbe),
    "slices": Method("slices", partial(SliceProbe, series=partial(exact_slices, 10**6))),
    "sat": Method("sat", ExactProbe),
}


_LOWERED = {
    "cover._SMALL_MAP": 0,
    "flow.departures._LEAST_MINUTES": 1,
    "flow.departures.TUNING": Tuning(turns_in_a_heading=1),
    "flow.probe.is_small_map": lambda network: False,
    "flow.stop_counts.TUNING": Tuning(counted_stops=2),
    "sequences.series._FEW_STATIONS": (2, 3),
    "sequences.series._SAMPLES_A_WINDOW": 2,
    "states.probe._WIDTHS": (1, 1, 8, None),
}


@contextmanager
def as_on_large_maps():
    """With these thresholds, a tiny map takes the paths of a large one."""
    with ExitStack() as patches:
        for name, value in _LOWERED.items():
            patches.enter_context(patch(f"encoding.timetable.bounds.{name}", value))
        yield
