"""Read the timetables in a result document."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any, Literal, TypedDict

from railway.document import entry
from railway.errors import InputError
from railway.timetable.network import Segment
from railway.timetable.parameters import MAX_TRAINS, Parameters
from railway.timetable.plan import Timetable, Train
from railway.timetable.rules_reader import read_rules

MINIMISED = {"window": "time_window", "duration": "travel_duration"}
"""The parameter that a document's `minimize` stands for."""


class _Train(TypedDict):
    type: Literal["slow", "fast"]
    positions: list[int | tuple[int, int]]


def timetables_in(document: Mapping[str, Any], path: object, overrides: Mapping[str, Any]) -> list[Timetable]:
    """The document's timetable and, for a trade-off or a sweep, those on its frontier."""
    shared = entry(document, "parameters", dict, path)
    holders: list[tuple[object, str]] = [(document, str(path))] if "trains" in document else []
    if "frontier" in document:
        points = enumerate(entry(document, "frontier", list, path), 1)
        holders += [(point, f"{path}, frontier point {number}") for number, point in points]
    if not holders:
        raise InputError(f'{path}: it has no "trains", so there is no timetable to check.')
    return list(dict.fromkeys(_timetable(holder, place, shared, overrides) for holder, place in holders))


def parameters_of(document: Mapping[str, Any], path: object, overrides: Mapping[str, Any]) -> Parameters:
    """Of a document with no timetable, which lacks the one that was minimised."""
    given = {**entry(document, "parameters", dict, path), **overrides}
    minimised = MINIMISED.get(str(document.get("minimize")))
    return _parameters({**given, minimised: 1} if minimised else given, str(path))


def _timetable(
    holder: object, place: str, shared: Mapping[str, Any], overrides: Mapping[str, Any]
) -> Timetable:
    trains = trains_in(holder, place)
    assert isinstance(holder, dict)
    own = entry(holder, "parameters", dict, place) if "parameters" in holder else shared
    return Timetable(_parameters({**own, **overrides}, place), trains)


def _parameters(given: Mapping[str, Any], place: str) -> Parameters:
    known = [field.name for field in fields(Parameters)]
    try:
        if unknown := [name for name in given if name not in known]:
            raise InputError(f'"{unknown[0]}" is not one of {", ".join(known)}.')
        if "time_slot" not in given:
            raise InputError("--time-slot is missing: give the minutes planned.")
        parameters = parameters_in(given)
        parameters.require_a_window()
    except InputError as error:
        raise InputError.at(place, '"parameters"', str(error)) from None
    return parameters


def parameters_in(document: Mapping[str, Any]) -> Parameters:
    """The way back from `Parameters.document`."""
    if isinstance(rules := document.get("rules"), dict):
        return Parameters(**{**document, "rules": read_rules(rules, None)})
    return Parameters(**document)


def trains_in(holder: object, place: str) -> tuple[Train, ...]:
    trains = entry(holder, "trains", list[_Train], place)
    if len(trains) > MAX_TRAINS:
        raise InputError(f"{place}: {len(trains):,} trains pass the limit of {MAX_TRAINS}.")
    return tuple(map(_train, trains))


def _train(train: _Train) -> Train:
    places = (place if isinstance(place, int) else Segment(*place) for place in train["positions"])
    return Train(train["type"] == "fast", tuple(places))
