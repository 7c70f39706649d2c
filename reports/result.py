"""What every command returns: a status, a JSON document, text for a person, and files."""

import json
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar, Protocol, Self

from optimizer.outcome import Status
from railway.document import FORMAT
from railway.errors import InputError
from railway.files import PathLike
from railway.words import listed
from reports.files import write_atomically
from reports.terminal import harmless, paragraphs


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
    """`notes` holds warnings and hints. `interrupted` says that Ctrl-C ended the search early."""

    formats: ClassVar[tuple[str, ...]] = (".json",)

    problem: str
    status: Status
    seconds: float = 0.0
    interrupted: bool = False
    notes: tuple[str, ...] = ()

    @abstractmethod
    def headline(self) -> str:
        """One sentence: what was found and what is proven."""

    @abstractmethod
    def _body(self) -> str:
        """The tables for a person."""

    @abstractmethod
    def _details(self) -> dict[str, Any]:
        """The problem's own JSON keys, `parameters` among them."""

    def _render(self, suffix: str) -> bytes | None:
        """The file in one of `formats` other than JSON; None if it needs a plan and there is none."""
        return None

    def _after(self, run: Run) -> Self:
        """This result, with the time and the mishaps of the run that led to it."""
        return replace(self, seconds=run.elapsed, interrupted=run.interrupted, notes=self.notes + run.notes)

    def document(self) -> dict[str, Any]:
        """The result document. It holds no run time, so that a run that repeats gives the same one."""
        document = {"format": FORMAT, "problem": self.problem, "status": self.status.value, **self._details()}
        if self.interrupted:
            document["interrupted"] = True
        if self.notes:
            document["notes"] = list(self.notes)
        return document

    def json(self) -> str:
        """The document as text, a line for each top-level key and for each entry of a list of objects."""
        return "{" + ",\n ".join(_member(key, value) for key, value in self.document().items()) + "}"

    def text(self) -> str:
        """The result for a terminal. The verdict comes last, where a long output leaves the eye."""
        stopped = " Interrupted." if self.interrupted else ""
        verdict = f"{self.status.upper()}: {self.headline()}{stopped}"
        return harmless(paragraphs(self._body(), "\n".join([verdict, *self.notes])))

    def write(self, path: PathLike) -> bool:
        """Save in the format that the suffix names. False if that format needs a plan and there is none."""
        suffix = self._suffix(path)
        content = (self.json() + "\n").encode() if suffix == ".json" else self._render(suffix)
        if content is not None:
            write_atomically(path, [content])
        return content is not None

    @classmethod
    def _suffix(cls, path: PathLike) -> str:
        suffix = Path(path).suffix.lower()
        if suffix not in cls.formats:
            raise InputError(f"{path}: the suffix picks the format; use {listed(cls.formats, 'or')}.")
        return suffix


def _member(key: str, value: object) -> str:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return f'"{key}": [\n  ' + ",\n  ".join(map(json.dumps, value)) + "]"
    return f'"{key}": {json.dumps(value)}'
