"""The HTML page that all problems share: one file that works offline.

A result renders itself as sections of figures, tables, lists and paragraphs:

    axis = TimeAxis.clock(unit=60)
    chart = gantt([Bar("Unit 1", 360, 415, kind="in service", text="501")], axis)
    sections = [Section("Units", [chart, Table(["Unit", "Trips"], [["Unit 1", 1]])])]
    content = render(result, sections)

The frame puts the result's status, headline, notes and parameters on top. Hand in all text as it
is: the frame and these figures escape it. Only a `Figure` made by hand needs `label` around its text.
"""

from reports.page.axis import TimeAxis
from reports.page.corridors import corridors
from reports.page.explanation import explanation_sections
from reports.page.figure import ALERT, INK, MUTED, Figure, colour, label
from reports.page.frame import Block, Bullets, Section, Table, render
from reports.page.frontier import Choice, counting_axis, frontier
from reports.page.gantt import Bar, gantt
from reports.page.occupation import occupation, steps
from reports.page.time_distance import Line, time_distance

__all__ = [
    "ALERT",
    "INK",
    "MUTED",
    "Bar",
    "Block",
    "Bullets",
    "Choice",
    "Figure",
    "Line",
    "Section",
    "Table",
    "TimeAxis",
    "colour",
    "corridors",
    "counting_axis",
    "explanation_sections",
    "frontier",
    "gantt",
    "label",
    "occupation",
    "render",
    "steps",
    "time_distance",
]
