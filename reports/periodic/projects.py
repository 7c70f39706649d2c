"""What a plan builds and why, and what its timetable asks of the stations."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from railway.periodic.check_stations import meetings, tracks_used
from railway.periodic.lines import LinePlan, money
from railway.periodic.network import Times
from railway.periodic.wording import Wording
from railway.words import listed, some_of
from reports.sheets import Cell, Sheet
from reports.terminal import bullets, paragraphs

_MOST_NAMED = 6
_YES_OR_NO = {True: "yes", False: "no", None: None}


@dataclass(frozen=True)
class BusinessCase:
    """For each project that the search chose: its reason and, if that is known, whether it `is_needed` in
    every cheapest plan. The `next_cheapest` leaves out one of them or more. There is none if `is_the_only`.
    """

    reasons: Mapping[str, str] = field(default_factory=dict)
    is_needed: Mapping[str, bool] = field(default_factory=dict)
    next_cheapest: LinePlan | None = field(default=None, repr=False)
    is_the_only: bool = False

    def sheet(self, plan: LinePlan) -> Sheet:
        rows: list[list[Cell]] = [
            [p.name, money(p.cost), _YES_OR_NO[self.is_needed.get(p.name)], self._reason(p.name)]
            for p in plan.built_projects
        ]
        return Sheet("Projects", ["Project", "Cost", "In every cheapest plan", "Why"], rows)

    def in_words(self, plan: LinePlan, most: int | None = None) -> str:
        lines = (f"{p.name}, at {money(p.cost):,}. {self._reason(p.name)}" for p in plan.built_projects)
        return paragraphs(bullets("Build:", lines, most=most), self.other_choices(plan))

    def other_choices(self, plan: LinePlan) -> str:
        if self.is_the_only:
            return "No timetable does without any of these, at any cost."
        sentences = [self._necessity()] if self.is_needed else []
        if other := self.next_cheapest:
            dropped = some_of([name for name in plan.built if name not in other.built], _MOST_NAMED)
            added = some_of([name for name in other.built if name not in plan.built], _MOST_NAMED)
            costs = "the same" if other.cost == plan.cost else f"{money(other.cost):,}"
            change = f"builds {added} in place of" if added else "leaves out"
            sentences.append(f"The next cheapest choice costs {costs}: it {change} {dropped}.")
        return " ".join(sentences)

    def document(self, plan: LinePlan) -> dict[str, Any]:
        projects = [
            {
                "name": project.name,
                "cost": money(project.cost),
                "reason": self._reason(project.name),
                "in_every_cheapest": self.is_needed.get(project.name),
            }
            for project in plan.built_projects
        ]
        if other := self.next_cheapest:
            return {
                "projects": projects,
                "next_cheapest": {"cost": money(other.cost), "built": list(other.built)},
            }
        return {"projects": projects} | ({"next_cheapest": None} if self.is_the_only else {})

    def _reason(self, name: str) -> str:
        return self.reasons.get(name, "It is named by --build.")

    def _necessity(self) -> str:
        optional = [name for name, is_needed in self.is_needed.items() if not is_needed]
        if not optional:
            return "Every cheapest plan builds all of these."
        others = " Every cheapest plan builds the others." if any(self.is_needed.values()) else ""
        return f"Other plans of this cost do without {listed(optional, 'or')}.{others}"


def stations(plan: LinePlan, times: Times) -> Sheet:
    say, met = Wording(plan), dict[str, dict[str, dict[str, None]]]()
    for station, kind, first, second in meetings(plan, times):
        earlier, later = first.visit.line.name, second.visit.line.name
        who = (
            f"{' and '.join(sorted((earlier, later)))} cross"
            if kind == "crossing"
            else f"{later} overtakes {earlier}"
        )
        met.setdefault(station, {}).setdefault(who, {})[say.minute(second.arrives)] = None
    rows: list[list[Cell]] = []
    for station, used in tracks_used(plan, times).items():
        words = (f"{who} at {', '.join(minutes)}" for who, minutes in met.get(station, {}).items())
        rows.append([station, plan.station_tracks.get(station), used, "; ".join(words)])
    return Sheet("Stations", ["Station", "Tracks", "Used", "Crossings and overtakings"], rows)


def stations_documented(plan: LinePlan, times: Times) -> dict[str, Any]:
    return {
        "built": list(plan.built),
        "tracks_used": tracks_used(plan, times),
        "meetings": [
            {
                "station": station,
                "kind": kind,
                "line": second.visit.line.name,
                "other": first.visit.line.name,
                "at": plan.minutes(second.arrives),
            }
            for station, kind, first, second in meetings(plan, times)
        ],
    }
