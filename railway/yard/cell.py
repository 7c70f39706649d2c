"""One cell, read as a name, a number, a day, a time or a list, however it was typed."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from railway.errors import InputError
from railway.files import fold
from railway.yard.clock import DAY, HOUR, YEARS
from railway.yard.instance import Closure, Cycle
from railway.yard.limits import MAX_CLOSURES, MAX_CYCLES
from railway.yard.xlsx import NoValue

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
_LIST_MARKS = re.compile(r"[;,|]")
_DASH = re.compile(r"[–—-]")
# As a CSV file shows them, in English, French and German.
_ERROR_VALUE = re.compile(
    r"#(?:N/[AD]|NV|DIV/0!|(?:NAME|NOM)\?|(?:REF|VALUE|NUM|NULL?|SPILL|CALC|ERROR|VALEUR|NOMBRE|WERT|BEZUG|ZAHL)"
    r" ?!|#{2,})|Err ?:\d{3}"
)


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

    def with_true_value(self) -> "Cell":
        """This cell, unless it holds an error value or a formula that was never calculated."""
        if isinstance(self.value, NoValue):
            raise self.error(self.value.problem)
        if isinstance(self.value, str) and _ERROR_VALUE.fullmatch(self.text):
            raise self.error(NoValue.error(self.text).problem)
        return self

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

    @property
    def has_open_order(self) -> bool:
        """Whether it is typed like 3/4/2025, which does not say which number is the month."""
        return bool(_DAY_FIRST.fullmatch(self.text))

    def day(self, month_first: bool = False) -> date:
        try:
            day = self._day(month_first and self.has_open_order)
        except (ValueError, OverflowError):
            day = None
        if day is not None and day.year in YEARS:
            return day
        if month_first:
            raise self.expected("a date with the month first, like 08/31/2022, as --dates says")
        other = ", or give --dates month-first" if self.has_open_order else ""
        raise self.expected(f"a date with the day first, like 31/08/2022{other}")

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

    def items(self) -> list[str]:
        return [item.strip() for item in _LIST_MARKS.split(self.text) if item.strip()]

    def weekdays(self) -> tuple[int, ...]:
        """From `1;2;3` or `1-3`, with Monday as 0."""
        runs = [re.fullmatch(r"([1-7])(?:\.0| ?[–—-] ?([1-7]))?", item) for item in self.items()]
        days = [range(int(run[1]) - 1, int(run[2] or run[1])) if run else range(0) for run in runs]
        if not days or not all(days):
            raise self.expected("weekdays like 1;2;3;4;5, from Monday as 1 to Sunday as 7")
        return tuple(sorted({day for run in days for day in run}))

    def cycles(self) -> tuple[Cycle, ...]:
        cycles = []
        for item in self.items() or [""]:
            start, *ends = (_typed_time(part.strip()) for part in _DASH.split(item.strip("() ")))
            if len(ends) != 1 or start is None or ends[0] is None or start >= DAY:
                raise self.expected("hours like 05:00-13:00;21:00-05:00")
            cycles.append(Cycle(start, (ends[0] - start) % DAY or DAY))
        if len(cycles) > MAX_CYCLES:
            raise self.error(f"more than the limit of {MAX_CYCLES} cycles. Keep those that are worked.")
        return tuple(dict.fromkeys(cycles))

    def _number(self) -> float | None:
        text = self.text
        # 1,000 is one to some and a thousand to others.
        if not _NUMBER.fullmatch(text) or re.fullmatch(r"[1-9]\d*[.,]000", text):
            return None
        return float(text.replace(",", "."))

    def _day(self, exchanged: bool) -> date | None:
        if isinstance(self.value, date):
            return date(self.value.year, self.value.month, self.value.day)
        text = _with_month_number(self.text)
        if typed := _DAY_FIRST.fullmatch(text) or _YEAR_FIRST.fullmatch(text):
            century = 2000 if len(typed["year"]) == 2 else 0
            month, day = typed.group("day", "month") if exchanged else typed.group("month", "day")
            return date(century + int(typed["year"]), int(month), int(day))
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
