"""What a planner should know about how a feed was understood."""

from collections import defaultdict

from railway.rotation.instance import Instance
from railway.words import counted, some_of

_MOST_NAMED = 3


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
