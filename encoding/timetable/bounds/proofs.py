"""What the bounds' refutations rest on."""

from collections.abc import Sequence
from typing import NamedTuple

from encoding.timetable.windows import all_starts, fixed_starts
from optimizer import Proof
from railway.timetable.parameters import Parameters

UNHINDERED = frozenset({"service", "sliding-window", "running-time", "dwell", "must-stop", "turn-back"})
"""The rules of trains that are never in each other's way. If they alone clash, the trains are too few."""


class Journeys(NamedTuple):
    """As evidence: a proof needs only the windows that open at `starts`, and if given only these `pairs`."""

    starts: Sequence[int]
    pairs: Sequence[tuple[int, int]] | None = None


def by_the_last(windows: int, asked: Parameters, rules: frozenset[str] | None = None) -> Proof:
    """From the last so many fixed windows, and the sliding ones among them."""
    first = fixed_starts(asked)[-windows]
    return Proof(rules=rules, evidence=Journeys([start for start in all_starts(asked) if start >= first]))


def the_last(windows: int) -> str:
    return f"the last {windows} windows" if windows > 1 else "the last window"
