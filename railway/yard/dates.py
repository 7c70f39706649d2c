"""Whether 3/4/2025 is in April or in March. Dates are day first, unless that looks like a misreading."""

from collections.abc import Sequence
from datetime import date
from statistics import median_low

from railway.errors import InputError
from railway.files import fold
from railway.yard.cell import Cell

_LEAST_GAIN_IN_DAYS = 14
_FRENCH = ("jarr", "jdep", "jour")


def require_day_first(cells: Sequence[Cell]) -> None:
    """Refuse dates that would lie weeks closer together with their days and months exchanged."""
    days = [cell.day() for cell in cells]
    typed = [cell.has_open_order for cell in cells]
    if not any(typed):
        return
    if doubt := _doubt(days, typed):
        cell, day = cells[doubt[0]], days[doubt[0]]
        raise cell.error(
            f"'{cell.text}' could be {_in_words(day)} or, month first, {_in_words(doubt[1])}, which is "
            "nearer to the other trains. Choose with --dates day-first or --dates month-first."
        )
    # A spreadsheet set to month first converts the dates that it can, wrongly, and leaves the rest as text.
    if doubt := _doubt(days, [isinstance(cell.value, date) for cell in cells]):
        raise cells[doubt[0]].error(
            f"this date cell holds {_in_words(days[doubt[0]])}, but {_in_words(doubt[1])} is nearer to the "
            "dates typed as text. Correct the date cells, or keep them with --dates day-first."
        )


def weekday_in_doubt(cells: Sequence[Cell]) -> InputError | None:
    """Under English headings, dates that fit as well month first. It matters where the weekday does."""
    if any(fold(cell.heading) in _FRENCH for cell in cells):
        return None
    days = [cell.day() for cell in cells]
    others = _exchanged(days, [cell.has_open_order for cell in cells])
    if others is None or _span(others) - _span(days) >= _LEAST_GAIN_IN_DAYS:
        return None
    for cell, day, other in zip(cells, days, others, strict=True):
        if day.weekday() != other.weekday():
            return cell.error(
                f"'{cell.text}' could be {day:%A} {_in_words(day)} or, month first, {other:%A} "
                f"{_in_words(other)}, and the weekday matters. Choose with --dates day-first or "
                "--dates month-first."
            )
    return None


def _exchanged(days: Sequence[date], chosen: Sequence[bool]) -> list[date] | None:
    """With day and month the other way round in the chosen ones, if all of those allow it."""
    pairs = list(zip(days, chosen, strict=True))
    if any(day.day > 12 for day, is_chosen in pairs if is_chosen):
        return None
    return [date(day.year, day.day, day.month) if is_chosen else day for day, is_chosen in pairs]


def _span(days: Sequence[date]) -> int:
    return (max(days) - min(days)).days


def _doubt(days: Sequence[date], exchanged: Sequence[bool]) -> tuple[int, date] | None:
    """If exchanging in these dates shortens the period: which of them strays most, and its other reading."""
    others = _exchanged(days, exchanged)
    if others is None or _span(days) - _span(others) < _LEAST_GAIN_IN_DAYS:
        return None
    middle = median_low(days)
    stray = max((n for n, day in enumerate(days) if day != others[n]), key=lambda n: abs(days[n] - middle))
    return stray, others[stray]


def _in_words(day: date) -> str:
    return f"{day.day} {day:%B %Y}"
