"""The page of each timetable result."""

from collections.abc import Iterator

from reports.page import Bullets, Section, explanation_sections, render
from reports.timetable.explanation import TimetableExplanation
from reports.timetable.page.diagram import diagrams
from reports.timetable.page.network import conflict_blocks, network_blocks, stations_table
from reports.timetable.page.platforms import platform_blocks
from reports.timetable.page.searches import sweep_sections, tradeoff_section, tried_section
from reports.timetable.page.service import service_blocks
from reports.timetable.results import MinimizeResult, SolveResult, TimetableResult
from reports.timetable.soft_results import MaxsatResult, TradeoffResult
from reports.timetable.sweep_result import SweepResult


def result_page(result: TimetableResult) -> bytes:
    # Not from the document, which would list every journey first.
    parameters = result.parameters.document() if isinstance(result, SolveResult) else None
    return render(result, list(_sections(result)), parameters=parameters)


def _sections(result: TimetableResult) -> Iterator[Section]:
    network, presentation = result.network, result.presentation
    if isinstance(result, TimetableExplanation) and result.conflict:
        yield from explanation_sections(result, conflict_blocks(network, presentation, result.conflict))
        yield Section("Stations", [stations_table(network)])
        return
    if isinstance(result, TimetableExplanation):
        yield from explanation_sections(result)
    if isinstance(result, SweepResult):
        yield from sweep_sections(result)
    if isinstance(result, TradeoffResult):
        yield tradeoff_section(result)
    if isinstance(result, SolveResult):
        yield from _plan_sections(result)
    yield Section("Network", [*network_blocks(network, presentation), stations_table(network)])


def _plan_sections(result: SolveResult) -> Iterator[Section]:
    network, timetable = result.network, result.timetable
    yield Section("Why there is no timetable", [Bullets(result.causes)])
    if isinstance(result, MinimizeResult):
        yield tried_section(result)
    if timetable:
        yield Section("Time-distance diagram", diagrams(network, timetable, result.presentation))
        if isinstance(result, MaxsatResult):
            yield Section("Given up", [Bullets([broken.text for broken in result.given_up])])
        yield Section("Platform occupation", platform_blocks(network, timetable, result.presentation))
        yield Section("Waits and journeys", service_blocks(network, timetable))
