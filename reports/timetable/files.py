"""A timetable result as a file."""

from reports.sheets import csv_bytes, xlsx_bytes
from reports.timetable.feed import timetable_feed
from reports.timetable.page import result_page
from reports.timetable.results import SolveResult, TimetableResult
from reports.timetable.sheets import calls_sheet, line_sheets
from reports.timetable.sweep_result import SweepResult


def render(result: TimetableResult, suffix: str) -> bytes | None:
    """The content for one of the result's formats; None if that format needs a plan and there is none."""
    if suffix == ".html":
        return result_page(result)
    if suffix == ".txt":
        return f"{result.text()}\n".encode()
    if isinstance(result, SweepResult):
        grid, frontier = result.sheet("Grid", result.points), result.sheet("Frontier", result.frontier)
        return csv_bytes(grid) if suffix == ".csv" else xlsx_bytes([grid, frontier])
    if not isinstance(result, SolveResult) or result.timetable is None:
        return None
    plan = result.network, result.timetable, result.presentation
    if suffix == ".zip":
        return timetable_feed(*plan)
    if suffix == ".csv":
        return csv_bytes(calls_sheet(*plan))
    return xlsx_bytes([*line_sheets(*plan), calls_sheet(*plan)])
