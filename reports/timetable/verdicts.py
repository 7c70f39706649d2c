"""The verdicts that a search or a sweep collects on its way."""

from dataclasses import dataclass
from typing import Any

from optimizer.outcome import Status
from railway.timetable.parameters import Parameters
from railway.timetable.plan import Timetable


@dataclass(frozen=True)
class Step:
    """How a search settled the values `first` … `last`: minutes, or trains in all. `text` words them."""

    first: int
    last: int
    text: str
    feasible: bool
    how: str
    seconds: float

    def document(self) -> dict[str, object]:
        verdict = Status.FEASIBLE if self.feasible else Status.INFEASIBLE
        return {
            "first": self.first,
            "last": self.last,
            "text": self.text,
            "status": verdict.value,
            "how": self.how,
        }


@dataclass(frozen=True)
class GridPoint:
    """One set of parameters and its verdict. `status` is None if they leave no window to serve."""

    parameters: Parameters
    status: Status | None
    how: str
    timetable: Timetable | None = None

    @property
    def verdict(self) -> str:
        return self.status.value if self.status else "no window"

    @property
    def costs(self) -> tuple[int, int, int]:
        """Fleet, window and duration."""
        return self.parameters.trains, self.parameters.window, self.parameters.duration

    def document(self) -> dict[str, Any]:
        return {"parameters": self.parameters.document(), "status": self.verdict, "how": self.how}
