"""Read a TOML file through typed entries, each of which can say where it stands.

fields = read_toml(path).fields(required=["trains"], optional=["turnaround"])
for train in fields["trains"].items():
    name = train.fields(required=["name"])["name"].name()
"""

import datetime
import difflib
import json
import math
import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from railway.clock import parse_time
from railway.errors import InputError
from railway.files import MEGABYTE, PathLike, fold, read_text
from railway.toml_places import Keys, line_of
from railway.words import listed

MAX_NAME = 200
MAX_WHOLE = 10**9

# The parser's memory grows with the square of the parts of a dotted key.
_ENDLESS_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:\\.|[^"\\\n])*+"|'[^'\n]*+')[ \t]*+){50}""")
_SYNTAX_PLACE = re.compile(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", re.DOTALL)


def read_toml(path: PathLike, limit: int = MEGABYTE) -> "Entry":
    """The top table of a file of at most `limit` bytes."""
    return parse_toml(read_text(path, limit), path)


def parse_toml(text: str, path: PathLike) -> "Entry":
    if endless := _ENDLESS_KEY.search(text):
        line = text.count("\n", 0, endless.start()) + 1
        raise InputError.at(path, f"line {line}", "a key of over 50 dotted parts. Is it the right file?")
    try:
        return Entry(tomllib.loads(text), (), path, text)
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(path, text, str(error)) from None
    except (ValueError, RecursionError):
        raise InputError(
            f"{path}: a number is too long or lists nest too deep. Is it the right file?"
        ) from None


def table_entry(table: Mapping[str, Any], name: str) -> "Entry":
    """A table that comes from Python or from a result document, to be read as a file's would be."""
    return Entry(json.loads(json.dumps(table, default=str)), (), name, "")


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word nearest to a wrong one, or else lists the first few."""
    by_fold = {fold(name): name for name in known}
    if near := difflib.get_close_matches(fold(word)[:MAX_NAME], by_fold, n=1):
        return f"Did you mean '{by_fold[near[0]]}'?"
    names = [f"'{name}'" for name in by_fold.values()]
    if not names:
        return "None is defined."
    return f"Use {listed(names if len(names) <= 10 else [*names[:8], 'another that is defined'], 'or')}."


@dataclass(frozen=True)
class Entry:
    """A value in a TOML file. Each method gives it as one type, or raises a located `InputError`."""

    value: object
    _keys: Keys
    _path: PathLike
    _text: str = field(repr=False)

    def error(self, problem: str) -> InputError:
        """As in `a.toml, line 7 (trains[2].time): …`. Places in a list count from 1."""
        if not self._keys:
            return InputError(f"{self._path}: {problem}")
        trail = "".join(f"[{k + 1}]" if isinstance(k, int) else f".{k[:40]}" for k in self._keys)[1:]
        line = line_of(self._text, self._keys)
        return InputError.at(self._path, f"line {line} ({trail})" if line else trail, problem)

    def members(self) -> dict[str, "Entry"]:
        """A table whose keys are the user's own names."""
        if not isinstance(self.value, dict):
            raise self._not("a table, such as {key = value}")
        members: dict[str, Entry] = {}
        for key, value in self.value.items():
            name = self._child(key, key).name()
            if name in members:
                raise self._child(key, value).error(f"'{name}' stands twice. Keep one.")
            members[name] = self._child(key, value)
        return members

    def fields(self, required: Sequence[str] = (), optional: Sequence[str] = ()) -> dict[str, "Entry"]:
        """A table with these keys and no other. Letter case does not count, and `-` is `_`."""
        known = {_keyword(key): key for key in [*required, *optional]}
        fields: dict[str, Entry] = {}
        for written, member in self.members().items():
            key = written if written in known.values() else known.get(_keyword(written))
            if key is None:
                raise member.error(
                    f"the key '{written}' is unknown here. {suggestion(written, known.values())}"
                )
            if key in fields:
                raise member.error(f"the key '{key}' stands twice. Keep one.")
            fields[key] = member
        for key in required:
            if key not in fields:
                raise self.error(f"the key '{key}' is missing. Add it.")
        return fields

    def items(self) -> list["Entry"]:
        """A list, or the tables under a repeated `[[heading]]`."""
        if not isinstance(self.value, list):
            heading = f", or tables headed [[{self._keys[-1]}]]" if isinstance(self.value, dict) else ""
            raise self._not(f"a list in square brackets{heading}")
        return [self._child(index, value) for index, value in enumerate(self.value)]

    def name(self) -> str:
        """Text that is not blank, without padding. A whole number, such as a train's, is a name too."""
        if type(self.value) is int and abs(self.value) < 2**63:
            return str(self.value)
        if not isinstance(self.value, str):
            raise self._not("a name in quotes")
        if not 0 < len(name := self.value.strip()) <= MAX_NAME:
            raise self.error(f"a name must have 1 to {MAX_NAME} characters, not {len(name):,}.")
        return name

    def one_of(self, words: Sequence[str]) -> str:
        """One of these keywords, in any letter case."""
        for word in words:
            if _keyword(word) == _keyword(self.name()):
                return word
        raise self.error(f"'{self.name()}' is unknown here. {suggestion(self.name(), words)}")

    def number(self, low: float = 0, high: float = MAX_WHOLE) -> float:
        value = self.value
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise self._not("a number without quotes")
        if not low <= value <= high or math.isinf(value):
            raise self._not(f"a number from {low:,} to {high:,}")
        return value

    def whole(self, low: int = 0, high: int = MAX_WHOLE) -> int:
        if (number := self.number(low, high)) != int(number):
            raise self._not("a whole number")
        return int(number)

    def flag(self) -> bool:
        if not isinstance(self.value, bool):
            raise self._not("true or false")
        return self.value

    def time(self) -> int:
        """Seconds after midnight."""
        try:
            return parse_time(self.value if isinstance(self.value, str | datetime.time) else self._shown)
        except ValueError as error:
            raise self.error(str(error)) from None

    @property
    def _shown(self) -> str:
        match self.value:
            case dict():
                return "a table"
            case list():
                return "a list"
            case bool():
                return str(self.value).lower()
            case str():
                return f'"{self.value[:40]}"'
            case int() if abs(self.value) >= 10**30:
                return "one of over 30 digits"
        return str(self.value)

    def _not(self, wanted: str) -> InputError:
        return self.error(f"expected {wanted}, not {self._shown}.")

    def _child(self, key: str | int, value: object) -> "Entry":
        return Entry(value, (*self._keys, key), self._path, self._text)


def _keyword(text: str) -> str:
    return fold(text).replace("-", "_")


def _syntax_error(path: PathLike, text: str, message: str) -> InputError:
    found = _SYNTAX_PLACE.fullmatch(message)
    cause = found[1] if found else message
    lines = text.rstrip("\n").split("\n")
    number = min(int(found[2]), len(lines)) if found and found[2] else len(lines)
    line = lines[number - 1].strip()
    if any(quote in line for quote in "“”‘’«»"):
        mend = 'Use straight quotes (").'
    elif re.search(r"=\s*\d+:\d\d", line):
        mend = 'Put the time in quotes, as in "08:05".'
    elif cause.startswith(("Cannot", "Duplicate")):
        mend = "Give each key and heading once."
    else:
        mend = "Check the quotes, commas and brackets; text needs quotes, and a comment starts with #."
    return InputError.at(path, f"line {number}", f"not valid TOML ({cause[:100]}): `{line[:60]}`. {mend}")
