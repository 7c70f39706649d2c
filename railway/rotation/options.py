"""Read either kind of file, and apply the options to it."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypedDict

from railway.clock import MINUTE
from railway.errors import InputError
from railway.files import PathLike
from railway.rotation import limits
from railway.rotation.instance import Instance
from railway.rotation.toml_reader import read_line


class Options(TypedDict, total=False):
    """Times are in minutes. An option that is left out, or None, keeps the value of the file or instance."""

    date: datetime.date | str | None
    routes: Sequence[str] | None
    turnaround: float | None
    headway: float | None
    flex: int | None
    empty_runs: bool | None


def load(source: Instance | PathLike, options: Options) -> Instance:
    if unknown := options.keys() - Options.__annotations__:
        raise TypeError(f"unexpected keyword argument '{min(unknown)}'")
    instance = adjusted(source if isinstance(source, Instance) else _read(source, options), options)
    _require_same_day(instance, options)
    for mission in instance.missions.values():
        if mission.duration + instance.stations[mission.destination].turnaround == 0:
            raise InputError(
                f"the trip {mission.name} takes no time. Mend it, or give a --turnaround above 0."
            )
    limits.require_within_limits(instance)
    return instance


def _read(path: PathLike, options: Options) -> Instance:
    if not _is_feed(Path(path)):
        return read_line(path)
    if not (date := options.get("date")):
        raise InputError(f"{path}: a GTFS feed covers many days. Choose one with --date YYYY-MM-DD.")
    from railway.rotation.feed import read_day

    return read_day(path, date, options.get("routes") or ())


def _is_feed(path: Path) -> bool:
    try:
        return path.is_dir() or path.suffix.lower() == ".zip"
    except OSError:
        return False


def _require_same_day(instance: Instance, options: Options) -> None:
    if not instance.is_published:
        given = {"--date": "date", "--route": "routes", "--flex": "flex", "--empty-runs": "empty_runs"}
        for option, key in given.items():
            if options.get(key):
                raise InputError(
                    f"{option} is for GTFS feeds. A TOML file lists its own missions; leave it out."
                )
        return
    from railway.gtfs.calendar import service_date

    date, routes = options.get("date"), options.get("routes")
    other_routes = routes and not isinstance(routes, str) and tuple(routes) != instance.routes
    if (date and service_date(date) != instance.date) or other_routes:
        raise InputError("this instance was read for another date or other routes. Read the feed again.")


def adjusted(instance: Instance, options: Options) -> Instance:
    """The instance under other options, save those that choose what is read."""
    if (minutes := options.get("turnaround")) is not None:
        turnaround = _seconds("--turnaround", minutes, limits.MAX_PAUSE)
        stations = {name: replace(s, turnaround=turnaround) for name, s in instance.stations.items()}
        instance = replace(instance, stations=stations, turnaround=turnaround)
    if (minutes := options.get("headway")) is not None:
        instance = replace(instance, headway=_seconds("--headway", minutes, limits.MAX_HEADWAY))
    if instance.is_published and (minutes := options.get("flex")) is not None:
        instance = _with_flex(instance, _seconds("--flex", minutes, limits.MAX_FLEX))
    if instance.is_published and (allowed := options.get("empty_runs")) is not None:
        from railway.rotation.feed import empty_run_times

        instance = replace(instance, empty_runs=empty_run_times(instance) if allowed else None)
    return instance


def _with_flex(instance: Instance, flex: int) -> Instance:
    """Trips move by whole minutes. None moves to before midnight, where GTFS has no times."""
    if flex % MINUTE:
        raise InputError("--flex must be a whole number of minutes.")
    missions = {}
    for name, mission in instance.missions.items():
        assert mission.published is not None
        times = range(mission.published - flex, mission.published + flex + 1, MINUTE)
        missions[name] = replace(mission, departures=tuple(time for time in times if time >= 0))
    return replace(instance, missions=missions, flex=flex)


def _seconds(option: str, minutes: float, most: int) -> int:
    if not 0 <= minutes <= most:
        raise InputError(f"{option} must be from 0 to {most:,} minutes, not {str(minutes)[:20]}.")
    return round(minutes * MINUTE)
