"""Twin termini: stops a few steps apart, where trips only end at one and only start at the other."""

from railway.gtfs import ServiceDay, kilometres

FEW_STEPS_KILOMETRES = 0.2


def twin_termini(day: ServiceDay) -> dict[str, str]:
    """For each station with a twin, by name: the one that stands for them all."""
    ends, starts = {trip.destination for trip in day.trips}, {trip.origin for trip in day.trips}
    arrivals, departures = (
        [day.stations[key] for key in sorted(only)] for only in (ends - starts, starts - ends)
    )
    place: dict[str, str] = {}
    for end in arrivals:
        for start in departures:
            if (
                end.position
                and start.position
                and kilometres(end.position, start.position) <= FEW_STEPS_KILOMETRES
            ):
                kept, joined = place.setdefault(end.name, end.name), place.setdefault(start.name, start.name)
                place = {name: kept if at == joined else at for name, at in place.items()}
    return place
