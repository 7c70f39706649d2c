"""Read an instance, within the time limit of a search if there is one."""

from typing import Unpack

from optimizer import Budget
from optimizer.processes.context import OutOfPatience
from railway.files import PathLike
from railway.rotation.instance import Instance
from railway.rotation.options import Options, load, without_trips

_GRACE_SECONDS = 0.5


def read(path: PathLike, **options: Unpack[Options]) -> Instance:
    """A TOML file, or the `date` of a GTFS feed (a .zip or a folder)."""
    return load(path, options)


def read_in_time(source: Instance | PathLike, options: Options, budget: Budget) -> Instance:
    """If time runs out while a large feed is read, the instance has its parameters and no missions."""

    def checkpoint() -> None:
        if budget.started + budget.elapsed > budget.deadline + _GRACE_SECONDS:
            raise OutOfPatience

    try:
        return load(source, options, checkpoint)
    except OutOfPatience:
        budget.note("Time ran out while the feed was read.")
        return without_trips(options)
