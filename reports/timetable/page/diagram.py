"""The time-distance diagrams of a timetable."""

from itertools import islice

from railway.clock import MINUTE
from railway.timetable.network import Network, Segment
from railway.timetable.plan import Timetable, Train
from railway.words import counted
from reports.page import Block, Line, TimeAxis, time_distance
from reports.timetable.lines import TURN_SIGN, corridor_name, map_corridors
from reports.timetable.presentation import Presentation
from reports.timetable.visits import train_name, visits

_MOST_DIAGRAMS = 30


def time_axis(presentation: Presentation) -> TimeAxis:
    if presentation.start is None:
        return TimeAxis.plain("Minute")
    return TimeAxis.clock(unit=MINUTE, start=presentation.seconds(0))


def diagrams(network: Network, timetable: Timetable, presentation: Presentation) -> list[Block]:
    axis, span = time_axis(presentation), (0, timetable.parameters.time_slot)
    lines = [
        Line(train_name(number, train), _points(network, train), dashed=train.fast)
        for number, train in enumerate(timetable.trains, 1)
    ]
    corridors = map_corridors(network)
    turnaround = timetable.parameters.turnaround
    single = {frozenset(map(network.label, segment)) for segment in network.single_tracks}
    marks = {network.label(number): TURN_SIGN for number in network.turning_places} if turnaround else {}
    key = ["A grey band is a single track."] if single else []
    if turnaround:
        key.append(f"{TURN_SIGN} marks where a train can turn back, after {counted(turnaround, 'minute')}.")
    blocks: list[Block] = [" ".join(key)] if key else []
    blocks += [
        time_distance(
            corridor, lines, axis, span=span, caption=corridor_name(corridor), shaded=single, marks=marks
        )
        for corridor in islice(corridors, _MOST_DIAGRAMS)
    ]
    if next(corridors, None):
        blocks.append(f"These are the first {_MOST_DIAGRAMS} corridors; the .xlsx file has them all.")
    return blocks


def _points(network: Network, train: Train) -> list[tuple[float, str]]:
    """A run that the horizon cuts is drawn on to its station, beyond the edge of the diagram."""
    points = [(time, visit.station) for visit in visits(train) for time in sorted({*visit[1:]})]
    stays = list(train.stays())
    first, last = stays[0], stays[-1]
    if isinstance(first.place, Segment):
        points.insert(0, (min(0, first.minutes - network.durations[first.place]), first.place.start))
    if isinstance(last.place, Segment):
        points.append((last.first + max(last.minutes, network.durations[last.place]), last.place.end))
    return [(time, network.label(station)) for time, station in points]
