"""Each rule's name and sentence."""

from optimizer import Rule
from railway.clock import format_time
from railway.rotation.instance import Band, Instance, Mission, Station, UnitType, minutes_text
from railway.words import counted


def frequency(mission: Mission, band: Band) -> Rule:
    if band.most is None:
        trains = f"at least {counted(band.least, 'train')}"
    elif band.least in (0, band.most):
        trains = f"{'exactly' if band.least else 'at most'} {counted(band.most, 'train')}"
    else:
        trains = f"{band.least} to {band.most} trains"
    return Rule.about("frequency", f"{mission.name} must have {trains} from {band}.", **_band(mission, band))


def seats(mission: Mission, band: Band) -> Rule:
    text = f"{mission.name} must offer {counted(band.seats, 'seat')} from {band}."
    return Rule.about("seats", text, **_band(mission, band))


def gap(mission: Mission, band: Band) -> Rule:
    text = f"{mission.name} must have a train at least every {minutes_text(band.gap or 0)} from {band}."
    return Rule.about("gap", text, **_band(mission, band))


def _band(mission: Mission, band: Band) -> dict[str, str]:
    return {"mission": mission.name, "from": format_time(band.start), "to": format_time(band.end)}


def headway(instance: Instance, track: tuple[str, str] | None) -> Rule:
    where = f"from {track[0]} to {track[1]}" if track else "on the same track"
    text = f"Trains {where} must keep {minutes_text(instance.headway)} apart, and must not overtake."
    return Rule.about("headway", text, **({"from": track[0], "to": track[1]} if track else {}))


def turnaround(station: Station) -> Rule:
    text = f"A unit must have {minutes_text(station.turnaround)} to turn at {station.name}."
    return Rule.about("turnaround", text, station=station.name)


def coupling(station: Station) -> Rule:
    couple, split = (
        f"must not be {verb}" if time is None else f"must have {minutes_text(time)} to be {verb}"
        for verb, time in (("coupled", station.couple), ("split", station.split))
    )
    what = (
        "must be neither coupled nor split"
        if station.couple is station.split is None
        else f"{couple} and {split}"
    )
    return Rule.about("coupling", f"At {station.name}, units {what}.", station=station.name)


def cyclic(instance: Instance, station: str, unit_type: str) -> Rule:
    units = "units" if len(instance.unit_types) == 1 else f"units of the type {unit_type}"
    text = f"{station} must end the day with as many {units} as it began with."
    return Rule.about("cyclic", text, station=station, type=unit_type)


def fleet(unit_type: UnitType) -> Rule:
    text = f"The plan must use at most {counted(unit_type.count or 0, 'unit')} of the type {unit_type.name}."
    return Rule.about("fleet", text, type=unit_type.name)
