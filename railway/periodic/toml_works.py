"""Stations' tracks, services and projects, in a line plan or in an infrastructure file."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import permutations

from railway.names import Names
from railway.periodic import limits
from railway.periodic.lines import CENTS, LinePlan, Project, Section, SectionWork, Service, StationWork
from railway.periodic.services import rides
from railway.periodic.toml_minutes import Minutes
from railway.periodic.toml_sections import read_sections, read_tracks
from railway.periodic.visits import most_at_once, visits_by_station
from railway.periodic.wording import Wording
from railway.toml import Entry
from railway.words import listed

WORKS = ("services", "projects", "prices")


def station_name(entry: Entry) -> Entry:
    """A station is its name, or a table."""
    return _station_fields(entry)["name"] if isinstance(entry.value, dict) else entry


def with_works(plan: LinePlan, top: Mapping[str, Entry], stations: Names, minutes: Minutes) -> LinePlan:
    def entries(key: str) -> list[Entry]:
        items = top[key].items() if key in top else []
        if key != "stations" and len(items) > limits.MAX_PROJECTS:
            raise top[key].error(f"{len(items):,} {key} pass the limit of {limits.MAX_PROJECTS:,}.")
        return items

    plan = _with_stations(plan, entries("stations"), stations)
    reader = _Reader(plan, stations, minutes)
    offered = list(reader.offered(top["prices"])) if "prices" in top else []
    projects = reader.projects(entries("projects"), offered)
    services = tuple(map(reader.service, entries("services")))
    return replace(plan, services=(*plan.services, *services), projects=(*plan.projects, *projects))


def _station_fields(entry: Entry) -> dict[str, Entry]:
    return entry.fields(["name"], ["tracks", "overtaking"])


def _with_stations(plan: LinePlan, entries: list[Entry], stations: Names) -> LinePlan:
    described: dict[str, dict[str, Entry]] = {}
    for entry in entries:
        name = stations.find(station_name(entry))
        if (
            isinstance(entry.value, dict)
            and described.setdefault(name, fields := _station_fields(entry)) is not fields
        ):
            raise entry.error(f"the station '{name}' stands twice. Keep one.")
    tracks = {
        n: f["tracks"].whole(1, limits.MAX_STATION_TRACKS) for n, f in described.items() if "tracks" in f
    }
    overtaking = {name: f["overtaking"].flag() for name, f in described.items() if "overtaking" in f}
    return replace(
        plan,
        station_tracks={**plan.station_tracks, **tracks},
        platforms_only=plan.platforms_only.difference(tracks),
        no_overtaking=frozenset(
            s for s in plan.stations if not overtaking.get(s, s not in plan.no_overtaking)
        ),
    )


class _Reader:
    def __init__(self, plan: LinePlan, stations: Names, minutes: Minutes) -> None:
        self._plan, self._stations, self._minutes, self._say = plan, stations, minutes, Wording(plan)

    def service(self, entry: Entry) -> Service:
        fields = entry.fields(["between", "every"], ["within"])
        between = tuple(map(self._stations.find, fields["between"].items()))
        if not 2 <= len(set(between)) == len(between):
            raise fields["between"].error("name two stations or more, each once.")
        for origin, destination in permutations(between, 2):
            if not rides(self._plan, origin, destination):
                raise fields["between"].error(f"no line stops at {origin} and then at {destination}.")
        if not (every := self._minutes.duration(fields["every"])):
            raise fields["every"].error("a gap must be above 0 minutes.")
        return Service(
            between, every, self._minutes.duration(fields["within"]) if "within" in fields else None
        )

    def projects(self, entries: list[Entry], offered: list[Project]) -> list[Project]:
        tables = [entry.fields(["name", "cost"], ["stations", "sections", "needs"]) for entry in entries]
        taken = {project.name for project in (*self._plan.projects, *offered)}
        for fields in tables:
            if (name := fields["name"].name()) in taken:
                raise fields["name"].error(f"a second project is named '{name}'. Give each its own name.")
            taken.add(name)
        names = Names("project", sorted(taken))
        projects = [self._project(fields, names) for fields in tables]
        by_name = {project.name: entry for project, entry in zip(projects, entries, strict=True)}
        needed = {name for project in projects for name in project.needs}
        for project in projects:
            if not (project.stations or project.sections or project.needs or project.name in needed):
                raise by_name[project.name].error("it builds nothing. Give it `stations` or `sections`.")
        try:
            TopologicalSorter({project.name: project.needs for project in projects}).prepare()
        except CycleError as error:
            first, *others = [f"'{name}'" for name in reversed(error.args[1][1:])]
            way = f", by way of {listed(others)}" if others else ""
            raise by_name[error.args[1][0]].error(
                f"{first} needs itself{way}. Make them one project."
            ) from None
        return [*projects, *offered]

    def _project(self, fields: dict[str, Entry], names: Names) -> Project:
        stations, sections, needs = (
            fields[key].items() if key in fields else [] for key in ("stations", "sections", "needs")
        )
        return Project(
            fields["name"].name(),
            _cost(fields["cost"]),
            tuple(map(self._station_work, stations)),
            tuple(work for entry in sections for work in self._section_works(entry)),
            tuple(map(names.find, needs)),
        )

    def _station_work(self, entry: Entry) -> StationWork:
        fields = _station_fields(entry)
        name = self._stations.find(fields["name"])
        tracks = fields["tracks"].whole(1, limits.MAX_STATION_TRACKS) if "tracks" in fields else None
        overtaking = "overtaking" in fields and fields["overtaking"].flag()
        if not (tracks or overtaking):
            raise entry.error("it changes nothing. Give `tracks`, or `overtaking = true`.")
        return StationWork(name, tracks, overtaking)

    def _section_works(self, entry: Entry) -> Iterator[SectionWork]:
        plan, fields = self._plan, entry.fields(["between"], ["tracks", "headway", "saves"])
        if len(fields) == 1:
            raise entry.error("it changes nothing. Give `tracks`, `headway` or `saves`.")
        tracks = read_tracks(fields["tracks"]) if "tracks" in fields else None
        headway = self._minutes.duration(fields["headway"]) if "headway" in fields else None
        saves = self._minutes.duration(fields["saves"]) if "saves" in fields else 0
        for section in read_sections(fields["between"], self._stations):
            if section not in plan.tracks and section not in plan.by_section:
                raise fields["between"].error(f"no section joins {listed(sorted(section))}.")
            for leg in plan.by_section.get(section, ()):
                if saves > leg.running.least:
                    takes = self._say.minutes(leg.running.least)
                    raise fields["saves"].error(f"{leg.line.name} takes only {takes} {self._say.way(leg)}.")
            yield SectionWork(section, tracks, headway, saves)

    def offered(self, entry: Entry) -> Iterator[Project]:
        """Further tracks in any station that has a limit, and a second one on any single track."""
        plan, fields = self._plan, entry.fields(optional=["station_track", "second_track_a_minute"])
        for station, visits in visits_by_station(plan).items() if "station_track" in fields else ():
            needs: tuple[str, ...] = ()
            most = min(limits.MAX_STATION_TRACKS, sum(most_at_once(visit) for visit in visits))
            for tracks in range(plan.station_tracks.get(station, most) + 1, most + 1):
                name, work = f"Track {tracks} at {station}", StationWork(station, tracks, overtaking=False)
                yield Project(name, _cost(fields["station_track"]), stations=(work,), needs=needs)
                needs = (name,)
        for section in plan.by_section if "second_track_a_minute" in fields else ():
            if plan.tracks_of(section) == 1:
                yield self._second_track(section, _cost(fields["second_track_a_minute"]))

    def _second_track(self, section: Section, price: int) -> Project:
        legs = self._plan.by_section[section]
        cost = round(price * min(leg.running.least for leg in legs) / self._plan.ticks)
        name = f"Second track {legs[0].origin}-{legs[0].destination}"
        return Project(name, cost, sections=(SectionWork(section, 2, None, 0),))


def _cost(entry: Entry) -> int:
    cents = entry.number(0, limits.MAX_WEIGHT) * CENTS
    if abs(cents - round(cents)) > 1e-3:
        raise entry.error("a cost may have two decimals. Give it in a smaller unit.")
    return round(cents)
