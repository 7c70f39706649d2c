"""Several changes at once, for a map that no single one repairs."""

from collections.abc import Sequence
from dataclasses import fields, replace

from encoding.timetable.bounds.counting import Cause
from encoding.timetable.explanation.candidates import motion_rules, room_rules
from encoding.timetable.explanation.repairs import Change, OtherFleets, changes
from encoding.timetable.question import LeastMinutes, Question
from encoding.timetable.rules import Rulebook
from encoding.timetable.travel import NEVER
from optimizer import Rule
from railway.timetable.parameters import Parameters


def candidates(question: Question, causes: Sequence[Cause]) -> list[Change]:
    """Every change, since one conflict shows only some that are needed. Those of the map come first.

    The `questions` of each have one value, and its last is as far as it goes.
    """
    network, asked = question.network, question.base
    turns = map(Rulebook(network, asked).turn_back, network.numbers if asked.turnaround else ())
    every_rule = [*room_rules(question), *motion_rules(question), *turns, Rule("service", "")]
    spelt_out = (
        replace(c, questions=_amounts(question, c)) for c in changes(network, asked, every_rule, causes)
    )
    return sorted((change for change in spelt_out if change.questions), key=lambda change: change.key is None)


def may_hurt(question: Question, change: Change) -> bool:
    """Trains take up room, and make journeys."""
    return change.questions[-1].base.trains != question.base.trains


def together(question: Question, changed: Sequence[Question]) -> Question:
    """With all that each differs in. Where two set one parameter, the later counts."""
    network, asked = question.network, question.base
    values = {field.name: getattr(asked, field.name) for field in fields(Parameters)}
    for each in changed:
        for name in [name for name in values if getattr(each.base, name) != getattr(asked, name)]:
            new = getattr(each.base, name)
            values[name] = new
        for old, new in zip(question.network.stations, each.network.stations, strict=True):
            if new.capacity != old.capacity:
                network = network.with_capacity(new.number, new.capacity)
            if new.turn_back != old.turn_back:
                network = network.with_turn_back(new.number)
        network = replace(network, single_tracks=network.single_tracks & each.network.single_tracks)
    return Question(network, Parameters(**values))


def _amounts(question: Question, change: Change) -> list[Question]:
    first = change.questions[0]
    if isinstance(first, LeastMinutes):
        most = _most_minutes(question, first)
        return [Question(first.network, first.at(value)) for value in first.values if value <= most]
    if isinstance(first, OtherFleets):
        fleets = (first.at(value) for value in first.values)
        return [Question(first.network, fleet) for fleet in fleets if fleet.trains >= question.base.trains]
    return list(change.questions)


def _most_minutes(question: Question, longer: LeastMinutes) -> int:
    """Twice today's, or enough for the longest journey. The two must leave a window between them."""
    asked, today = question.base, longer.value_of(question.base)
    journey = question.quickest.longest(asked)[2] % NEVER if longer.varies_duration else 0
    spare = asked.time_slot - asked.window - asked.duration
    return min(today + max(today, journey), today + spare // 2 if spare >= 0 else asked.time_slot)
