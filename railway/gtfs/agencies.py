"""The operators of a feed."""

from railway.errors import InputError
from railway.gtfs.archive import Archive
from railway.gtfs.day import Agency
from railway.gtfs.table import Table


def read_agencies(archive: Archive) -> dict[str, Agency]:
    """By id. They only give names, so no flaw here refuses the feed."""
    agencies: dict[str, Agency] = {}
    if "agency" in archive:
        table = Table(archive, "agency", "agency_name", "agency_url agency_timezone agency_id")
        try:
            for name, url, timezone, key in table:
                if key in agencies and agencies[key] == Agency(name, url, timezone):
                    table.repeated()
                agencies.setdefault(key, Agency(name, url, timezone))
        except InputError as error:
            archive.flaws.defer(error)
    return agencies
