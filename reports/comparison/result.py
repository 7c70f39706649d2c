"""The result of `compare`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from string import ascii_uppercase
from typing import TYPE_CHECKING, Any, ClassVar

from railway.words import counted, listed
from reports.comparison.facts import Abridged, Part, facts_of
from reports.result import Result
from reports.sheets import Cell, Sheet, csv_bytes, xlsx_bytes
from reports.terminal import MAX_LINES, MAX_WIDTH, paragraphs, table

if TYPE_CHECKING:
    from reports.page import Figure

_TITLES = {Part.QUESTION: "The question", Part.ANSWER: "The answer", Part.DETAIL: "In detail"}
_ALWAYS_SHOWN = ("status", "value", "bound")
_ROWS_IN_A_SUMMARY, _ROWS_ON_A_PAGE = 12, 500
_INPUTS = "A result does not hold its input file, so a change in that shows only in the answer."


@dataclass(frozen=True, kw_only=True)
class Comparison(Result):
    """`question`, `answer` and `details` hold what differs: a fact's name, and its value in each result."""

    formats: ClassVar[tuple[str, ...]] = (".json", ".html", ".csv", ".xlsx")

    names: tuple[str, ...]
    documents: tuple[Mapping[str, Any], ...] = field(repr=False)

    @cached_property
    def _facts(self) -> dict[Part, dict[str, list[object]]]:
        """None where a document lacks a fact."""
        facts: dict[Part, dict[str, list[object]]] = {part: {} for part in Part}
        for column, document in enumerate(self.documents):
            for part, name, value in facts_of(document):
                values = facts[part].setdefault(name, [None] * len(self.documents))
                is_repeated = values[column] not in (None, value)
                values[column] = Abridged("", (values[column], value)) if is_repeated else value
        return {part: _grouped(named) for part, named in facts.items()}

    def _differing(self, part: Part) -> dict[str, list[object]]:
        return {name: values for name, values in self._facts[part].items() if not _agree(values)}

    @property
    def question(self) -> dict[str, list[object]]:
        return self._differing(Part.QUESTION)

    @property
    def answer(self) -> dict[str, list[object]]:
        return self._differing(Part.ANSWER)

    @property
    def details(self) -> dict[str, list[object]]:
        return self._differing(Part.DETAIL)

    @property
    def _common(self) -> dict[str, object]:
        return {name: values[0] for name, values in self._facts[Part.QUESTION].items() if _agree(values)}

    def headline(self) -> str:
        results = f"the {len(self.names)} results"
        if not (self.question or self.answer or self.details):
            return f"{results} agree, in the question and in the answer."
        counts = counted(len(self.question), "point"), len(self.answer), counted(len(self.details), "detail")
        differ = "{} differ in {} of the question, {} of the answer and {}.".format(results, *counts)
        if values := self.answer.get("value"):
            differ += f" The values are {listed('none' if value is None else value for value in values)}."
        return differ if self.question else f"{differ} {_INPUTS}"

    def _sheets(self) -> list[Sheet]:
        verdict = {name: values for name, values in self._facts[Part.ANSWER].items() if name in _ALWAYS_SHOWN}
        parts = zip(Part, (self.question, verdict | self.answer, self.details), strict=True)
        return [
            Sheet(
                _TITLES[part],
                ["", *self.names],
                [[name, *map(_cell, values)] for name, values in facts.items()],
            )
            for part, facts in parts
            if facts
        ]

    def _is_long(self) -> bool:
        return len(self.answer) + len(self.details) > MAX_LINES

    def _body(self) -> str:
        return self._body_within(MAX_WIDTH)

    def _body_within(self, width: int, most: int | None = None) -> str:
        return paragraphs(
            *(table(s.headings, s.rows, title=f"{s.name}:", width=width, most=most) for s in self._sheets())
        )

    def _summary(self, width: int) -> str:
        return self._body_within(width, _ROWS_IN_A_SUMMARY)

    def _details(self) -> dict[str, Any]:
        differences = {"question": self.question, "answer": self.answer, "details": self.details}
        entries = {
            key: [{"name": name, "values": values} for name, values in facts.items()]
            for key, facts in differences.items()
        }
        return {"parameters": self._common, "results": list(self.names), **entries}

    def _render(self, suffix: str) -> bytes:
        sheets = self._sheets()
        if suffix == ".xlsx":
            return xlsx_bytes(sheets)
        if suffix == ".csv":
            rows = [[sheet.name, *row] for sheet in sheets for row in sheet.rows]
            return csv_bytes(Sheet("Differences", ["Part", "What", *self.names], rows))
        from reports.page import Block, Section, Table, render

        sections = []
        for sheet in sheets:
            blocks: list[Block] = [Table(sheet.headings, sheet.rows[:_ROWS_ON_A_PAGE])]
            if len(sheet.rows) > _ROWS_ON_A_PAGE:
                blocks.append(f"The .xlsx file has all {len(sheet.rows):,} rows.")
            sections.append(
                Section(
                    sheet.name, [*self._bars(), *blocks] if sheet.name == _TITLES[Part.ANSWER] else blocks
                )
            )
        return render(self, sections, f"{self.problem.capitalize()}: results compared")

    def _bars(self) -> "list[Figure]":
        """Only values of one kind belong on one axis."""
        from reports.page import Figure, colour, label

        answer = self._facts[Part.ANSWER]
        keys = [key for key in ("value", "bound", "window", "duration") if _are_numbers(answer.get(key, ()))]
        if not keys or self.question.keys() & {"minimize", "objective"}:
            return []
        traces = [
            {
                "type": "bar",
                "name": key,
                "x": list(map(label, self.names)),
                "y": answer[key],
                "texttemplate": "%{y}",
            }
            | {"marker": {"color": colour(index)}}
            for index, key in enumerate(keys)
        ]
        measure = self._common.get("objective") or self._common.get("minimize") or ""
        axes = {"xaxis": {"type": "category"}, "yaxis": {"title": {"text": label(str(measure).capitalize())}}}
        return [Figure(traces, {"showlegend": True, **axes}, 300)]


def _grouped(facts: dict[str, list[object]]) -> dict[str, list[object]]:
    """The facts of one key stand together, whichever document has them."""
    keys = list(dict.fromkeys(name.partition(":")[0] for name in facts))
    return {
        name: _told_apart(facts[name])
        for name in sorted(facts, key=lambda name: keys.index(name.partition(":")[0]))
    }


def _told_apart(values: list[object]) -> list[object]:
    """Abridged values that differ but look alike get a letter."""
    variants = [
        value for n, value in enumerate(values) if isinstance(value, Abridged) and value not in values[:n]
    ]
    look_alike = len({each.shown for each in variants}) < len(variants)

    def shown(value: Abridged) -> str:
        letter = f"variant {ascii_uppercase[variants.index(value)]}" if look_alike or not value.shown else ""
        return ", ".join(filter(None, [value.shown, letter]))

    return [shown(value) if isinstance(value, Abridged) else value for value in values]


def _agree(values: Sequence[object]) -> bool:
    return all(value == values[0] for value in values)


def _are_numbers(values: Sequence[object]) -> bool:
    return any(values) and all(value is None or type(value) in (int, float) for value in values)


def _cell(value: object) -> Cell:
    return (
        "yes"
        if value is True
        else "–"
        if value is None
        else value
        if isinstance(value, int | float)
        else str(value)
    )
