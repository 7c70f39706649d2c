"""A conflict in a planner's words: a few sentences, however many rules it has."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise

from railway.timetable.network import Network, Place, Segment
from railway.timetable.parameters import Parameters
from railway.timetable.stretches import stretches
from railway.words import counted, listed, ranges, some_of, spans
from reports.explanation import NamedRule
from reports.timetable.text import fleet_text

MOST_CHARACTERS = 699


def summarize(
    network: Network, parameters: Parameters, lead: Sequence[str], conflict: Sequence[NamedRule]
) -> list[str]:
    """The reason, then the rules by kind. Lists grow shorter until it all fits; at worst, sentences go."""
    for shown in (8, 5, 3, 2, 1):
        sentences = [*lead, *_Wording(network, parameters, conflict, shown).sentences()]
        if len(" ".join(sentences)) <= MOST_CHARACTERS:
            break
    while len(sentences) > 1 and len(" ".join(sentences)) > MOST_CHARACTERS:
        sentences.pop()
    return sentences


def _in_order(place: Place) -> tuple[int, ...]:
    return (place,) if isinstance(place, int) else place


class _Wording:
    """No list names more than `shown` things."""

    def __init__(
        self, network: Network, asked: Parameters, conflict: Sequence[NamedRule], shown: int
    ) -> None:
        self._network, self._asked, self._shown = network, asked, shown
        self._journeys: dict[int, set[tuple[int, Segment]]] = {}
        self._own: list[str] = []
        self._stations: dict[str, set[int]] = {}
        self._segments: dict[str, set[Segment]] = {}
        for rule in conflict:
            subject = {key: value for key, value in rule.document().items() if isinstance(value, int)}
            if "station" in subject:
                self._stations.setdefault(rule.kind, set()).add(subject["station"])
            elif "window" in subject:
                journey = subject["window"], Segment(subject["from"], subject["to"])
                self._journeys.setdefault(subject.get("entry", 0), set()).add(journey)
            elif "from" not in subject:
                self._own.append(rule.text)
            else:
                self._segments.setdefault(rule.kind, set()).add(Segment(subject["from"], subject["to"]))

    def sentences(self) -> Iterator[str]:
        yield from self._own[: self._shown]
        for entry, journeys in sorted(self._journeys.items()):
            yield self._service(entry, journeys)
        yield from self._room()
        yield from self._motion()
        if delayed := self._segments.get("delay-limit"):
            yield f"A train must not take over {self._asked.delay_limit} % longer on {self._names(delayed)}."

    def _names(self, places: Iterable[Place]) -> str:
        return some_of([self._network.label(place) for place in sorted(places, key=_in_order)], self._shown)

    def _service(self, entry: int, journeys: set[tuple[int, Segment]]) -> str:
        """`entry` is that of a user's own service, or 0."""
        asked, label, count = self._asked, self._network.label, len(self._network.stations)
        window, duration, whose = asked.window, asked.duration, "In"
        if entry:
            service = asked.rules.services[entry - 1]
            window, duration, whose = service.every, service.within or duration, f"For service {entry}, in"
        starts, pairs = sorted({s for s, _ in journeys}), sorted({pair for _, pair in journeys})
        by_origin = [
            (origin, [pair.end for pair in group]) for origin, group in groupby(pairs, lambda p: p.start)
        ]
        if len(pairs) == count * (count - 1) > 2:
            what = "journeys between every two stations"
        elif len(pairs) <= 2 * self._shown:
            ways = "; ".join(
                f"from {label(origin)} to {listed(map(label, ends))}" for origin, ends in by_origin
            )
            what = f"{'a journey' if len(journeys) == 1 else 'journeys'} {ways}"
        else:
            what = f"{len(journeys):,} journeys from {self._names({origin for origin, _ in by_origin})}"
        last = starts[-1] + window - 1
        when = f"minutes {starts[0]}–{last}"
        if 1 < len(list(spans(starts))) <= self._shown:
            when = f"the windows that open at minute {ranges(spans(starts))}"
        elif len(starts) > 1:
            when = f"{len(starts)} windows within {when}"
        deadline = f" and by minute {asked.time_slot - 1}" if last + duration >= asked.time_slot else ""
        return (
            f"{whose} {when}, {fleet_text(asked.slow, asked.fast)} must start {what}, "
            f"arriving within {counted(duration, 'minute')}{deadline}."
        )

    def _room(self) -> Iterator[str]:
        network = self._network
        if single := self._segments.get("single-track"):
            ends = [f"{network.label(run[0])} and {network.label(run[-1])}" for run in stretches(single)]
            yield f"Trains must not meet on the single track between {some_of(ends, self._shown)}."
        held = sorted(self._stations.get("capacity", ()), key=lambda number: network.station(number).capacity)
        for capacity, numbers in groupby(held, lambda number: network.station(number).capacity):
            names = set(numbers)
            each = "each " if len(names) > 1 else ""
            yield f"{self._names(names)} must {each}hold at most {counted(capacity, 'train')}."
        if shared := self._segments.get("one-per-segment"):
            yield f"Trains must take {self._names(shared)} one at a time."

    def _motion(self) -> Iterator[str]:
        network, asked = self._network, self._asked
        stops = self._stations.get("must-stop", set()) | self._stations.get("dwell", set())
        runs = list(self._stretches())
        if runs:
            shown = "; ".join(text for text, _ in runs[: self._shown])
            more = f"; and so on, for {len(runs)} stretches" if len(runs) > self._shown else ""
            who = "a fast train" if asked.slow and asked.fast else "a run"
            yield f"With its stops, {who} must take at least: {shown}{more}."
        counted_in = {n for _, inside in runs for n in inside if network.station(n).big or not asked.fast}
        if stops := stops - (counted_in & self._stations.get("must-stop", set())):
            is_forced = stops <= self._stations.get("must-stop", set())
            who = "Every train" if all(network.station(number).big for number in stops) else "A slow train"
            minutes = counted(max(1, asked.time_wait), "minute")
            if is_forced:
                yield f"{who} must stop in {self._names(stops)}, for at least {minutes}."
            else:
                yield f"A stop in {self._names(stops)} must last at least {minutes}."
        turns = self._stations.get("turn-back", set())
        if slow := turns & network.turning_places:
            minutes = counted(asked.turnaround or 0, "minute")
            yield f"A train must stop for {minutes} to turn in {self._names(slow)}."
        if barred := turns - network.turning_places:
            yield (
                f"It must not turn in {self._names(barred)}."
                if slow
                else f"A train must not turn in {self._names(barred)}."
            )

    def _stretches(self) -> Iterator[tuple[str, set[int]]]:
        """Each unbroken run of the conflict's running times along a line, with the stops inside it."""
        timed = self._segments.get("running-time", set())
        for line in stretches(self._network.durations):
            ahead, back = (list(_runs(way, timed)) for way in (line, line[::-1]))
            for run in ahead:
                yield self._stretch(run, run[::-1] in back), set(run[1:-1])
            for run in back:
                if run[::-1] not in ahead:
                    yield self._stretch(run, False), set(run[1:-1])

    def _stretch(self, run: Sequence[int], is_two_way: bool) -> str:
        label, minutes = self._network.label, self._minutes(run)
        where = f"from {label(run[0])} to {label(run[-1])}"
        if run[0] == run[-1]:
            where = f"round the ring from {label(run[0])} by {label(run[1])}"
        elif self._has_cycles:
            where += f" by {label(run[len(run) // 2])}" if len(run) > 2 else " direct"
        where += f", {counted(minutes, 'minute')}"
        if not is_two_way:
            return where
        return (
            f"{where} each way"
            if (back := self._minutes(run[::-1])) == minutes
            else f"{where}, and {back} back"
        )

    @property
    def _has_cycles(self) -> bool:
        """Then two stations may have more than one way between them."""
        return len({frozenset(segment) for segment in self._network.durations}) >= len(self._network.stations)

    def _minutes(self, stations: Sequence[int]) -> int:
        """For the fastest train that there is, with the stops that the conflict demands."""
        network, asked = self._network, self._asked
        forced, long = (self._stations.get(kind, set()) for kind in ("must-stop", "dwell"))
        stops = sum(
            max(1, asked.time_wait * (number in long))
            for number in stations[1:-1]
            if number in forced and (network.station(number).big or not asked.fast)
        )
        return stops + sum(network.durations[Segment(*hop)] for hop in pairwise(stations))


def _runs(line: Sequence[int], segments: set[Segment]) -> Iterator[list[int]]:
    """The stations of each unbroken run of these segments along a line."""
    for is_named, group in groupby(pairwise(line), segments.__contains__):
        if is_named:
            hops = list(group)
            yield [hops[0][0], *(end for _, end in hops)]
