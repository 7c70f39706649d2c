"""Write new times into a copy of the Netzgrafik that a plan was read from."""

import json
from collections.abc import Iterator
from itertools import islice
from math import lcm

from railway.periodic.lines import LinePlan
from railway.periodic.network import Times
from railway.periodic.netzgrafik.drawing import Drawing
from railway.periodic.netzgrafik.items import Item
from railway.periodic.netzgrafik.parts import End, Part, minute_of, times_of


def written_back(plan: LinePlan, times: Times) -> bytes:
    """Only times differ, and the frequency of a line whose start has crossed into another hour."""
    document = json.loads(json.dumps(plan.netzgrafik))
    root, events = Item(document, "the Netzgrafik"), iter(times)
    drawing = Drawing(root)
    for part in list(drawing.parts()):
        _retime(drawing, part, plan, events)
    for part in Drawing(root).parts():
        for ends, consecutive in zip((part.outward, part.back), part.times(plan.ticks), strict=True):
            for time, value in zip(times_of(ends), consecutive, strict=True):
                if time.has("time"):
                    time.members["consecutiveTime"] = plan.minutes(value)
    # A lone surrogate in a name becomes the escape that it was read from.
    return (json.dumps(document, indent=2, ensure_ascii=False) + "\n").encode(errors="backslashreplace")


def _retime(drawing: Drawing, part: Part, plan: LinePlan, events: Iterator[int]) -> None:
    old = part.times(plan.ticks)
    new = [list(islice(events, 2 * len(part.outward))) if served else [] for served in part.served]
    if all(times in ([], today) for times, today in zip(new, old, strict=True)):
        return
    if part.hour_is_set_by_unused_times:
        new[0] = old[0]
    # Otherwise the unused direction of a one-way line is written as the mirror image of the other.
    outward, back = (
        times or [-time for time in reversed(other)] for times, other in zip(new, new[::-1], strict=True)
    )
    hour = 60 * plan.ticks
    dial = lcm(hour, round(part.frequency.number("frequency") * plan.ticks))
    for ends, times in ((part.outward, outward), (part.back, back)):
        for item, time in zip(times_of(ends), times, strict=True):
            # A null stays, unless the hour of the return depends on it.
            is_wanted = item.has("time") or (dial > hour and ends is part.outward)
            if is_wanted and minute_of(item, plan.ticks) != time % hour:
                item.members["time"] = plan.minutes(time % hour)
    for index, end in enumerate(part.outward):
        places = ((outward, old[0], 2 * index), (back, old[1], len(back) - 2 * index - 2))
        takes = [(times[k + 1] - times[k], today[k + 1] - today[k]) for times, today, k in places]
        _set_travel_times(plan, dict(zip((end, end.opposite), takes, strict=True)))
    _set_frequency(drawing, part, outward[0] // hour * 60, dial // plan.ticks)


def _set_travel_times(plan: LinePlan, takes: dict[End, tuple[int, int]]) -> None:
    """`takes` has the new and the old time from each end of a section."""
    section = next(iter(takes)).section
    if all(new == old for new, old in takes.values()):
        return
    if not section.has("backwardTravelTime") and len({new for new, _ in takes.values()}) > 1:
        section.members["backwardTravelTime"] = dict(section.members["travelTime"])
    for end, (new, _) in takes.items():
        end.travel.members["time"] = plan.minutes(new)


def _set_frequency(drawing: Drawing, part: Part, hour_of_start: int, dial: int) -> None:
    minutes = part.frequency.number("frequency")
    for frequency in (part.frequency, *drawing.catalogue.frequencies):
        if (
            frequency.number("frequency", default=0) == minutes
            and (hour_of_start - frequency.number("offset", default=0)) % dial == 0
        ):
            if frequency is not part.frequency:
                part.trainrun.members["frequencyId"] = frequency.whole("id")
            return
