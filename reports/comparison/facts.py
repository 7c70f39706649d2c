"""A result document as named facts, so that two can be compared fact by fact."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, NamedTuple

_OF_THE_QUESTION = ("minimize", "objective", "max_fast", "soft", "hard", "rank", "axes")
_OF_THE_SEARCH = ("tried", "settled_by", "presolve", "known", "next_steps", "notes", "interrupted")
_SAID_ELSEWHERE = (
    "format",
    "problem",
    "parameters",
    "journeys",
    "journeys_left_out",
    "summary",
    "command",
    "projects",
)
_DETAILS = ("next_cheapest", "tracks_used", "by_train", "times", "chosen", "map", "line_plan")
_MINIMISED = {"window": ("time_window",), "duration": ("travel_duration",), "trains": ("slow", "fast")}
_NAMED_BY = {
    "paths": (("train",), ("route", "shift")),
    "pairs": (("from", "to"), ("gap", "journey")),
    "tasks": (("direction", "train", "day", "order"), ("start",)),
    "trains": (("mission", "departure"), ("type", "units")),
    "moved": (("line", "from", "to"), ("by",)),
}
"""For a list of objects: the keys that name an entry, and those that describe it."""
_DEEPEST, _LONGEST_TEXT = 4, 300


class Part(IntEnum):
    QUESTION = 0
    ANSWER = 1
    DETAIL = 2


class Fact(NamedTuple):
    part: Part
    name: str
    value: object


@dataclass(frozen=True)
class Abridged:
    """A value that is too long to show whole."""

    shown: str
    whole: object = field(repr=False)


def facts_of(document: Mapping[str, Any]) -> Iterator[Fact]:
    """A parameter that the search has minimised is part of its answer."""
    minimised = _MINIMISED.get(str(document.get("minimize")), ())
    parameters = document.get("parameters")
    for key, value in parameters.items() if isinstance(parameters, dict) else ():
        if key in minimised:
            yield Fact(Part.QUESTION, _words(key), "the least")
        yield from _facts(Part.ANSWER if key in minimised else Part.QUESTION, _words(key), value)
    for key, value in document.items():
        if key in _OF_THE_QUESTION or (key == "costs" and isinstance(value, list)):
            yield from _facts(Part.QUESTION, _words(key), value)
        elif isinstance(value, list) and value and all(isinstance(entry, dict) for entry in value):
            yield from () if key in _OF_THE_SEARCH + _SAID_ELSEWHERE else _entries(key, value)
        elif key not in _OF_THE_SEARCH + _SAID_ELSEWHERE:
            yield from _facts(Part.DETAIL if key in _DETAILS else Part.ANSWER, _words(key), value)


def _facts(part: Part, name: str, value: object, depth: int = 0) -> Iterator[Fact]:
    if isinstance(value, dict) and depth < _DEEPEST:
        for key, member in value.items():
            yield from _facts(part, f"{name}: {key}", member, depth + 1)
    elif (
        isinstance(value, list)
        and all(isinstance(entry, str) for entry in value)
        and part is not Part.QUESTION
    ):
        yield from (Fact(part, f"{name}: {entry}", True) for entry in value)
    elif isinstance(value, list) and all(isinstance(entry, dict) for entry in value) and depth < _DEEPEST:
        yield from (Fact(part, f"{name}: {_described(entry)}", True) for entry in value)
    elif isinstance(value, list | dict) or len(str(value)) > _LONGEST_TEXT:
        text = ", ".join(map(str, value)) if isinstance(value, list) else str(value)
        yield Fact(part, name, text if len(text) <= _LONGEST_TEXT else Abridged("", value))
    elif value is not None and value is not False:
        yield Fact(part, name, value)


def _entries(key: str, entries: list[dict[str, Any]]) -> Iterator[Fact]:
    name, (naming, describing) = _words(key), _NAMED_BY.get(key, ((), ()))
    yield Fact(Part.ANSWER, f"{name}, how many", len(entries))
    if all("text" in entry for entry in entries):
        yield from (Fact(Part.DETAIL, f"{name}: {entry['text']}", True) for entry in entries)
    elif key in ("points", "frontier"):
        yield from (Fact(Part.DETAIL, f"{name}: {_described(entry)}", True) for entry in entries)
    elif key == "runs":
        yield from map(_run, entries)
    elif naming and all(entry.keys() >= {*naming, *describing} for entry in entries):
        for entry in entries:
            called = " – ".join(str(entry[each]) for each in naming)
            yield Fact(
                Part.DETAIL, f"{name}: {called}", _described({each: entry[each] for each in describing})
            )
    else:
        yield Fact(Part.DETAIL, name, Abridged("", entries))


def _run(run: Mapping[str, Any]) -> Fact:
    match run.get("calls"):
        case [
            {"station": origin, "depart": leaves},
            *_,
            {"station": destination, "arrive": arrives},
        ] as calls:
            name = f"runs: {run.get('line')} from {origin} to {destination}"
            return Fact(
                Part.DETAIL, name, Abridged(f"every {run.get('every')}, minute {leaves} to {arrives}", calls)
            )
    return Fact(Part.DETAIL, f"runs: {run.get('line')}", Abridged("", run))


def _described(entry: Mapping[str, Any]) -> str:
    """Its figures and names, and those of its costs. Its plan is left out."""
    flat = {**entry}
    for key in ("costs", "by_kind", "parameters"):
        flat |= entry[key] if isinstance(entry.get(key), dict) else {}
    shown = (
        f"{_words(key)} {'/'.join(map(str, value)) if isinstance(value, list) else value}"
        for key, value in flat.items()
        if key not in ("how", "price", "built")
        and _is_plain(value)
        and value is not None
        and value is not False
    )
    return ", ".join(shown)


def _is_plain(value: object) -> bool:
    members = value if isinstance(value, list) else [value]
    return bool(members) and not any(isinstance(member, dict | list) for member in members)


def _words(key: str) -> str:
    return key.replace("_", " ")
