"""Which services run on which dates."""

import datetime
import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from railway.errors import InputError
from railway.gtfs.archive import Archive
from railway.gtfs.records import Records
from railway.gtfs.table import Table, parse_date, quoted

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_ADDED = 1
_YEAR = 366


@dataclass
class Service:
    """Days are counted as `date.toordinal` counts them.

    `doubts` has the days that a flawed row could affect, and `rivals` the rows that claim this one id.
    """

    period: range = range(0)
    weekdays: frozenset[int] = frozenset()
    exceptions: dict[int, bool] = field(default_factory=dict)
    doubts: list[tuple[range, InputError]] = field(default_factory=list)
    rivals: list[tuple["Service", InputError]] = field(default_factory=list)

    def runs(self, day: int) -> bool:
        regular = day in self.period and (day - 1) % 7 in self.weekdays
        return self.exceptions.get(day, regular or any(rival.runs(day) for rival, _ in self.rivals))

    def doubt(self, day: int) -> InputError | None:
        """The flaw, if any, that leaves it open whether the service runs on this day."""
        if day not in self.exceptions and self.rivals:
            verdicts = {None if rival.doubt(day) else rival.runs(day) for rival, _ in self.rivals}
            if verdicts not in ({True}, {False}):
                return self.rivals[0][1]
        return next((error for days, error in self.doubts if day in days), None)

    def days_near(self, day: int) -> list[int]:
        """The last day before `day` on which it runs and the first after it, among a few others."""
        period = self.period if self.weekdays else range(0)
        cut = max(0, day - period.start)
        regular = (next(filter(self.runs, days), None) for days in (reversed(period[:cut]), period[cut:]))
        claimed = (other for rival, _ in self.rivals for other in rival.days_near(day) if self.runs(other))
        return [
            *filter(None, regular),
            *claimed,
            *(other for other, added in self.exceptions.items() if added),
        ]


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
        _read_periods(archive, services)
    if "calendar_dates" in archive:
        _read_exceptions(archive, services)
    return dict(services)


def _read_periods(archive: Archive, services: dict[str, Service]) -> None:
    table = Table(archive, "calendar", f"service_id start_date end_date {' '.join(WEEKDAYS)}")

    def read(_service: str, start: str, end: str, *flags: str) -> Service:
        try:
            first, last = table.date("start_date", start), table.date("end_date", end)
            if last < first:
                raise table.error(f"end_date {end} is before start_date {start}. Swap them.")
        except InputError as error:
            return Service(doubts=[(_widest_period(start, end), table.damage or table.flaws.defer(error))])
        service = Service(range(first.toordinal(), last.toordinal() + 1))
        for weekday, flag in enumerate(flags):
            try:
                if table.whole(WEEKDAYS[weekday], flag, range(2)):
                    service.weekdays |= {weekday}
            except InputError as error:
                days = service.period[(weekday - first.weekday()) % 7 :: 7]
                service.doubts.append((days, table.damage or table.flaws.defer(error)))
        return service

    rows = Records(table, "service_id", read)
    services.update(rows.sound())
    for service, error in rows.errors.items():
        services[service] = Service(rivals=[(version, error) for version in rows.versions[service]])


def _widest_period(start: str, end: str) -> range:
    """The days that a flawed row could mean. Dates in the wrong order may be a year out."""
    first, last = _could_be(start)[0], _could_be(end)[-1]
    return range(first, last + 1) if first <= last else range(last - _YEAR, first + _YEAR)


def _could_be(text: str) -> range:
    """The days that a date could mean: itself, or else any of the year that it shows, or else any."""
    first, last = datetime.date.min, datetime.date.max
    if date := parse_date(text):
        first = last = date
    elif year := re.search(r"(?<=\D)(19|20)\d\d$|^(19|20)\d\d(?!(19|20)\d\d$)", text):
        first, last = first.replace(year=int(year[0])), last.replace(year=int(year[0]))
    return range(first.toordinal(), last.toordinal() + 1)


def _read_exceptions(archive: Archive, services: dict[str, Service]) -> None:
    table = Table(archive, "calendar_dates", "service_id date exception_type")
    for name, date, kind in table:
        service = services[name]
        try:
            if table.damage:
                raise table.damage
            day = table.date("date", date).toordinal()
            added = table.whole("exception_type", kind, range(1, 3)) == _ADDED
            if service.exceptions.get(day) == added:
                table.repeated()
            elif service.exceptions.setdefault(day, added) != added:
                raise table.error(f"{date} is both added to and removed from {quoted(name)}. Keep one.")
        except InputError as error:
            service.doubts.append((_could_be(date), table.damage or table.flaws.defer(error)))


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
