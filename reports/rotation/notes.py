"""What a planner should know about how a feed was understood."""

from collections import defaultdict

from railway.rotation.instance import Instance, minutes_text
from railway.words import counted, listed, some_of

_MOST_NAMED = 3


def feed_limits(instance: Instance) -> str:
    """A clause for the end of a verdict, with the rules that a feed does not state."""
    if not instance.is_published:
        return ""
    clauses = (
        [] if instance.turnaround is None else [f"units need {minutes_text(instance.turnaround)} to turn"]
    )
    if len(instance.unit_types) > 1:
        clauses.append(f"each keeps to its {'route' if instance.pool == 'route' else 'agency and mode'}")
    if instance.flex:
        clauses.append(f"trips that move keep a headway of {minutes_text(instance.headway)}")
    return f", if {listed(clauses)}" if clauses else ""


def feed_notes(instance: Instance) -> tuple[str, ...]:
    if instance.feed is None:
        return ()
    notes = list(instance.feed.notes)
    if instance.through:
        first, second = min(instance.through.items())
        trips = counted(len(instance.through), "trip")
        notes.append(
            f"Run through, with one unit and no turnaround: {trips}, such as '{first}' as '{second}'."
        )
    twins = defaultdict(list)
    for station, place in instance.termini.items():
        twins[place].append(station)
    if twins:
        places = some_of([f"'{' / '.join(stations)}'" for stations in twins.values()], _MOST_NAMED)
        notes.append(
            f"One place for a unit, as trips only end at one stop and only start at the other: {places}."
        )
    return tuple(notes)
