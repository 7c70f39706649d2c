"""Times, places and events of a line plan, as a planner says them."""

from dataclasses import dataclass
from math import lcm

from railway.periodic.lines import Leg, LinePlan, Link, Section, Service, Span
from railway.words import counted


@dataclass(frozen=True)
class Wording:
    plan: LinePlan

    def number(self, ticks: int) -> str:
        return f"{round(ticks / self.plan.ticks, 2):,.10g}"

    def minutes(self, ticks: int) -> str:
        return f"{self.number(ticks)} minute{'' if ticks == self.plan.ticks else 's'}"

    def span(self, span: Span) -> str:
        if span.least == span.most:
            return self.minutes(span.most)
        return f"{self.number(span.least)} to {self.number(span.most)} minutes"

    def need_apart(self, headway: int) -> str:
        return f"need {self.minutes(headway)} between them" if headway else "cannot enter one track at once"

    def clock(self, time: int, dial: int) -> str:
        """`:04` or `:04.5`. On a dial of over an hour, `1:04`."""
        hour = 60 * self.plan.ticks
        hours, rest = divmod(time % dial, hour)
        return f"{hours if dial > hour else ''}:{'0' if rest < hour // 6 else ''}{self.number(rest)}"

    def minute(self, time: int) -> str:
        """Where whole hours make the period, the hour goes unsaid."""
        return self.clock(time, self.face)

    def time(self, event: int, time: int) -> str:
        """With the hour, for a line that does not run every hour."""
        return self.clock(time, lcm(self.face, self.plan.leg_of(event).line.interval))

    @property
    def face(self) -> int:
        """One turn of a station's clock."""
        hour = 60 * self.plan.ticks
        return self.plan.period if self.plan.period % hour else hour

    def station(self, name: str) -> str:
        return self.plan.stations[name]

    def way(self, leg: Leg) -> str:
        return f"from {self.station(leg.origin)} to {self.station(leg.destination)}"

    def section(self, section: Section) -> str:
        leg = self.plan.by_section[section][0]
        return f"between {self.station(leg.origin)} and {self.station(leg.destination)}"

    def tracks(self, station: str) -> str:
        noun = "platform" if station in self.plan.platforms_only else "track"
        return counted(self.plan.station_tracks[station], noun)

    def journey(self, service: Service, origin: str, destination: str) -> str:
        """`from Ash to Cedar within 40 minutes`."""
        within = "" if service.within is None else f" within {self.minutes(service.within)}"
        return f"from {self.station(origin)} to {self.station(destination)}{within}"

    def action(self, event: int) -> str:
        """`leave Ash for Birch`, or `reach Birch from Ash`."""
        leg = self.plan.leg_of(event)
        origin, destination = self.station(leg.origin), self.station(leg.destination)
        return (
            f"leave {origin} for {destination}"
            if event == leg.departure
            else f"reach {destination} from {origin}"
        )

    def link(self, link: Link) -> str:
        """A noun phrase: `the change at Birch from R1 (from Ash) to R2 (for Cedar)`."""
        arriving, departing = self.plan.legs[link.arriving], self.plan.legs[link.departing]
        station, onward = self.station(arriving.destination), self.station(departing.destination)
        if link.kind == "turnaround":
            return f"the turnaround of {arriving.line.name} at {station}"
        if link.kind == "dwell":
            return f"the stay of {arriving.line.name} at {station}, on its way to {onward},"
        feeder = f"{arriving.line.name} (from {self.station(arriving.origin)})"
        return f"the change at {station} from {feeder} to {departing.line.name} (for {onward})"


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def leg_subject(plan: LinePlan, leg: Leg) -> dict[str, int | str]:
    """`leg` tells apart the visits of a line that takes a section twice."""
    subject: dict[str, int | str] = {"line": leg.line.name, "from": leg.origin, "to": leg.destination}
    return {**subject, "leg": leg.number} if leg.number in plan.repeated_legs else subject


def pair_subject(one: Leg, other: Leg) -> dict[str, int | str]:
    return {"line": one.line.name, "other": other.line.name, "from": one.origin, "to": one.destination}


def event_subject(plan: LinePlan, event: int) -> dict[str, int | str]:
    leg = plan.leg_of(event)
    return {**leg_subject(plan, leg), "event": "departure" if event == leg.departure else "arrival"}


def link_subject(plan: LinePlan, link: Link) -> dict[str, int | str]:
    arriving, departing = plan.legs[link.arriving], plan.legs[link.departing]
    route = {"station": arriving.destination, "to": departing.destination}
    return {**leg_subject(plan, arriving), **route, "other": departing.line.name}
