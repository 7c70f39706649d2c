"""Put a result and its sections into the page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from optimizer.outcome import Status
from reports.page.figure import Figure
from reports.result import Result
from reports.terminal import harmless


@dataclass(frozen=True)
class Table:
    """Numbers stand to the right, and None is an empty cell."""

    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
    caption: str = ""
    is_timetable: bool = False

    def __bool__(self) -> bool:
        return bool(self.rows)

    def is_numeric(self, column: int) -> bool:
        return not any(isinstance(row[column], str) for row in self.rows if column < len(row))


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]

    def __bool__(self) -> bool:
        return bool(self.items)


Block: TypeAlias = Figure | Table | Bullets | str
"""A plain string is a paragraph."""


@dataclass(frozen=True)
class Section:
    """Empty blocks are left out, and so is a section that has no other. The search's log goes last."""

    title: str
    blocks: Sequence[Block]
    is_log: bool = False


def render(
    result: Result,
    sections: Sequence[Section],
    title: str = "",
    parameters: Mapping[str, object] | None = None,
) -> bytes:
    """The whole page. By default the title is the problem's name, and the parameters are the document's."""
    from jinja2 import Environment, FileSystemLoader, StrictUndefined
    from plotly.offline import get_plotlyjs

    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_printable,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.tests.update(figure=_is(Figure), table=_is(Table), bullets=_is(Bullets))
    shown = sorted((each for each in sections if any(each.blocks)), key=lambda section: section.is_log)
    drawn = any(isinstance(block, Figure) for section in shown for block in section.blocks)
    page = environment.get_template("page.html").render(
        title=title or result.problem.capitalize(),
        result=result,
        advice=[*result._known(), *result._next_steps()] if result.status is Status.UNKNOWN else [],
        parameters=_parameters(parameters or result.document().get("parameters") or {}),
        sections=shown,
        plotly=get_plotlyjs() if drawn else "",
    )
    return page.encode()


def _is(kind: type) -> Callable[[object], bool]:
    return lambda block: isinstance(block, kind)


def _printable(value: object) -> object:
    """Markup, a subclass of `str`, is our own and passes as it is."""
    return harmless(value) if type(value) is str else "" if value is None else value


def _parameters(parameters: Mapping[str, object]) -> list[tuple[str, str]]:
    """Those that are set, in words."""
    worded = ((name.replace("_", " "), _in_words(value)) for name, value in parameters.items())
    return [(name, words) for name, words in worded if words]


def _in_words(value: object) -> str:
    if value is None or isinstance(value, bool):
        return "yes" if value else ""
    if isinstance(value, Mapping):
        return ", ".join(f"{key} = {_in_words(member)}" for key, member in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(_in_words, value))
    return str(value)
