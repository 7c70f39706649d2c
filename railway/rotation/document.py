"""A plan in a result document, both ways."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NotRequired, TypedDict, cast

from railway.clock import MINUTE, format_time, parse_time
from railway.document import entry
from railway.errors import InputError
from railway.files import PathLike
from railway.rotation.instance import Instance
from railway.rotation.measures import shift
from railway.rotation.options import Options
from railway.rotation.plan import Duty, Plan, Train


class _Parameters(TypedDict, total=False):
    date: str | None
    routes: list[str] | None
    turnaround: int | float | None
    headway: int | float | None
    flex: int | None
    empty_runs: bool | None
    pool: str | None
    open_day: bool | None


_Train = TypedDict(
    "_Train",
    {
        "train": str,
        "mission": str | None,
        "from": str,
        "to": str,
        "departure": str,
        "arrival": str,
        "type": str,
        "units": int,
    },
)


class _Duty(TypedDict):
    unit: str
    type: str
    trains: list[str]
    next: NotRequired[str | None]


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
    parameters = entry(document, "parameters", _Parameters, path)
    stated = {key: value for key, value in parameters.items() if value is not None}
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
    for number, item in enumerate(entry(document, "trains", list[_Train], path), 1):
        train = _train(item, instance, place := f"{path}, train {number}")
        if trains.setdefault(train.name, train) is not train:
            raise InputError(f"{place}: a second train is named '{train.name}'. Give each its own name.")
    listed = entry(document, "duties", list[_Duty], path)
    units = {stated["unit"] for stated in listed}
    duties: dict[str, Duty] = {}
    for number, stated in enumerate(listed, 1):
        duty = _duty(stated, instance, trains, units, place := f"{path}, duty {number}")
        if duties.setdefault(duty.unit, duty) is not duty:
            raise InputError(f"{place}: a second unit is named '{duty.unit}'. Give each its own name.")
    day_begins = _time(entry(document, "day_begins", str, path), "day_begins", path)
    return Plan(tuple(trains.values()), tuple(duties.values()), day_begins)


def _train(item: _Train, instance: Instance, place: str) -> Train:
    if (mission := item["mission"]) is not None:
        _known(mission, "mission", instance.missions, place)
    route = instance.missions[mission].route if mission else ()
    return Train(
        item["train"],
        mission,
        _known(_station(item["from"], route[:1], instance), "from", instance.stations, place),
        _known(_station(item["to"], route[-1:], instance), "to", instance.stations, place),
        _time(item["departure"], "departure", place),
        _time(item["arrival"], "arrival", place),
        _known(item["type"], "type", instance.unit_types, place),
        item["units"],
    )


def _station(name: str, own: Sequence[str], instance: Instance) -> str:
    """Stops of one name that a document takes for one station may be two, which have their ids added."""
    if instance.is_published and name not in instance.stations:
        return next((each for each in (*own, *instance.stations) if each.startswith(f"{name} (")), name)
    return name


def _duty(
    item: _Duty, instance: Instance, trains: Collection[str], units: Collection[str], place: str
) -> Duty:
    for name in item["trains"]:
        if name not in trains:
            raise InputError(f"{place}: '{name[:60]}' is not among the \"trains\". Add it, or drop it here.")
    unit_type = _known(item["type"], "type", instance.unit_types, place)
    if "next" not in item and not instance.open_day:
        raise InputError(f'{place}: "next" is missing.')
    if (tomorrow := item.get("next")) is not None:
        _known(tomorrow, "next", units, place)
    return Duty(item["unit"], unit_type, tuple(item["trains"]), tomorrow)


def _known(name: str, key: str, names: Collection[str], place: str) -> str:
    if name not in names:
        raise InputError(
            f"{place}: \"{key}\" is '{name[:60]}', which is unknown. Is this the right input file?"
        )
    return name


def _time(text: str, key: str, place: object) -> int:
    try:
        return parse_time(text)
    except ValueError as error:
        raise InputError(f'{place}: "{key}": {error}') from None
