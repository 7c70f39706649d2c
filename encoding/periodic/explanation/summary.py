"""A conflict in a few sentences: the reason first, and then the other rules, with like ones merged."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from encoding.periodic.explanation.reasons import reason
from optimizer import Budget, Rule
from railway.periodic.lines import Leg, LinePlan, Span
from railway.periodic.network import Activity, Network
from railway.periodic.wording import Wording, leg_subject
from railway.words import counted, some_of

_MOST_CHARACTERS = 620
_DURATIONS = ("running-time", "dwell")


def plan_summary(plan: LinePlan, conflict: Sequence[Rule], budget: Budget) -> tuple[str, ...]:
    say = Wording(plan)
    lead, told = reason(plan, conflict, budget)
    # The stay where a ring closes is a link, and names an `other` line.
    durations = {rule for rule in conflict if rule.kind in _DURATIONS and "other" not in dict(rule.subject)}
    symmetric = list(dict.fromkeys(str(rule["line"]) for rule in conflict if rule.kind == "symmetry"))
    others = [rule.text for rule in conflict if rule not in {*told, *durations} and rule.kind != "symmetry"]
    if symmetric:
        others.append(f"{some_of(symmetric, 4)} must be symmetric about minute 0.")
    if plan.flex is not None and len(told) < 3:
        others.insert(0, f"No time may move by more than {say.minutes(plan.flex)} (--flex).")
    return _cut([*lead, *others, *_stretches(say, durations)])


def _stretches(say: Wording, rules: set[Rule]) -> Iterator[str]:
    """Running times and dwells that follow one another, as one."""

    def steps(leg: Leg) -> Iterator[tuple[Rule, Span, str, str]]:
        subject = leg_subject(say.plan, leg)
        if leg.dwell:
            yield Rule.about("dwell", "", **subject, station=leg.origin), leg.dwell, leg.origin, leg.origin
        yield Rule.about("running-time", "", **subject), leg.running, leg.origin, leg.destination

    for run in say.plan.runs:
        for is_named, group in groupby(
            (step for leg in run for step in steps(leg)), lambda step: step[0] in rules
        ):
            if not is_named:
                continue
            named, spans, origins, destinations = zip(*group, strict=True)
            if len(named) == 1:
                yield next(rule.text for rule in rules if rule == named[0])
                continue
            start = f"{'reaching ' if named[0].kind == 'dwell' else ''}{say.station(origins[0])}"
            end = f"{'leaving ' if named[-1].kind == 'dwell' else ''}{say.station(destinations[-1])}"
            takes = Span(sum(span.least for span in spans), sum(span.most for span in spans))
            yield f"{run[0].line.name} must take {say.span(takes)} from {start} to {end}."


def network_summary(network: Network, conflict: Sequence[Rule]) -> tuple[str, ...]:
    names = {rule["activity"] for rule in conflict}
    activities = [activity for activity in network.activities if activity.name in names]
    degrees = Counter(event for activity in activities for event in (activity.tail, activity.head))
    which = (
        f"{'activity' if len(activities) == 1 else 'activities'} {some_of([a.name for a in activities], 8)}"
    )
    if set(degrees.values()) == {2} and (total := _round_trip(activities)):
        lead = (
            f"Round the cycle of {which}, the times must add up to a multiple of {network.period}. "
            f"Their bounds allow only {total.least}{f' to {total.most}' if total.most > total.least else ''}."
        )
        if len({activity.tail for activity in activities}) < len(activities):
            lead += " An activity that the cycle takes backwards counts as negative."
    else:
        cycles = counted(len(activities) - len(degrees) + 1, "cycle")
        lead = f"The {which} form {cycles}, whose times cannot all add up to a multiple of {network.period}."
    return _cut([lead, *(rule.text for rule in conflict)])


def _round_trip(activities: list[Activity]) -> Span | None:
    """The range of the sum, in which an activity that is taken backwards counts as negative."""
    at: dict[int, list[Activity]] = {}
    for activity in activities:
        at.setdefault(activity.tail, []).append(activity)
        at.setdefault(activity.head, []).append(activity)
    left, event, least, most = set(activities), activities[0].tail, 0, 0
    while step := next((activity for activity in at[event] if activity in left), None):
        left.remove(step)
        low, high = (step.lower, step.upper) if step.tail == event else (-step.upper, -step.lower)
        event, least, most = step.tail + step.head - event, least + low, most + high
    return None if left else Span(least, most)


def _cut(sentences: list[str]) -> tuple[str, ...]:
    kept: list[str] = []
    room = _MOST_CHARACTERS
    for text in sentences:
        if kept and len(text) > room:
            return (*kept, "Further rules take part; --full lists them all.")
        kept.append(text)
        room -= len(text) + 1
    return tuple(kept)
