"""The timetable's rules as values, each with its sentence."""

from dataclasses import dataclass

from encoding.timetable.demands import Demand
from optimizer import Rule
from railway.timetable.network import Network, Segment
from railway.timetable.own_rules import calls_text, closure_text
from railway.timetable.parameters import Parameters
from railway.words import counted


def longest_stay(minutes: int, delay_limit: int) -> int:
    return minutes * (100 + delay_limit) // 100


@dataclass(frozen=True)
class Rulebook:
    network: Network
    parameters: Parameters

    def journey(self, demand: Demand, origin: int, destination: int, start: int) -> Rule:
        label = self.network.label
        text = (
            f"A journey of at most {counted(demand.duration, 'minute')} from {label(origin)} to "
            f"{label(destination)} must start in minutes {start}–{start + demand.window - 1}."
        )
        subject = ("from", origin), ("to", destination), ("window", start)
        return Rule(
            demand.kind(start), text, (*subject, ("entry", demand.entry)) if demand.entry else subject
        )

    def closure(self, entry: int) -> Rule:
        text = closure_text(self.network, self.parameters.rules.closures[entry - 1])
        return Rule.about("closure", f"{text}.", entry=entry)

    def fixed_train(self, entry: int) -> Rule:
        calls = calls_text(self.network, self.parameters.rules.trains[entry - 1])
        return Rule.about("fixed-train", f"One train must be {calls}.", entry=entry)

    def one_per_segment(self, segment: Segment) -> Rule:
        return self._on(segment, "one-per-segment", "must hold one train at a time")

    def running_time(self, segment: Segment) -> Rule:
        minutes = counted(self.network.durations[segment], "minute")
        return self._on(segment, "running-time", f"must take at least {minutes}")

    def delay_limit(self, segment: Segment) -> Rule:
        limit = longest_stay(self.network.durations[segment], self.parameters.delay_limit or 0)
        return self._on(segment, "delay-limit", f"must take at most {counted(limit, 'minute')}")

    def no_delay_at(self, segment: Segment, minute: int) -> Rule:
        """One minute's worth of the delay limit, so that each minute beyond it can have a price."""
        whole = self.delay_limit(segment)
        return Rule(whole.kind, f"At minute {minute}: {whole.text}", (*whole.subject, ("minute", minute)))

    def must_stop(self, station: int) -> Rule:
        who = "Every train" if self.network.station(station).big else "A slow train"
        return Rule.about("must-stop", f"{who} must stop in {self.network.label(station)}.", station=station)

    def dwell(self, station: int) -> Rule:
        minutes = counted(self.parameters.time_wait, "minute")
        text = f"A stop in {self.network.label(station)} must last at least {minutes}."
        return Rule.about("dwell", text, station=station)

    def capacity(self, station: int) -> Rule:
        trains = counted(self.network.station(station).capacity, "train")
        return Rule.about(
            "capacity", f"{self.network.label(station)} must hold at most {trains}.", station=station
        )

    def turn_back(self, station: int) -> Rule:
        where, minutes = self.network.label(station), counted(self.parameters.turnaround or 0, "minute")
        text = f"A train must not turn back in {where}."
        if station in self.network.turning_places:
            text = f"A train must stop for {minutes} before it turns back in {where}."
        return Rule.about("turn-back", text, station=station)

    def single_track(self, segment: Segment) -> Rule:
        start, end = sorted(segment)
        ends = f"{self.network.label(start)} and {self.network.label(end)}"
        text = f"Trains must not meet on the single track between {ends}."
        return Rule("single-track", text, (("from", start), ("to", end)))

    def _on(self, segment: Segment, kind: str, demand: str) -> Rule:
        text = f"The segment {self.network.label(segment)} {demand}."
        return Rule(kind, text, (("from", segment.start), ("to", segment.end)))
