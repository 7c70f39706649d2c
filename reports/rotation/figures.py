"""The time-distance diagrams of a plan, and the chart of its units."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from railway.rotation.instance import Call, Instance
from railway.rotation.measures import shift
from railway.rotation.plan import Plan, Train
from reports.page import Bar, Figure, Line, TimeAxis, gantt, time_distance
from reports.rotation.legs import Leg, legs, units_by_train
from reports.rotation.tables import shunting

_AXIS = TimeAxis.clock(unit=1)
_MOST_CORRIDORS = 8


def unit_chart(instance: Instance, plan: Plan) -> Figure:
    worked = legs(plan)
    bars = sorted((_bar(instance, leg) for leg in worked), key=lambda bar: bar.kind)
    bars += [bar for leg in worked for bar in _shunting_bars(instance, leg)]
    caption = (
        "The number on a coupled unit's bar is its partner's" if any(leg.partner for leg in worked) else ""
    )
    return gantt(bars, _AXIS, rows=[duty.unit for duty in plan.duties], caption=caption)


def _bar(instance: Instance, leg: Leg) -> Bar:
    train = leg.train
    if train.mission is None or instance.is_published:
        kind, text = _category(instance, train), train.name
    else:
        # A unit's name is its type and a number, and partners are of one type.
        kind, text = ("coupled", f"+{leg.partner.split()[-1]}") if leg.partner else ("alone", "")
    about = [train.name != text and train.name, f"{train.origin} → {train.destination}", shunting(leg)]
    return Bar(leg.duty.unit, leg.start, leg.end, kind, text, "\n".join(line for line in about if line))


def _category(instance: Instance, trip: Train) -> str:
    return "empty" if trip.mission is None else "moved" if shift(instance, trip) else "as published"


def _shunting_bars(instance: Instance, leg: Leg) -> Iterator[Bar]:
    """At least a minute long, so that they can be seen."""
    origin, destination = instance.stations[leg.train.origin], instance.stations[leg.train.destination]
    if leg.coupled:
        note = f"with {leg.partner} at {origin.name}"
        yield Bar(leg.duty.unit, leg.start - (origin.couple or 60), leg.start, "being coupled", note=note)
    if leg.split:
        note = f"from {leg.partner} at {destination.name}"
        yield Bar(leg.duty.unit, leg.end, leg.end + (destination.split or 60), "being split", note=note)


def diagrams(instance: Instance, plan: Plan) -> Iterator[Figure]:
    """One for each corridor, with distances in running time."""
    paths, units = _paths(instance), units_by_train(plan)
    lines = [
        _line(instance, train, paths[train.mission], units[train.name])
        for train in plan.trains
        if train.mission
    ]
    lines.sort(key=lambda line: line.group)
    lines += [
        Line(train.name, [(train.departure, train.origin), (train.arrival, train.destination)], "empty", True)
        for train in plan.trains
        if train.mission is None
    ]
    for corridor in _corridors(list(paths.values())):
        steps = (max(1, end.arrive - start.depart) for start, end in pairwise(corridor))
        stations = list(zip((call.station for call in corridor), accumulate(steps, initial=0), strict=True))
        yield time_distance(stations, lines, _AXIS, caption=f"{stations[0][0]} to {stations[-1][0]}")


def _line(instance: Instance, train: Train, calls: Sequence[Call], units: Sequence[str]) -> Line:
    points = [
        (train.departure + time, call.station)
        for call in calls
        for time in sorted({call.arrive, call.depart})
    ]
    group = (
        _category(instance, train)
        if instance.is_published
        else train.unit_type + (", coupled" if train.units == 2 else "")
    )
    return Line(f"{train.name}: {' + '.join(units)}", points, group)


def _paths(instance: Instance) -> dict[str, Sequence[Call]]:
    """Each mission's calls and, for a feed, the stations that it is estimated to pass."""
    if (feed := instance.feed) is None:
        return {name: mission.calls for name, mission in instance.missions.items()}
    from railway.gtfs.layout import lay_tracks

    layout = lay_tracks(feed)
    return {
        trip.id: [
            Call(
                feed.stations[call.station].name,
                call.arrival - trip.departure,
                call.departure - trip.departure,
            )
            for call in layout.passings(trip)
        ]
        for trip in feed.trips
    }


def _corridors(paths: Sequence[Sequence[Call]]) -> Iterator[Sequence[Call]]:
    """Paths that between them show every track, each time the one that adds most."""
    tracks = {frozenset(frozenset((a.station, b.station)) for a, b in pairwise(path)): path for path in paths}
    shown: set[frozenset[str]] = set()
    for _ in range(_MOST_CORRIDORS):
        best = max(tracks, key=lambda own: (len(own - shown), len(own)))
        if best <= shown:
            return
        shown |= best
        yield tracks[best]
