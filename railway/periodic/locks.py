"""The locked times that an option has let a timetable change."""

from collections.abc import Iterator

from railway.periodic.lines import LinePlan
from railway.periodic.network import Network, Times
from railway.periodic.wording import Wording, event_subject, leg_subject
from railway.violation import Violation


def moved_locks(instance: LinePlan | Network, times: Times) -> list[Violation]:
    return (
        [] if isinstance(instance, Network) else [*_ignored(instance, times), *_travel_times(instance, times)]
    )


def _ignored(plan: LinePlan, times: Times) -> Iterator[Violation]:
    say = Wording(plan)
    for event, time in plan.ignored_locks:
        line = plan.leg_of(event).line
        if (times[event] - time) % line.dial:
            now, locked = say.time(event, times[event]), say.time(event, time)
            text = f"{line.name} is to {say.action(event)} at {now}, though locked at {locked}."
            yield Violation("lock", text, event_subject(plan, event))


def _travel_times(plan: LinePlan, times: Times) -> Iterator[Violation]:
    say = Wording(plan)
    for leg in plan.legs:
        if (
            leg.is_running_locked
            and (takes := times[leg.arrival] - times[leg.departure]) != leg.running.least
        ):
            locked = say.number(leg.running.least)
            text = f"{leg.line.name} takes {say.minutes(takes)} {say.way(leg)}, though locked at {locked}."
            yield Violation("running-time", text, leg_subject(plan, leg))
