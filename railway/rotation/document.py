"""A plan in a result document, both ways."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, cast

from railway.clock import MINUTE, format_time, parse_time
from railway.document import entry
from railway.errors import InputError
from railway.files import PathLike
from railway.rotation.instance import Instance
from railway.rotation.measures import shift
from railway.rotation.options import Options
from railway.rotation.plan import Duty, Plan, Train

_OPTION_TYPES: dict[str, tuple[type, ...]] = {
    "date": (str,),
    "routes": (list,),
    "turnaround": (int, float),
    "headway": (int, float),
    "flex": (int,),
    "empty_runs": (bool,),
    "pool": (str,),
    "open_day": (bool,),
}


def plan_document(instance: Instance, plan: Plan) -> dict[str, Any]:
    return {
        "day_begins": format_time(plan.day_begins),
        "trains": [_train_document(instance, train) for train in plan.trains],
        "duties": [
            {"unit": duty.unit, "type": duty.unit_type, "trains": list(duty.trains), "next": duty.next}
            for duty in plan.duties
        ],
    }


def _train_document(instance: Instance, train: Train) -> dict[str, Any]:
    document = {
        "train": train.name,
        "mission": train.mission,
        "from": train.origin,
        "to": train.destination,
        "departure": format_time(train.departure),
        "arrival": format_time(train.arrival),
        "type": train.unit_type,
        "units": train.units,
    }
    return document | ({"shift": shift(instance, train) // MINUTE} if instance.flex else {})


def stated_options(document: Mapping[str, Any], path: PathLike) -> Options:
    parameters = entry(document, "parameters", dict, path)
    stated = {key: parameters[key] for key in _OPTION_TYPES if parameters.get(key) is not None}
    for key, value in stated.items():
        if type(value) not in _OPTION_TYPES[key] or (key == "routes" and not _are_names(value)):
            raise InputError.at(path, "parameters", f'"{key}" cannot be {str(value)[:40]}.')
    if "date" in stated and "pool" not in stated and _has_one_pool(document):
        # Documents from before there were pools.
        stated["pool"] = "all"
    return cast(Options, stated)


def _has_one_pool(document: Mapping[str, Any]) -> bool:
    duties = document.get("duties")
    return isinstance(duties, list) and all(isinstance(d, dict) and d.get("type") == "unit" for d in duties)


def read_plan(document: Mapping[str, Any], instance: Instance, path: PathLike) -> Plan:
    """The plan, whose names are all known. Whether it keeps the rules is for the checker to say."""
    if "trains" not in document:
        raise InputError(f'{path}: it holds no plan to check. Give a result of `solve` that has "trains".')
    trains: dict[str, Train] = {}
    for number, item in enumerate(entry(document, "trains", list, path), 1):
        train = _train(item, instance, place := f"{path}, train {number}")
        if trains.setdefault(train.name, train) is not train:
            raise InputError(f"{place}: a second train is named '{train.name}'. Give each its own name.")
    items = dict(enumerate(entry(document, "duties", list, path), 1))
    units = {entry(item, "unit", str, f"{path}, duty {number}") for number, item in items.items()}
    duties: dict[str, Duty] = {}
    for number, item in items.items():
        duty = _duty(item, instance, trains, units, place := f"{path}, duty {number}")
        if duties.setdefault(duty.unit, duty) is not duty:
            raise InputError(f"{place}: a second unit is named '{duty.unit}'. Give each its own name.")
    return Plan(tuple(trains.values()), tuple(duties.values()), _time(document, "day_begins", path))


def _train(item: Any, instance: Instance, place: str) -> Train:
    name = entry(item, "train", str, place)
    mission = None if item.get("mission", "") is None else _known(item, "mission", instance.missions, place)
    route = instance.missions[mission].route if mission else ()
    return Train(
        name,
        mission,
        _station(item, "from", route[:1], instance, place),
        _station(item, "to", route[-1:], instance, place),
        _time(item, "departure", place),
        _time(item, "arrival", place),
        _known(item, "type", instance.unit_types, place),
        entry(item, "units", int, place),
    )


def _station(item: Any, key: str, own: Sequence[str], instance: Instance, place: str) -> str:
    """Stops of one name that a document takes for one station may be two, which have their ids added."""
    if instance.is_published and (name := entry(item, key, str, place)) not in instance.stations:
        for station in (*own, *instance.stations):
            if station.startswith(f"{name} ("):
                return station
    return _known(item, key, instance.stations, place)


def _duty(item: Any, instance: Instance, trains: Collection[str], units: Collection[str], place: str) -> Duty:
    worked = entry(item, "trains", list, place)
    for name in worked:
        if not isinstance(name, str) or name not in trains:
            raise InputError(
                f"{place}: '{str(name)[:60]}' is not among the \"trains\". Add it, or drop it here."
            )
    unit_type = _known(item, "type", instance.unit_types, place)
    tomorrow = (
        None
        if item.get("next", None if instance.open_day else "") is None
        else _known(item, "next", units, place)
    )
    return Duty(item["unit"], unit_type, tuple(worked), tomorrow)


def _known(item: Any, key: str, names: Collection[str], place: str) -> str:
    if (name := entry(item, key, str, place)) not in names:
        raise InputError(
            f"{place}: \"{key}\" is '{name[:60]}', which is unknown. Is this the right input file?"
        )
    return name


def _time(holder: Any, key: str, place: object) -> int:
    text = entry(holder, key, str, place)
    try:
        return parse_time(text)
    except ValueError as error:
        raise InputError(f'{place}: "{key}": {error}') from None


def _are_names(values: list[object]) -> bool:
    return all(isinstance(value, str) for value in values)
