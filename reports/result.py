"""What every command returns: a status, a JSON document, text for a person, and files."""

import html
import json
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any, ClassVar, Protocol, Self

from optimizer.outcome import Status
from railway.certified import Certified
from railway.document import FORMAT
from railway.errors import InputError
from railway.files import PathLike
from railway.words import listed
from reports.files import write_atomically
from reports.terminal import (
    MAX_LINES,
    MAX_WIDTH,
    MIN_WIDTH,
    bullets,
    fits,
    harmless,
    paragraphs,
    shortened,
    wrapped,
)

_PRINTED = (".svg", ".pdf")
_MOST_NOTE_LINES = 12
_MOST_VERDICT_LINES = 8


class Run(Protocol):
    """How a search went, as the engine's budget knows it."""

    @property
    def elapsed(self) -> float: ...
    @property
    def interrupted(self) -> bool: ...
    @property
    def notes(self) -> tuple[str, ...]: ...


@dataclass(frozen=True, kw_only=True)
class Result(ABC):
    """`notes` holds warnings and hints. `interrupted` says that Ctrl-C ended the search early.

    `certification` says how much of the verdict a certificate proves, if there is one.
    """

    formats: ClassVar[tuple[str, ...]] = (".json",)

    problem: str
    status: Status
    seconds: float = 0.0
    interrupted: bool = False
    notes: tuple[str, ...] = ()
    certification: Certified | None = None

    @property
    def certified(self) -> bool:
        return bool(self.certification and self.certification.is_whole)

    @property
    def certified_bound(self) -> float | None:
        return self.certification.bound if self.certification else None

    @abstractmethod
    def headline(self) -> str:
        """One sentence: what was found and what is proven."""

    @abstractmethod
    def _body(self) -> str:
        """Every table and chart, for a person."""

    def _body_within(self, width: int) -> str:
        """The body, for a result whose charts or tables can adapt to the terminal."""
        return self._body()

    def _is_long(self) -> bool:
        """True if the body plainly cannot fit in a summary's room, which spares writing it to find out."""
        return False

    def _summary(self, width: int) -> str:
        """What a planner asks first, for when the body is too long: about 45 lines of `width` columns.

        Sentences are wrapped later, and what is still too long is cut. By default that is done to the body.
        """
        return self._body()

    def _known(self) -> Sequence[str]:
        """What an `unknown` result has established all the same, such as a bound."""
        return ()

    def _next_steps(self) -> Sequence[str]:
        """What to try after an `unknown` result, the likeliest first."""
        return ("Allow more time with --time-limit, and more cores with --jobs.",)

    @abstractmethod
    def _details(self) -> dict[str, Any]:
        """The problem's own JSON keys, `parameters` among them. A long list may be given as an iterator."""

    def _render(self, suffix: str) -> bytes | None:
        """The file in one of `formats` other than JSON; None if it needs a plan and there is none."""
        return None

    def _after(self, run: Run) -> Self:
        """This result, with the time and the mishaps of the run that led to it."""
        return replace(self, seconds=run.elapsed, interrupted=run.interrupted, notes=self.notes + run.notes)

    def document(self) -> dict[str, Any]:
        """The result document. It holds no run time, so that a run that repeats gives the same one."""
        return {
            key: list(value) if isinstance(value, Iterator) else value
            for key, value in self._members().items()
        }

    def _members(self) -> dict[str, Any]:
        document = {"format": FORMAT, "problem": self.problem, "status": self.status.value, **self._details()}
        if self.status is Status.UNKNOWN:
            document |= {"known": list(self._known()), "next_steps": list(self._next_steps())}
        if self.certification:
            document |= {"certified_bound": self.certified_bound, "certified": self.certified}
        if self.interrupted:
            document["interrupted"] = True
        if self.notes:
            document["notes"] = list(self.notes)
        return document

    def json(self) -> str:
        """The document as text, a line for each top-level key and for each entry of a list of objects."""
        return "".join(self._json_pieces())

    def _json_pieces(self) -> Iterator[str]:
        """So that a long document is never in memory as a whole."""
        for rank, (key, value) in enumerate(self._members().items()):
            yield (",\n " if rank else "{") + f'"{key}": '
            yield from _json_of(value)
        yield "}"

    def text(self) -> str:
        """The whole result. The verdict comes last, where a long output leaves the eye."""
        return self._whole(MAX_WIDTH)

    def brief(self, width: int = MAX_WIDTH) -> str:
        """At most 60 lines of `width` columns: the whole result if that fits, and otherwise its summary."""
        width = max(MIN_WIDTH, width)
        if not self._is_long() and fits(whole := wrapped(self._whole(width), width), width):
            return whole
        summary = harmless(paragraphs(self._summary(width), self._advice()))
        return paragraphs(shortened(summary, width, self._room(width)), self._summary_ending(width))

    def _room(self, width: int) -> int:
        """The lines that are left for the summary."""
        return MAX_LINES - self._summary_ending(width).count("\n") - 2

    def _summary_ending(self, width: int) -> str:
        page = "-o FILE.html writes the page" if ".html" in self.formats else "--json gives it to a program"
        ending = [
            shortened(harmless("\n".join(self.notes)), width, _MOST_NOTE_LINES),
            wrapped(f"This is a summary. --full prints everything, and {page}.", width),
            shortened(harmless(self._verdict()), width, _MOST_VERDICT_LINES),
        ]
        return "\n".join(filter(None, ending))

    def _for_terminal(self, width: int, full: bool) -> str:
        return wrapped(self._whole(width), width) if full else self.brief(width)

    def _whole(self, width: int) -> str:
        ending = "\n".join([*self.notes, self._verdict()])
        return harmless(paragraphs(self._body_within(width), self._advice(), ending))

    def _verdict(self) -> str:
        proven = f" {self.certification.text()}" if self.certification else ""
        return f"{self.status.upper()}: {self.headline()}{proven}{' Interrupted.' * self.interrupted}"

    def _advice(self) -> str:
        if self.status is not Status.UNKNOWN:
            return ""
        return paragraphs(
            bullets("What is known:", self._known()), bullets("What to try:", self._next_steps())
        )

    def _repr_html_(self) -> str:
        """For a notebook: the page, in a frame that keeps its styles and scripts to itself."""
        page = self._render(".html") if ".html" in self.formats else None
        if page is None:
            return f"<pre>{html.escape(self.brief())}</pre>"
        style = "width: 100%; height: 720px; border: 0; resize: vertical"
        return (
            f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page.decode())}"></iframe>'
        )

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        """For IPython in a terminal, where the fields of a whole plan would fill many screens."""
        printer.text(self.brief())

    def write(self, path: PathLike) -> bool:
        """Save in the format that the suffix names. False if the plan or figure for it is missing."""
        suffix = self._suffix(path)
        if suffix == ".json":
            write_atomically(path, (piece.encode() for piece in chain(self._json_pieces(), "\n")))
            return True
        content = self._render(".html" if suffix in _PRINTED else suffix)
        if content and suffix in _PRINTED:
            from reports.printing import printed

            content = printed(content, suffix)
        if content is not None:
            write_atomically(path, [content])
        return content is not None

    @classmethod
    def _suffixes(cls) -> tuple[str, ...]:
        """Any page can be printed."""
        return (*cls.formats, *(_PRINTED if ".html" in cls.formats else ()))

    @classmethod
    def _suffix(cls, path: PathLike) -> str:
        suffix = Path(path).suffix.lower()
        if suffix not in cls._suffixes():
            raise InputError(f"{path}: the suffix picks the format; use {listed(cls._suffixes(), 'or')}.")
        if suffix in _PRINTED:
            from reports.printing import require_printer

            require_printer(path)
        return suffix


def _json_of(value: object) -> Iterator[str]:
    if not (
        isinstance(value, Iterator) or (isinstance(value, list) and value and isinstance(value[0], dict))
    ):
        yield json.dumps(value)
        return
    yield "["
    for rank, entry in enumerate(value):
        yield (",\n  " if rank else "\n  ") + json.dumps(entry)
    yield "]"
