"""Typed access to the file's JSON, with errors that say where."""

import json
import re
from dataclasses import dataclass
from typing import Any

from railway.errors import InputError
from railway.files import PathLike, read_bytes
from railway.periodic import limits
from railway.text import decode

_MAX_NAME = 200
_NUMERAL = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,15})?")


def read_json(path: PathLike) -> dict[str, Any]:
    """Text stays exactly as it is, if the encoding allows, since the file may be written back."""
    content = read_bytes(path, limits.MAX_NETZGRAFIK_BYTES)
    try:
        try:
            document = json.loads(content, object_pairs_hook=_without_repeats)
        except (UnicodeDecodeError, json.JSONDecodeError):
            document = json.loads(decode(content, path), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError.at(
            path, place, f"not valid JSON ({error.msg}). Was it edited or cut short?"
        ) from None
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not a Netzgrafik ({str(error)[:200]}).") from None
    if not isinstance(document, dict) or "trainrunSections" not in document:
        raise InputError(
            f'{path}: not a Netzgrafik, since it has no "trainrunSections". Export one from the editor.'
        )
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        repeated = next(
            key for key, value in pairs if members[key] is not value or pairs.count((key, value)) > 1
        )
        raise ValueError(f'the key "{repeated}" stands twice in one object; keep one')
    return members


@dataclass(frozen=True, eq=False)
class Item:
    """An object in the file. A null or empty value counts as missing, and a number may be text."""

    members: dict[str, Any]
    path: PathLike
    place: str = ""

    def error(self, problem: str) -> InputError:
        return (
            InputError.at(self.path, self.place, problem)
            if self.place
            else InputError(f"{self.path}: {problem}")
        )

    def made(self, members: dict[str, Any]) -> "Item":
        """Stands in for this one, and is never written back."""
        return Item(members, self.path, self.place)

    def has(self, key: str) -> bool:
        return self.members.get(key) not in (None, "")

    def _get(self, key: str, kinds: tuple[type, ...], wanted: str, default: object = None) -> Any:
        if (value := self.members[key] if self.has(key) else default) is None:
            raise self.error(f'"{key}" is missing.')
        if float in kinds and isinstance(value, str) and _NUMERAL.fullmatch(value.strip()):
            return float(value)
        if type(value) not in kinds:
            raise self.error(f'"{key}" must be {wanted}, not {json.dumps(value)[:40]}.')
        return value

    def child(self, key: str) -> "Item":
        return Item(self._get(key, (dict,), "an object"), self.path, f"{self.place}.{key}".lstrip("."))

    def values(self, key: str) -> list[Any]:
        return list(self._get(key, (list,), "a list", []))

    def children(self, key: str) -> list["Item"]:
        items = []
        for index, value in enumerate(self.values(key)):
            if not isinstance(value, dict):
                raise self.error(f'entry {index + 1} of "{key}" must be an object.')
            name = f"id {value['id']}" if type(value.get("id")) is int else f"entry {index + 1}"
            items.append(Item(value, self.path, f"{self.place}.{key}[{name}]".lstrip(".")))
        return items

    def by_id(self, key: str) -> dict[int, "Item"]:
        items: dict[int, Item] = {}
        for item in self.children(key):
            if items.setdefault(item.whole("id"), item) is not item:
                raise item.error("this id stands twice. Give each entry its own.")
        return items

    def refer(self, key: str, among: dict[int, "Item"]) -> "Item":
        if (number := self.whole(key)) not in among:
            raise self.error(f'"{key}" is {number}, and the file has no such entry.')
        return among[number]

    def whole(self, key: str) -> int:
        number = self._get(key, (int, float), "a whole number")
        if number % 1:
            raise self.error(f'"{key}" must be a whole number, not {number}.')
        return int(number)

    def number(
        self, key: str, low: float = 0, high: float = limits.MAX_MINUTES, default: float | None = None
    ) -> float:
        value: float = self._get(key, (int, float), "a number", default)
        if not low <= value <= high:
            raise self.error(f'"{key}" must be from {low:,} to {high:,}, not {str(value)[:40]}.')
        return value

    def flag(self, key: str, default: bool = False) -> bool:
        return bool(self._get(key, (bool,), "true or false", default))

    def text(self, key: str, default: str = "") -> str:
        text = " ".join(str(self._get(key, (str, int), "text", default)).split())
        if len(text) > _MAX_NAME:
            raise self.error(f'"{key}" has over {_MAX_NAME} characters. Shorten it.')
        return text
