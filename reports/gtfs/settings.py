"""What GTFS asks for and a plan does not know: an agency, dates, and where the stations are."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from railway.errors import InputError
from railway.files import PathLike, fold
from railway.gtfs.day import Agency, Position, Station
from railway.words import counted, listed, some_of

if TYPE_CHECKING:
    from railway.gtfs.template import FeedTemplate

_RAIL = 2
_PLACEHOLDER = Agency("Unnamed operator", "https://example.com", "Etc/UTC")
_DAYS_AHEAD = 364
_MOST_NAMED = 5


@dataclass(frozen=True)
class FeedSettings:
    """Empty parts of `agency` get placeholders. The plan runs on each day of `period`."""

    agency: Agency = field(default=Agency("", "", ""))
    period: tuple[datetime.date, datetime.date] | None = None
    positions: Mapping[str, Position] = field(default_factory=dict)
    like: "FeedTemplate | None" = None

    @classmethod
    def read(
        cls,
        *,
        like: PathLike | None = None,
        positions: Mapping[str, tuple[float, float]] | None = None,
        agency: str | None = None,
        agency_url: str | None = None,
        timezone: str | None = None,
        runs_on: datetime.date | str | None = None,
    ) -> "FeedSettings":
        """Check the choices, and take from the feed `like` what they leave open."""
        if not any((like, positions, agency, agency_url, timezone, runs_on)):
            return cls()
        # Most commands write no feed, and should not wait for its readers to load.
        import zoneinfo

        from railway.gtfs.calendar import service_date
        from railway.gtfs.template import read_template

        if agency_url and not re.fullmatch(r"https?://[^\s/]+\.[^\s/]+(/\S*)?", agency_url):
            raise InputError(f"--agency-url '{agency_url}' is no web address. Start it with https://.")
        # A system without a zone database knows no name, and cannot tell a wrong one.
        if timezone and (zones := zoneinfo.available_timezones()) and timezone not in zones:
            raise InputError(f"--timezone '{timezone}' is no time zone. Name one such as Europe/Brussels.")
        placed = {fold(name): _checked(name, Position(*at)) for name, at in (positions or {}).items()}
        date = service_date(runs_on, "--runs-on") if runs_on else None
        template = read_template(like) if like else None
        lent = template.agency if template else Agency("", "", "")
        operator = Agency(agency or lent.name, agency_url or lent.url, timezone or lent.timezone)
        return cls(
            operator, (date, date) if date else template.period if template else None, placed, template
        )

    @property
    def route_type(self) -> int:
        return self.like.route_type if self.like else _RAIL

    @property
    def operator(self) -> Agency:
        return Agency(
            self.agency.name or _PLACEHOLDER.name,
            self.agency.url or _PLACEHOLDER.url,
            self.agency.timezone or _PLACEHOLDER.timezone,
        )

    @property
    def dates(self) -> tuple[datetime.date, datetime.date]:
        today = datetime.date.today()
        return self.period or (today, today + datetime.timedelta(_DAYS_AHEAD))

    def position(self, station: Station) -> Position | None:
        given = self.positions.get(fold(station.name)) or station.position
        return given or (self.like.position(station.name) if self.like else None)

    def gaps(self, stations: Sequence[Station]) -> list[str]:
        """What a feed of these stations lacks, and which option would give it."""
        gaps = []
        if lost := [station.name for station in stations if not self.position(station)]:
            names = some_of(lost, _MOST_NAMED)
            cause = "the --like feed has no single station of that name" if self.like else "no --like FEED"
            gaps.append(
                f"GTFS: coordinates are missing for {counted(len(lost), 'station')} ({names}), "
                f"written as 0, 0, which validators reject: {cause}, and no --position NAME=LAT,LON."
            )
        if unused := sorted(set(self.positions) - {fold(station.name) for station in stations}):
            gaps.append(f"GTFS: --position names no station of the plan: {listed(unused)}.")
        made_up = {
            f"the agency '{_PLACEHOLDER.name}' (--agency)": not self.agency.name,
            f"its address {_PLACEHOLDER.url} (--agency-url)": not self.agency.url,
            f"the time zone {_PLACEHOLDER.timezone} (--timezone)": not self.agency.timezone,
            "dates from today on (--runs-on)": not self.period,
        }
        if placeholders := [words for words, missing in made_up.items() if missing]:
            gaps.append(f"GTFS: placeholders stand for what was not given: {listed(placeholders)}.")
        return gaps


def _checked(name: str, position: Position) -> Position:
    if not (abs(position.latitude) <= 90 and abs(position.longitude) <= 180):
        raise InputError(f"--position of '{name}': give a latitude within ±90, then a longitude within ±180.")
    return position
