"""Whether 3/4/2025 is in April or in March. Dates are day first, unless that looks like a misreading."""

from collections.abc import Sequence
from datetime import date
from statistics import median_low

from railway.yard.cell import Cell

_LEAST_GAIN_IN_DAYS = 14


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


def _doubt(days: Sequence[date], exchanged: Sequence[bool]) -> tuple[int, date] | None:
    """If exchanging in these dates shortens the period: which of them strays most, and its other reading."""
    if any(day.day > 12 for day, chosen in zip(days, exchanged, strict=True) if chosen):
        return None
    others = [
        date(day.year, day.day, day.month) if chosen else day
        for day, chosen in zip(days, exchanged, strict=True)
    ]
    if (max(days) - min(days)).days - (max(others) - min(others)).days < _LEAST_GAIN_IN_DAYS:
        return None
    middle = median_low(days)
    stray = max((n for n, day in enumerate(days) if day != others[n]), key=lambda n: abs(days[n] - middle))
    return stray, others[stray]


def _in_words(day: date) -> str:
    return f"{day.day} {day:%B %Y}"
