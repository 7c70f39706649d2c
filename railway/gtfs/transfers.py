"""In-seat transfers: trips that the same vehicle works, with its passengers on board."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence

from railway.gtfs.archive import Archive
from railway.gtfs.day import Trip
from railway.gtfs.table import Table, quoted

IN_SEAT = 4


def read_in_seat(archive: Archive, trips: Sequence[Trip]) -> dict[str, str]:
    """Each trip's successor. `trips` come by departure. Where trains split or join, the closest count."""
    runs: dict[str, list[Trip]] = defaultdict(list)
    for trip in trips:
        runs[trip.listed.id].append(trip)
    rank = {trip.id: number for number, trip in enumerate(trips)}
    listed = _listed_pairs(archive, runs)
    candidates = []
    for first, second in listed:
        for run in runs[first]:
            index = bisect_left(runs[second], run.arrival, key=lambda trip: trip.departure)
            for onward in runs[second][index : index + 1]:
                if rank[run.id] < rank[onward.id]:
                    candidates.append((onward.departure - run.arrival, run.id, onward.id, first, second))
    successors: dict[str, str] = {}
    reached, used = set(), set()
    for _, run_id, onward_id, first, second in sorted(candidates):
        if run_id not in successors and onward_id not in reached:
            successors[run_id] = onward_id
            reached.add(onward_id)
            used.add((first, second))
    for first, second in sorted(set(listed) - used):
        treatment = "Not kept, as one unit cannot split, join or leave before it arrives"
        archive.flaws.note(treatment, "in-seat transfer", f"from {quoted(first)} to {quoted(second)}")
    return successors


def _listed_pairs(archive: Archive, trips: dict[str, list[Trip]]) -> set[tuple[str, str]]:
    pairs: set[tuple[str, str]] = set()
    if "transfers" not in archive:
        return pairs
    table = Table(archive, "transfers", "", "transfer_type from_trip_id to_trip_id")
    for row in table:
        for kind, first, second in table.readings if table.damage else [row]:
            if kind and first in trips and second in trips and table.whole("transfer_type", kind) == IN_SEAT:
                pairs.add((first, second))
    return pairs
