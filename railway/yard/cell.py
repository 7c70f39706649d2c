"""One cell, read as a name, a number, a day, a time or closures, however it was typed."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from railway.errors import InputError
from railway.files import fold
from railway.yard.clock import DAY, HOUR, YEARS
from railway.yard.instance import Closure
from railway.yard.limits import MAX_CLOSURES

_LONGEST_NAME = 200
_EXCEL_EPOCH = date(1899, 12, 30)
_NUMBER = re.compile(r"\d{1,9}(?:[.,]\d{1,20})?(?:[eE][+-]?\d\d?)?")
_MONTHS = (
    "jan",
    "feb|fev",
    "mar",
    "apr|avr",
    "ma[yi]",
    "jun|juin",
    "jul|juil",
    "aug|aou",
    "sep",
    "oct",
    "nov",
    "dec",
)
_AT_MIDNIGHT = r"(?:[ T]0?0:00(?::00(?:\.0+)?)?)?"
_DAY_FIRST = re.compile(rf"(?P<day>\d\d?)[/.-](?P<month>\d\d?)[/.-](?P<year>\d{{4}}|\d\d){_AT_MIDNIGHT}")
_YEAR_FIRST = re.compile(rf"(?P<year>\d{{4}})[/.-](?P<month>\d\d?)[/.-](?P<day>\d\d?){_AT_MIDNIGHT}")
_TIME = re.compile(r"(\d\d?) ?(?::([0-5]\d)(?::00(?:\.0+)?)?|h ?([0-5]\d)?) ?([ap]m)?", re.IGNORECASE)
_CLOSURE = re.compile(r"\(([1-7])[,;]([^()–—-]+)[–—-]([^()]+)\)[;,]?")


def text_of(value: object) -> str:
    """A value as it shows, with plain single blanks."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    text = str(value)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.replace("\u200b", "").replace("\ufeff", ""))
    return " ".join(text.split())


def column_letters(column: int) -> str:
    """`A` for 0."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


@dataclass(frozen=True)
class Cell:
    sheet: str
    row: int
    column: int
    heading: str
    value: object

    @property
    def text(self) -> str:
        return text_of(self.value)

    @property
    def place(self) -> str:
        return f"{self.sheet}, row {self.row}, cell {column_letters(self.column)}{self.row} ({self.heading})"

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.place}: {problem}")

    def expected(self, what: str) -> InputError:
        found = f"found '{self.text[:60]}'" if self.text else "the cell is empty"
        return self.error(f"{found}. Write {what}.")

    def name(self) -> str:
        text = self.text
        if not 0 < len(text) <= _LONGEST_NAME:
            raise self.expected(f"a name of 1 to {_LONGEST_NAME} characters")
        # Exports write the train 412202 as 412202.0.
        return re.sub(r"^(\d+)[.,]00?$", r"\1", text)

    def whole(self, least: int, most: int) -> int:
        number = self._number()
        if number is None or not number.is_integer() or not least <= number <= most:
            raise self.expected(f"a whole number from {least} to {most:,}")
        return int(number)

    def day(self) -> date:
        try:
            day = self._day()
        except (ValueError, OverflowError):
            day = None
        if day is None or day.year not in YEARS:
            raise self.expected("a date with the day first, like 31/08/2022")
        return day

    def time(self) -> int:
        """Minutes since midnight."""
        value = self.value.time() if isinstance(self.value, datetime) else self.value
        if isinstance(value, time):
            value = datetime.combine(date.min, value) - datetime.min
        elif isinstance(value, float) and 0 <= value < 1:
            # A time cell that lost its format holds a part of a day.
            value = timedelta(days=value)
        if isinstance(value, timedelta):
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            if not seconds and 0 <= minutes <= DAY:
                return minutes
        elif (typed := _typed_time(self.text)) is not None:
            return typed
        raise self.expected("a time in whole minutes, like 20:48")

    def closures(self) -> tuple[Closure, ...]:
        text = self.text.replace(" ", "")
        if not text or self._number() == 0:
            return ()
        if text.count("(") > MAX_CLOSURES:
            raise self.error(f"more than the limit of {MAX_CLOSURES} closures. Join those that touch.")
        found = [
            (int(day), _typed_time(start), _typed_time(end)) for day, start, end in _CLOSURE.findall(text)
        ]
        closures = [
            Closure((day - 1) * DAY + start, (end - start) % DAY or DAY)
            for day, start, end in found
            if start is not None and end is not None and start < DAY
        ]
        if len(closures) < len(found) or _CLOSURE.sub("", text):
            raise self.expected("0, or closures like (6,13:00-21:00);(7,13:00-21:00) with Monday as day 1")
        return tuple(dict.fromkeys(closures))

    def _number(self) -> float | None:
        text = self.text
        # 1,000 is one to some and a thousand to others.
        if not _NUMBER.fullmatch(text) or re.fullmatch(r"[1-9]\d*[.,]000", text):
            return None
        return float(text.replace(",", "."))

    def _day(self) -> date | None:
        if isinstance(self.value, date):
            return date(self.value.year, self.value.month, self.value.day)
        text = _with_month_number(self.text)
        if typed := _DAY_FIRST.fullmatch(text) or _YEAR_FIRST.fullmatch(text):
            century = 2000 if len(typed["year"]) == 2 else 0
            return date(century + int(typed["year"]), int(typed["month"]), int(typed["day"]))
        serial = self._number()
        return _EXCEL_EPOCH + timedelta(days=serial) if serial and serial.is_integer() else None


def _with_month_number(text: str) -> str:
    """`3 Mar 2025` and `3 mars 2025` as `3/3/2025`."""
    if not text[2:4].strip(" -").isalpha():
        return text
    for number, month in enumerate(_MONTHS, 1):
        text = re.sub(rf"[ -](?:{month})[a-z]*\.?[ -]", f"/{number}/", fold(text))
    return text


def _typed_time(text: str) -> int | None:
    typed = _TIME.fullmatch(text)
    if not typed:
        return None
    hour, minute = int(typed[1]), int(typed[2] or typed[3] or 0)
    if typed[4]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if typed[4].lower() == "pm" else 0)
    return hour * HOUR + minute if hour * HOUR + minute <= DAY else None
