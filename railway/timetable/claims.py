"""Whether the figures in a timetable's result document are true of its plans."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from railway.claims import with_claims
from railway.document import entry
from railway.errors import InputError
from railway.timetable import checker
from railway.timetable.network import Network
from railway.timetable.plan import Timetable
from railway.timetable.preferences import Preferences
from railway.timetable.saved import MINIMISED, timetables_in, trains_in
from railway.violation import Violation


def false_claims(network: Network, document: Mapping[str, Any], place: object) -> list[Violation]:
    """For a document whose plans keep the rules."""
    if "soft" in document:
        timetable = timetables_in(document, place, {})[0]
        preferences = _preferences(timetable, entry(document, "soft", dict, place), f'{place}, "soft"')
        costs = _costs(network, preferences, document, place)
        wrong = [*_wrong_costs(document, costs, ""), *_wrong_points(network, preferences, document, place)]
        return with_claims(wrong, document, place, value=preferences.value(costs))
    quantity = document.get("minimize")
    if quantity == "trains":
        return with_claims([], document, place, value=len(trains_in(document, str(place))))
    minutes = document["parameters"].get(MINIMISED.get(str(quantity)))
    return with_claims([], document, place, value=minutes if type(minutes) is int else None)


def _preferences(timetable: Timetable, soft: Mapping[str, Any], place: str) -> Preferences:
    weights = entry(soft, "weights", dict, place)
    rank = entry(soft, "rank", list, place) if "rank" in soft else []
    try:
        asked = replace(timetable.parameters, delay_limit=soft.get("delay_limit"))
        return Preferences.as_stated(asked, weights, rank)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _costs(network: Network, preferences: Preferences, holder: object, place: object) -> dict[str, int]:
    timetable = Timetable(preferences.wanted, trains_in(holder, str(place)))
    return preferences.costs(checker.violations(network, timetable), len(timetable.trains))


def _wrong_costs(holder: Mapping[str, Any], costs: Mapping[str, int], which: str) -> Iterator[Violation]:
    if holder.get("costs", costs) != costs:
        stated = str(holder["costs"])[:80]
        yield Violation("value", f'{which}The document gives "costs" as {stated}, but its plan has {costs}.')


def _wrong_points(
    network: Network, preferences: Preferences, document: Mapping[str, Any], place: object
) -> Iterator[Violation]:
    for number, point in enumerate(document.get("frontier", ()), 1):
        yield from _wrong_costs(point, _costs(network, preferences, point, place), f"Point {number}: ")
