"""The rows of a table by their ids. A flawed row is refused only when it is looked up."""

from collections.abc import Callable, Iterator, Mapping
from typing import TypeVar

from railway.errors import InputError
from railway.gtfs.table import Table, quoted

_Record = TypeVar("_Record")


class Records(Mapping[str, _Record]):
    """The id is the table's first column. `versions` has all that an id could stand for, flawed or not."""

    def __init__(self, table: Table, column: str, read: Callable[..., _Record]) -> None:
        self.versions: dict[str, list[_Record]] = {}
        self.errors: dict[str, InputError] = {}
        first_rows: dict[str, list[str]] = {}
        for row in table:
            key, error = row[0], table.damage
            if not error and first_rows.setdefault(key, row) is not row:
                if first_rows[key] == row:
                    table.repeated()
                    continue
                problem = f"{column} {quoted(key)} stands twice, with other values. Give each row its own."
                error = table.flaws.defer(table.error(problem))
            elif not error and not key:
                error = table.flaws.defer(table.error(f"{column} is empty. Fill it in."))
            for reading in table.readings if table.damage else [row]:
                versions = self.versions.setdefault(reading[0], [])
                try:
                    versions.append(read(*reading))
                except InputError as unreadable:
                    error = error or table.flaws.defer(unreadable)
                if error:
                    self.errors.setdefault(reading[0], error)

    def __getitem__(self, key: str) -> _Record:
        if key in self.errors:
            raise self.errors[key]
        return self.versions[key][0]

    def __contains__(self, key: object) -> bool:
        return key in self.versions

    def __iter__(self) -> Iterator[str]:
        return iter(self.versions)

    def __len__(self) -> int:
        return len(self.versions)

    def sound(self) -> dict[str, _Record]:
        return {key: versions[0] for key, versions in self.versions.items() if key not in self.errors}
