"""Demands on trains whose headings say more than their next dead end."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

from encoding.timetable.bounds.flow.demands import Demands
from encoding.timetable.bounds.flow.graph import ways_on
from encoding.timetable.bounds.flow.headings import Headings
from encoding.timetable.bounds.flow.slacks import Slacks
from encoding.timetable.bounds.reasons import FOR_THROUGH_JOURNEYS, WITH_THEIR_STOPS
from encoding.timetable.travel import Quickest
from railway.timetable.network import Network
from railway.timetable.parameters import Parameters

_TURNS = (2, 1)
_SLACK_STEPS = (4, 16)

FinerDemands: TypeAlias = Callable[[Network, Parameters, Quickest], Demands | None]


def demands_with_turns(network: Network, asked: Parameters, quickest: Quickest) -> Demands | None:
    """With headings that name as many turns as fit. None if none do, or trains have no choice of turns."""
    if not asked.turnaround or asked.changes or len(network.turning_places) < 3:
        return None
    after = ways_on(network, asked, asked.fast > 0)
    return _first_known(network, asked, quickest, (Headings(network, after, turns) for turns in _TURNS))


def demands_with_slack(network: Network, asked: Parameters, quickest: Quickest) -> Demands | None:
    """With the finest slack that fits. None if none does, or no fast train has a choice of dead ends."""
    if not gains_by_slack(network, asked):
        return None
    after = ways_on(network, asked, fast=True)
    choices = (Slacks(network, after, asked.duration, step) for step in _SLACK_STEPS)
    return _first_known(network, asked, quickest, choices)


def gains_by_slack(network: Network, asked: Parameters) -> bool:
    return bool(asked.turnaround and asked.fast and not asked.changes and len(network.dead_ends) >= 3)


def _first_known(
    network: Network, asked: Parameters, quickest: Quickest, choices: Iterable[Headings | Slacks]
) -> Demands | None:
    headings = next((each for each in choices if each.are_known), None)
    return Demands(network, asked, quickest, headings=headings) if headings else None


BY_REASON: Mapping[str, FinerDemands] = {
    FOR_THROUGH_JOURNEYS: demands_with_turns,
    WITH_THEIR_STOPS: demands_with_slack,
}
