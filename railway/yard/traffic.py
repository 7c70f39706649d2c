"""Read the trains and their wagons, from a sheet for each direction or from the one sheet of 2023."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from statistics import median_low
from typing import TypeAlias

from railway.errors import InputError
from railway.files import fold
from railway.words import listed
from railway.yard import headings
from railway.yard.cell import Cell
from railway.yard.clock import DAY, day_first, midnight
from railway.yard.dates import require_day_first
from railway.yard.instance import Connection, Direction, Train, Yard
from railway.yard.limits import MAX_DAYS, MAX_ROWS, MAX_TRAINS
from railway.yard.options import DateOrder
from railway.yard.table import Book, Row, Table

_Wagon: TypeAlias = tuple[Cell, Train, Train]
"""Its id, the train that brings it and the train that takes it."""

_NOT_GIVEN = ("", "nc", "-", "?")


@dataclass(frozen=True)
class Traffic:
    """`rows` has the trains in order of time, each with its `train`, `day` and `time`."""

    rows: dict[Train, Row]
    connections: tuple[Connection, ...]


def read_traffic(book: Book, yards: Sequence[Yard], dates: DateOrder | None) -> Traffic:
    is_2023 = book.has(headings.PATHS) and not book.has(headings.ARRIVALS)
    if is_2023:
        paths = book.table(headings.PATHS, 2 * MAX_TRAINS)
        station = _station(paths, yards)
        tables = _by_direction(paths, station)
    else:
        tables = [book.table(layout, MAX_TRAINS) for layout in (headings.ARRIVALS, headings.DEPARTURES)]
    if not any(table.rows for table in tables):
        sheets = listed(dict.fromkeys(f"'{table.name}'" for table in tables))
        raise InputError(f"{book.source}: it lists no train. Fill in {sheets}.")
    if dates is None:
        require_day_first([row["day"] for table in tables for row in table.rows])
    arrivals, departures = (
        _Trains(table, direction, dates == "month-first")
        for table, direction in zip(tables, Direction, strict=True)
    )
    rows = arrivals.rows | departures.rows
    trains = sorted(rows, key=lambda train: (train.time, train.direction, train.number))
    _require_short_horizon(trains, rows)
    wagons: Iterable[_Wagon]
    if is_2023:
        wagons = _paired(book.table(headings.JOURNEYS, MAX_ROWS), station, arrivals, departures)
    else:
        wagons = (
            (
                row["wagon"],
                arrivals.find(row["arrival"], row["arrival_day"]),
                departures.find(row["departure"], row["departure_day"]),
            )
            for row in book.table(headings.CONNECTIONS, MAX_ROWS).rows
        )
    return Traffic({train: rows[train] for train in trains}, _connections(wagons, book))


class _Trains:
    """The trains of one direction, looked up by number and by the day that the wagons' sheet names."""

    def __init__(self, table: Table, direction: Direction, month_first: bool) -> None:
        self._sheet = table.name
        self._month_first = month_first
        self._listed: dict[tuple[str, date], Train] = {}
        self.rows: dict[Train, Row] = {}
        own: dict[tuple[str, date], Train] = {}
        for row in table.rows:
            number, day = row["train"].name(), row["day"].day(month_first)
            train = Train(direction, number, day, midnight(day) + row["time"].time())
            listed_day = row.get("listed_day", row["day"]).day(month_first)
            for known, key in ((own, day), (self._listed, listed_day)):
                if (twin := known.setdefault((fold(number), key), train)) is not train:
                    earlier = self.rows[twin]["train"].row
                    raise row["train"].error(
                        f"train {twin} already stands in row {earlier}. Delete or renumber one."
                    )
            self.rows[train] = row

    def find(self, number_cell: Cell, day_cell: Cell) -> Train:
        number, day = number_cell.name(), day_cell.day(self._month_first)
        if train := self._listed.get((fold(number), day)):
            return train
        days = [other for name, other in self._listed if name == fold(number)]
        nearest = min(days, key=lambda other: abs(other - day), default=None)
        hint = f" (it runs on {day_first(nearest)})" if nearest else ""
        raise number_cell.error(
            f"'{self._sheet}' has no train {number} on {day_first(day)}{hint}. "
            "Correct this row or add the train."
        )


def _connections(wagons: Iterable[_Wagon], book: Book) -> tuple[Connection, ...]:
    names: dict[tuple[Train, Train], list[str]] = defaultdict(list)
    seen: dict[tuple[str, Train], Cell] = {}
    for cell, arrival, departure in wagons:
        wagon = cell.name()
        if (first := seen.setdefault((wagon, arrival), cell)) is not cell:
            book.notes.add(
                "wagons listed twice",
                f"{cell.place}: wagon {wagon} also comes on this train in row {first.row}; both rows count.",
            )
        names[arrival, departure].append(wagon)
    pairs = sorted(names, key=lambda pair: (pair[1].time, pair[1].number, pair[0].time, pair[0].number))
    return tuple(Connection(*pair, tuple(names[pair])) for pair in pairs)


def _station(paths: Table, yards: Sequence[Yard]) -> str:
    """The yard's own code, folded: the place that most trains start or end at. `NC` is no place."""
    counts = Counter(place for row in paths.rows for place in {fold(row[end].text) for end in ("from", "to")})
    places = [place for place, _ in counts.most_common() if place not in _NOT_GIVEN]
    named = [place for place in places if all(fold(yard.name).startswith(place) for yard in yards)]
    likeliest = named[:1] or [place for place in places if counts[place] == counts[places[0]]]
    if len(likeliest) != 1 and paths.rows:
        which = f"both {listed(p.upper() for p in likeliest[:2])} could be" if likeliest else "no place is"
        raise InputError(
            f"{paths.place}: {which} the yard. Write NC for the far end of each train, in LDEP or LARR."
        )
    return likeliest[0] if likeliest else ""


def _by_direction(paths: Table, station: str) -> list[Table]:
    """The wagons' sheet names every train by the day on which it left its origin."""
    arrivals, departures = [], []
    for row in paths.rows:
        if fold(row["to"].text) == station:
            ends = {"day": row["arrival_day"], "time": row["arrival_time"], "listed_day": row["day"]}
            arrivals.append(row | ends)
        if fold(row["from"].text) == station:
            departures.append(row)
        elif fold(row["to"].text) != station:
            raise row["to"].error(
                f"train {row['train'].text[:60]} neither leaves from {station.upper()} nor arrives there. "
                "Correct or delete the row."
            )
    return [Table(paths.name, paths.place, rows) for rows in (arrivals, departures)]


def _paired(journeys: Table, station: str, arrivals: _Trains, departures: _Trains) -> Iterator[_Wagon]:
    """A wagon has a row on each train. If it passes twice, its arrivals and departures pair up in time."""
    legs: dict[str, tuple[list[tuple[Cell, Train]], list[tuple[Cell, Train]]]] = defaultdict(lambda: ([], []))
    for row in journeys.rows:
        comes, goes = (fold(row[end].text) == station for end in ("to", "from"))
        if comes == goes:
            raise row["to"].error(f"just one of LDEP and LARR must be {station.upper()}. Correct the row.")
        train = (arrivals if comes else departures).find(row["train"], row["day"])
        legs[row["wagon"].name()][goes].append((row["wagon"], train))
    for wagon, sides in legs.items():
        coming, going = (sorted(side, key=lambda leg: leg[1].time) for side in sides)
        if len(coming) != len(going):
            lacking = "departing" if len(coming) > len(going) else "arriving"
            cell, _ = max(coming, going, key=len)[-1]
            raise cell.error(f"wagon {wagon} lacks a row on its {lacking} train. Add it, or delete this one.")
        for (cell, arrival), (_, departure) in zip(coming, going, strict=True):
            yield cell, arrival, departure


def _require_short_horizon(trains: Sequence[Train], rows: dict[Train, Row]) -> None:
    if trains[-1].time - trains[0].time > MAX_DAYS * DAY:
        middle = median_low(train.time for train in trains)
        stray = max(trains[0], trains[-1], key=lambda train: abs(train.time - middle))
        raise rows[stray]["day"].error(
            f"with train {stray} the plan spans more than the limit of {MAX_DAYS} days. "
            "Correct the date, or plan a shorter period."
        )
