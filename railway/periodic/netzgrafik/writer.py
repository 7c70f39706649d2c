"""Write new times into a copy of the Netzgrafik that a plan was read from."""

import json
from collections.abc import Iterator, Sequence
from itertools import islice

from railway.periodic.lines import LinePlan
from railway.periodic.network import Times
from railway.periodic.netzgrafik.drawing import Drawing, End, Part, minute_of
from railway.periodic.netzgrafik.items import Item


def written_back(plan: LinePlan, times: Times) -> bytes:
    """Only times differ, and the frequency of a line whose start has crossed into another hour."""
    document = json.loads(json.dumps(plan.netzgrafik))
    root, events = Item(document, "the Netzgrafik"), iter(times)
    drawing = Drawing(root)
    for part in list(drawing.parts()):
        _retime(drawing, part, plan, events)
    for part in Drawing(root).parts():
        for ends, consecutive in zip((part.outward, part.back), part.times(plan.ticks), strict=True):
            for time, value in zip(_times_of(ends), consecutive, strict=True):
                time.members["consecutiveTime"] = plan.minutes(value)
    # A lone surrogate in a name becomes the escape that it was read from.
    return (json.dumps(document, indent=2, ensure_ascii=False) + "\n").encode(errors="backslashreplace")


def _times_of(ends: Sequence[End]) -> list[Item]:
    return [time for end in ends for time in (end.departure, end.opposite.arrival)]


def _retime(drawing: Drawing, part: Part, plan: LinePlan, events: Iterator[int]) -> None:
    old = part.times(plan.ticks)
    new = [list(islice(events, 2 * len(part.outward))) if served else [] for served in part.served]
    if all(times in ([], today) for times, today in zip(new, old, strict=True)):
        return
    # The direction in which a one-way line does not run is written as the mirror image of the other.
    outward, back = (
        times or [-time for time in reversed(other)] for times, other in zip(new, new[::-1], strict=True)
    )
    for ends, times in ((part.outward, outward), (part.back, back)):
        for item, time in zip(_times_of(ends), times, strict=True):
            if minute_of(item, plan.ticks) != time % (60 * plan.ticks):
                item.members["time"] = plan.minutes(time % (60 * plan.ticks))
    for index, end in enumerate(part.outward):
        places = ((outward, old[0], 2 * index), (back, old[1], len(back) - 2 * index - 2))
        takes = [(times[k + 1] - times[k], today[k + 1] - today[k]) for times, today, k in places]
        _set_travel_times(plan, dict(zip((end, end.opposite), takes, strict=True)))
    _set_frequency(drawing, part, outward[0] // (60 * plan.ticks) * 60)


def _set_travel_times(plan: LinePlan, takes: dict[End, tuple[int, int]]) -> None:
    """`takes` has the new and the old time from each end of a section."""
    section = next(iter(takes)).section
    if all(new == old for new, old in takes.values()):
        return
    if not section.has("backwardTravelTime") and len({new for new, _ in takes.values()}) > 1:
        section.members["backwardTravelTime"] = dict(section.members["travelTime"])
    for end, (new, _) in takes.items():
        end.travel.members["time"] = plan.minutes(new)


def _set_frequency(drawing: Drawing, part: Part, hour_of_start: int) -> None:
    minutes = part.frequency.number("frequency")
    for frequency in (part.frequency, *drawing.frequencies.values()):
        if (
            frequency.members.get("frequency") == minutes
            and (hour_of_start - frequency.number("offset", default=0)) % minutes == 0
        ):
            part.trainrun.members["frequencyId"] = frequency.whole("id")
            return
