"""What a planner can give up, item by item. An item is a group of rules, under a rule of its own."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, ClassVar, TypeAlias

from optimizer import Rule
from railway.periodic.infrastructure import coupling_entry, legs_in_common
from railway.periodic.lines import LinePlan
from railway.periodic.wording import Wording, event_subject, link_subject, pair_subject
from railway.words import counted, some_of

Granted: TypeAlias = tuple[LinePlan, str, dict[str, Any]]
"""The changed plan, the sentence that asks for it, and its JSON keys."""

_MOST_NAMED = 4


class Concession(ABC):
    """`price` weighs an item against those of other concessions."""

    price: ClassVar[int]
    is_drastic: ClassVar[bool] = False

    def __init__(self, plan: LinePlan) -> None:
        self.plan, self.say = plan, Wording(plan)

    @abstractmethod
    def item(self, rule: Rule) -> Rule | None:
        """The item that would do away with this rule or, for a rule of the plan `in_full`, bring it."""

    def in_full(self, plan: LinePlan) -> LinePlan | None:
        """The plan with every item granted, if that brings new rules on its tracks."""
        return None

    @abstractmethod
    def grant(self, plan: LinePlan, items: list[Rule]) -> Granted: ...


class Coupling(Concession):
    """Two lines that have the very same minutes on a section today may be one train."""

    price = 1

    def __init__(self, plan: LinePlan) -> None:
        super().__init__(plan)
        pairs = plan.same_minutes(plan.today) if plan.today else ()
        alike = [(one, other) for one, other in pairs if (one.number, other.number) not in plan.coupled]
        self._legs = {(one.number, other.number) for one, other in alike}
        self._alike = {tuple(pair_subject(one, other).values()) for one, other in alike}

    def in_full(self, plan: LinePlan) -> LinePlan:
        return replace(plan, coupled=plan.coupled | self._legs)

    def item(self, rule: Rule) -> Rule | None:
        if (
            rule.kind not in ("headway", "coupled")
            or tuple(value for _, value in rule.subject) not in self._alike
        ):
            return None
        return Rule.about("one train", "", line=rule["line"], other=rule["other"])

    def grant(self, plan: LinePlan, items: list[Rule]) -> Granted:
        groups = [[str(item["line"]), str(item["other"])] for item in items]
        coupled = plan.coupled.union(*(legs_in_common(plan, set(group)) for group in groups))
        which = " and ".join(groups[0]) if len(groups) == 1 else f"each of {len(groups)} pairs of lines"
        return (
            replace(plan, coupled=coupled),
            f"Declare {which} one train, with the --infrastructure entry {coupling_entry(groups)}.",
            {"coupled": groups},
        )


class Unlocking(Concession):
    """The times of one line on one section, in both directions."""

    price = 2

    def item(self, rule: Rule) -> Rule | None:
        return _on_section("unlock", rule, line=rule["line"]) if rule.kind == "lock" else None

    def grant(self, plan: LinePlan, items: list[Rule]) -> Granted:
        subjects = {lock: event_subject(plan, lock.event) for lock in plan.locks}
        freed = [
            lock
            for lock, subject in subjects.items()
            if self.item(Rule.about("lock", "", **subject)) in items
        ]
        sections: dict[object, list[str]] = {}
        for item in items:
            sections.setdefault(item["line"], []).append(self.say.section(_section(item)))
        where = [
            f"{line} {found[0]}" if len(found) == 1 else f"{line} on {len(found)} sections"
            for line, found in sections.items()
        ]
        text = f"Unlock {counted(len(freed), 'time')}: those of {some_of(where, _MOST_NAMED)}."
        changed = replace(plan, locks=tuple(lock for lock in plan.locks if lock not in freed))
        return changed, text, {"unlock": [subjects[lock] for lock in freed]}


class DroppingLinks(Concession):
    price = 3
    is_drastic = True

    def item(self, rule: Rule) -> Rule | None:
        return rule if rule.kind in ("connection", "turnaround") else None

    def grant(self, plan: LinePlan, items: list[Rule]) -> Granted:
        rules = {link: Rule.about(link.kind, "", **link_subject(plan, link)) for link in plan.links}
        freed = [link for link, rule in rules.items() if rule in items]
        links = (
            k._replace(wait=k.wait._replace(most=k.wait.least + k.modulus - 1), drawn=None)
            if k in freed
            else k
            for k in plan.links
        )
        what = counted(len(freed), "connection" if all(k.kind == "connection" for k in freed) else "limit")
        text = f"Drop {what}: {some_of([self.say.link(link) for link in freed], 2)}."
        return replace(plan, links=tuple(links)), text, {"drop": [item.document() for item in items]}


class AddingTracks(Concession):
    price = 8
    is_drastic = True

    def in_full(self, plan: LinePlan) -> LinePlan:
        return replace(
            plan, tracks={section: min(4, 2 * plan.tracks_of(section)) for section in plan.by_section}
        )

    def item(self, rule: Rule) -> Rule | None:
        if rule.kind not in ("headway", "single-track"):
            return None
        tracks = self.plan.tracks_of(_section(rule))
        return _on_section("add tracks", rule) if tracks == (2 if rule.kind == "headway" else 1) else None

    def grant(self, plan: LinePlan, items: list[Rule]) -> Granted:
        tracks = {section: 2 * plan.tracks_of(section) for section in map(_section, items)}
        built = [
            f"{'a second track' if count == 2 else 'four tracks'} {self.say.section(section)}"
            for section, count in tracks.items()
        ]
        listing = [{"between": sorted(section), "tracks": count} for section, count in tracks.items()]
        what = (
            some_of(built, 3)
            if len(built) <= 3
            else f"more tracks on {len(built)} sections, such as {built[0]}"
        )
        return replace(plan, tracks={**plan.tracks, **tracks}), f"Build {what}.", {"sections": listing}


class DroppingServices(Concession):
    price = 4
    is_drastic = True

    def item(self, rule: Rule) -> Rule | None:
        return Rule.about("drop service", "", entry=rule["entry"]) if rule.kind == "interval" else None

    def grant(self, plan: LinePlan, items: list[Rule]) -> Granted:
        entries = [int(item["entry"]) for item in items]
        dropped = [plan.services[entry - 1] for entry in entries]
        which = [
            f"every {self.say.minutes(each.every)} between {some_of(each.between, _MOST_NAMED)}"
            for each in dropped
        ]
        left = tuple(service for service in plan.services if service not in dropped)
        text = f"Drop the service {'; and that '.join(which)}."
        return replace(plan, services=left), text, {"drop_services": entries}


class EnlargingStations(Concession):
    """One more track, or leave to overtake."""

    price = 5
    is_drastic = True

    def in_full(self, plan: LinePlan) -> LinePlan:
        larger = {station: tracks + 1 for station, tracks in plan.station_tracks.items()}
        return replace(plan, station_tracks=larger, no_overtaking=frozenset())

    def item(self, rule: Rule) -> Rule | None:
        if rule.kind not in ("station-tracks", "overtaking"):
            return None
        return Rule.about(rule.kind, "", station=rule["station"])

    def grant(self, plan: LinePlan, items: list[Rule]) -> Granted:
        full, passing = (
            [str(item["station"]) for item in items if item.kind == kind]
            for kind in ("station-tracks", "overtaking")
        )
        tracks = {station: plan.station_tracks[station] + 1 for station in full}
        sentences = [
            f"{words} {some_of(list(map(self.say.station, stations)), 2 * _MOST_NAMED)}."
            for words, stations in (("Build one more track at", full), ("Let trains overtake at", passing))
            if stations
        ]
        listing = [
            *({"name": station, "tracks": count} for station, count in tracks.items()),
            *({"name": station, "overtaking": True} for station in passing),
        ]
        changed = replace(
            plan,
            station_tracks={**plan.station_tracks, **tracks},
            no_overtaking=plan.no_overtaking.difference(passing),
        )
        return changed, " ".join(sentences), {"stations": listing}


CONCESSIONS: tuple[type[Concession], ...] = (
    Coupling,
    Unlocking,
    DroppingLinks,
    DroppingServices,
    EnlargingStations,
    AddingTracks,
)


def _section(rule: Rule) -> frozenset[str]:
    return frozenset((str(rule["from"]), str(rule["to"])))


def _on_section(kind: str, rule: Rule, **subject: int | str) -> Rule:
    return Rule.about(kind, "", **subject, **dict(zip(("from", "to"), sorted(_section(rule)), strict=True)))
