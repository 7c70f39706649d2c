"""Which services run on which dates."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from railway.errors import InputError
from railway.gtfs.archive import Archive
from railway.gtfs.table import Table, parse_date, quoted

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_ADDED = 1


@dataclass
class Service:
    """Days are counted as `date.toordinal` counts them."""

    period: range = range(0)
    weekdays: frozenset[int] = frozenset()
    exceptions: dict[int, bool] = field(default_factory=dict)

    def runs(self, day: int) -> bool:
        return self.exceptions.get(day, day in self.period and (day - 1) % 7 in self.weekdays)

    def days_near(self, day: int) -> list[int]:
        """The last day before `day` on which it runs and the first after it, among a few others."""
        period = self.period if self.weekdays else range(0)
        cut = max(0, day - period.start)
        regular = (next(filter(self.runs, days), None) for days in (reversed(period[:cut]), period[cut:]))
        return [*filter(None, regular), *(other for other, added in self.exceptions.items() if added)]


def service_date(date: datetime.date | str, option: str = "--date") -> datetime.date:
    if isinstance(date, datetime.date):
        return datetime.date(date.year, date.month, date.day)
    if parsed := parse_date(str(date)):
        return parsed
    raise InputError(f"{option} is {quoted(str(date))}, which is no date. Write it as YYYY-MM-DD.")


def read_services(archive: Archive) -> dict[str, Service]:
    if "calendar" not in archive and "calendar_dates" not in archive:
        raise InputError(f"{archive.path}: calendar.txt and calendar_dates.txt are both missing. Add one.")
    services: dict[str, Service] = defaultdict(Service)
    if "calendar" in archive:
        table = Table(archive, "calendar", f"service_id start_date end_date {' '.join(WEEKDAYS)}")
        for service, start, end, *flags in table:
            first, last = table.date("start_date", start), table.date("end_date", end)
            if last < first:
                raise table.error(f"end_date {end} is before start_date {start}. Swap them.")
            weekdays = (n for n, flag in enumerate(flags) if table.whole(WEEKDAYS[n], flag, range(2)))
            period = range(first.toordinal(), last.toordinal() + 1)
            services[table.new_id("service_id", service, services)] = Service(period, frozenset(weekdays))
    if "calendar_dates" in archive:
        table = Table(archive, "calendar_dates", "service_id date exception_type")
        for service, date, kind in table:
            added = table.whole("exception_type", kind, range(1, 3)) == _ADDED
            exceptions = services[table.new_id("service_id", service, ())].exceptions
            if exceptions.setdefault(table.date("date", date).toordinal(), added) != added:
                raise table.error(f"{date} is both added to and removed from {quoted(service)}. Keep one.")
    return dict(services)


def covered(services: Iterable[Service]) -> tuple[datetime.date, datetime.date] | None:
    """The first and the last date on which any of them runs."""
    dates = _dates_near(services, datetime.date.min, datetime.date.max)
    return (min(dates), max(dates)) if dates else None


def dates_to_try(services: Collection[Service], date: datetime.date) -> str:
    """The range that the services cover, in words, and their days next to a date on which none runs."""
    if not (period := covered(services)):
        return "The calendars give no date on which one does."
    covers = f"The feed covers {period[0]} to {period[1]}"
    if not period[0] < date < period[1]:
        return f"{covers}: choose a --date in that range."
    near = _dates_near(services, date)
    before, after = max(d for d in near if d < date), min(d for d in near if d > date)
    return f"{covers}; the nearest dates with trips are {before} and {after}."


def _dates_near(services: Iterable[Service], *dates: datetime.date) -> list[datetime.date]:
    days = (day for service in services for date in dates for day in service.days_near(date.toordinal()))
    return [datetime.date.fromordinal(day) for day in days]
