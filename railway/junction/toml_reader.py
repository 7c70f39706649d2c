"""Read a junction from TOML."""

from collections.abc import Iterable

from railway.clock import DAY, format_time
from railway.files import MEGABYTE, PathLike, fold
from railway.junction.instance import NO_KIND, SATURATING, TIMETABLE, Closure, Junction, Passage, Train
from railway.toml import Entry, read_toml, suggestion

MAX_BYTES = MEGABYTE
MAX_TRAINS = 5_000
MAX_CHOICES = 50_000
MAX_OCCUPATIONS = 1_000_000
MAX_CAPACITY = 1_000
MAX_CLOSURES = 200
MAX_PREFERENCE = 1_000_000

_TOO_LARGE = "Allow fewer shifts, or cut the day into parts."


class _Names:
    """The names of one sort. A mention may differ in letter case or accents if only one name fits."""

    def __init__(self, sort: str, names: Iterable[str]) -> None:
        self._sort = sort
        self._names = dict.fromkeys(names)
        self._by_fold: dict[str, list[str]] = {}
        for name in self._names:
            self._by_fold.setdefault(fold(name), []).append(name)

    def find(self, mention: str, entry: Entry) -> str | None:
        if mention in self._names:
            return mention
        match self._by_fold.get(fold(mention), []):
            case [name]:
                return name
            case [one, other, *_]:
                raise entry.error(
                    f"'{mention}' may be the {self._sort} '{one}' or '{other}'. Spell it as one."
                )
        return None

    def require(self, mention: str, entry: Entry) -> str:
        if (name := self.find(mention, entry)) is None:
            raise entry.error(f"there is no {self._sort} '{mention}'. {suggestion(mention, self._names)}")
        return name


def read_junction(path: PathLike) -> Junction:
    fields = read_toml(path, MAX_BYTES).fields(
        required=["routes", "trains"], optional=["capacity", "closures"]
    )
    spellings: dict[str, str] = {}
    routes = {name: _route(entry, spellings) for name, entry in fields["routes"].members().items()}
    trains = _trains(fields["trains"], routes)
    sections = _Names("section", spellings.values())
    capacities: dict[str, int] = {}
    notes = []
    for mention, entry in (fields["capacity"].members() if "capacity" in fields else {}).items():
        capacity = entry.whole(0, MAX_CAPACITY)
        if (section := sections.find(mention, entry)) is None:
            notes.append(mention)
        elif section in capacities:
            raise entry.error(f"the section '{section}' has a capacity already. Keep one.")
        else:
            capacities[section] = capacity
    closures = _closures(fields["closures"], sections) if "closures" in fields else ()
    return Junction(routes, trains, capacities, _unused_capacities(notes, spellings.values()), closures)


def _closures(entry: Entry, sections: _Names) -> tuple[Closure, ...]:
    if len(items := entry.items()) > MAX_CLOSURES:
        raise entry.error(
            f"{len(items):,} closures pass the limit of {MAX_CLOSURES}. Cut the day into parts."
        )
    closures = []
    for item in items:
        fields = item.fields(required=["section", "from", "to"])
        section = sections.require(fields["section"].name(), fields["section"])
        if (end := fields["to"].time()) <= (start := fields["from"].time()):
            mend = f'For the next morning, write "{format_time(end + DAY)}".'
            raise fields["to"].error(f"{format_time(end)} is not after {format_time(start)}. {mend}")
        closures.append(Closure(section, start, end))
    return tuple(dict.fromkeys(closures))


def _unused_capacities(mentions: list[str], sections: Iterable[str]) -> tuple[str, ...]:
    if not mentions:
        return ()
    names = ", ".join(f"'{mention}'" for mention in mentions)
    return (f"No route uses {names}, listed under [capacity]. {suggestion(mentions[0], sections)}",)


def _route(entry: Entry, spellings: dict[str, str]) -> tuple[Passage, ...]:
    passages = []
    for item in entry.items():
        fields = item.fields(required=["section", "enter", "leave"])
        section = fields["section"].name()
        if (first := spellings.setdefault(fold(section), section)) != section:
            raise fields["section"].error(
                f"'{section}' and '{first}' may be one section or two. Spell them alike, or rename one."
            )
        enter, leave = fields["enter"].whole(-DAY, DAY), fields["leave"].whole(-DAY, DAY)
        if leave <= enter:
            raise item.error(
                f"leave ({leave}) must be after enter ({enter}). Both count from the train's time."
            )
        passages.append(Passage(section, enter, leave))
    if not passages:
        raise entry.error('a route needs a section, as in [{section = "a", enter = 0, leave = 40}].')
    return _merged(passages)


def _merged(passages: list[Passage]) -> tuple[Passage, ...]:
    """A train that is listed twice at once in a section is still one train."""
    merged: list[Passage] = []
    latest: dict[str, int] = {}
    for passage in sorted(passages, key=lambda passage: passage.enter):
        index = latest.get(passage.section)
        if index is not None and passage.enter <= merged[index].leave:
            merged[index] = merged[index]._replace(leave=max(passage.leave, merged[index].leave))
        else:
            latest[passage.section] = len(merged)
            merged.append(passage)
    return tuple(merged)


def _trains(entry: Entry, routes: dict[str, tuple[Passage, ...]]) -> tuple[Train, ...]:
    items = entry.items()
    if not 0 < len(items) <= MAX_TRAINS:
        raise entry.error(f"there are {len(items):,} trains. Give from 1 to the limit of {MAX_TRAINS:,}.")
    route_names = _Names("route", routes)
    kinds: dict[str, str] = {}
    trains: dict[str, Train] = {}
    choices = occupations = 0
    for item in items:
        train = _train(item, route_names, kinds)
        if train.name in trains:
            raise item.error(f"a train named '{train.name}' stands above. Give each its own name.")
        trains[train.name] = train
        choices += len(train.shifts) * len(train.routes)
        occupations += len(train.shifts) * sum(len(routes[route]) for route in train.routes)
        if choices > MAX_CHOICES:
            raise item.error(f"routes × shifts pass the limit of {MAX_CHOICES:,} choices here. {_TOO_LARGE}")
        if occupations > MAX_OCCUPATIONS:
            raise item.error(f"the choices pass the limit of {MAX_OCCUPATIONS:,} occupations. {_TOO_LARGE}")
    return tuple(trains.values())


def _train(entry: Entry, route_names: _Names, kinds: dict[str, str]) -> Train:
    fields = entry.fields(
        required=["name", "time", "routes"], optional=["list", "kind", "shifts", "prefer", "compulsory"]
    )
    routes = [route_names.require(item.name(), item) for item in _some(fields["routes"], '["north"]')]
    shifts = (
        [item.whole(0, DAY) for item in _some(fields["shifts"], "[0, 30]")] if "shifts" in fields else [0]
    )
    kind = fields["kind"].name() if "kind" in fields else NO_KIND
    return Train(
        name=fields["name"].name(),
        time=fields["time"].time(),
        routes=tuple(dict.fromkeys(routes)),
        saturating="list" in fields and fields["list"].one_of([TIMETABLE, SATURATING]) == SATURATING,
        kind=kinds.setdefault(fold(kind), kind),
        shifts=tuple(sorted(set(shifts))),
        prefer=_preferences(fields["prefer"], route_names, set(routes)) if "prefer" in fields else {},
        compulsory="compulsory" in fields and fields["compulsory"].flag(),
    )


def _some(entry: Entry, example: str) -> list[Entry]:
    if not (items := entry.items()):
        raise entry.error(f"the list is empty, so the train could never run. Write it as in {example}.")
    return items


def _preferences(entry: Entry, route_names: _Names, allowed: set[str]) -> dict[str, int]:
    weights = {}
    for mention, weight in entry.members().items():
        route = route_names.require(mention, weight)
        if route not in allowed:
            raise weight.error(
                f"'{route}' is not among this train's routes. Add it there, or remove it here."
            )
        if route in weights:
            raise weight.error(f"the route '{route}' has a weight already. Keep one.")
        weights[route] = weight.whole(-MAX_PREFERENCE, MAX_PREFERENCE)
    return weights
