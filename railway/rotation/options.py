"""Read either kind of file, and apply the options to it."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypedDict

from railway.clock import MINUTE
from railway.errors import InputError
from railway.files import PathLike
from railway.gtfs import route_names
from railway.kinds import Kind, expecting
from railway.rotation import limits
from railway.rotation.instance import POOLS, Instance
from railway.rotation.toml_reader import read_line
from railway.words import listed


class Options(TypedDict, total=False):
    """Times are in minutes. An option that is left out, or None, keeps the value of the file or instance."""

    date: datetime.date | str | None
    routes: Sequence[str] | None
    turnaround: float | None
    headway: float | None
    flex: int | None
    empty_runs: bool | None
    pool: str | None
    open_day: bool | None


def load(
    source: Instance | PathLike, options: Options, checkpoint: Callable[[], None] | None = None
) -> Instance:
    """`checkpoint` is called now and then while a feed is read, and may raise to stop that."""
    if unknown := options.keys() - Options.__annotations__:
        raise TypeError(f"unexpected keyword argument '{min(unknown)}'")
    if not isinstance(source, Instance):
        source = _read(source, options, checkpoint)
        options = {**options, "pool": options.get("pool") or source.pool} if source.is_published else options
    instance = adjusted(source, options)
    _require_same_day(instance, options)
    for mission in instance.missions.values():
        if mission.duration + instance.stations[mission.destination].turnaround == 0:
            raise InputError(
                f"the trip {mission.name} takes no time. Mend it, or give a --turnaround above 0."
            )
    limits.require_within_limits(instance)
    return instance


def _read(path: PathLike, options: Options, checkpoint: Callable[[], None] | None) -> Instance:
    if not _is_feed(Path(path)):
        with expecting(path, Kind.MISSIONS):
            return read_line(path)
    if not (date := options.get("date")):
        with expecting(path, Kind.FEED):
            raise InputError(f"{path}: a GTFS feed covers many days. Choose one with --date YYYY-MM-DD.")
    from railway.rotation.feed import read_day

    return read_day(path, date, options.get("routes") or (), checkpoint)


def without_trips(options: Options) -> Instance:
    """A feed's instance with these options, but nothing read."""
    from railway.gtfs.calendar import service_date
    from railway.rotation.feed import DEFAULT_HEADWAY, DEFAULT_TURNAROUND

    date, routes = service_date(options.get("date") or ""), options.get("routes") or ()
    names = route_names(routes)
    return adjusted(
        Instance({}, {}, {}, DEFAULT_HEADWAY, DEFAULT_TURNAROUND, date=date, routes=names), options
    )


def _is_feed(path: Path) -> bool:
    try:
        return path.is_dir() or path.suffix.lower() == ".zip"
    except OSError:
        return False


def _require_same_day(instance: Instance, options: Options) -> None:
    if not instance.is_published:
        given = {
            "--date": "date",
            "--route": "routes",
            "--flex": "flex",
            "--empty-runs": "empty_runs",
            "--pool": "pool",
        }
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
    if (open_day := options.get("open_day")) is not None:
        instance = replace(instance, open_day=open_day)
    return _adjusted_feed(instance, options) if instance.is_published else instance


def _adjusted_feed(instance: Instance, options: Options) -> Instance:
    """The turnaround decides which trains run through, those the pools, and the pools the empty runs."""
    from railway.rotation.empty_runs import with_empty_runs
    from railway.rotation.feed import with_pools

    if (minutes := options.get("flex")) is not None:
        instance = _with_flex(instance, _seconds("--flex", minutes, limits.MAX_FLEX))
    allowed, pool = options.get("empty_runs"), options.get("pool")
    if pool not in (None, *POOLS):
        raise InputError(f"--pool must be {listed(POOLS, 'or')}, not {str(pool)[:20]}.")
    if pool or options.get("turnaround") is not None:
        instance = with_pools(replace(instance, pool=pool or instance.pool))
        allowed = instance.empty_runs is not None if allowed is None else allowed
    if allowed is None:
        return instance
    return with_empty_runs(instance) if allowed else replace(instance, empty_runs=None, pool_empty_runs={})


def _with_flex(instance: Instance, flex: int) -> Instance:
    """Trips move by whole minutes. None moves to before midnight, where GTFS has no times."""
    if flex % MINUTE:
        raise InputError("--flex must be a whole number of minutes.")
    if flex == instance.flex:
        return instance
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
