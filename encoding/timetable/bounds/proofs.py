"""What the bounds' refutations rest on."""

from collections.abc import Sequence
from typing import NamedTuple

from encoding.timetable.demands import Demand
from optimizer import Proof
from railway.timetable.own_rules import MOTION


class Journeys(NamedTuple):
    """As evidence: a proof needs only those windows of a demand that open at `starts`, and these `pairs`."""

    demand: Demand
    starts: Sequence[int]
    pairs: Sequence[tuple[int, int]] | None = None


def too_few_trains(journeys: Journeys) -> Proof:
    """Even if they are never in each other's way."""
    return Proof(rules=frozenset(MOTION).union(map(journeys.demand.kind, journeys.starts)), evidence=journeys)


def is_by_count(proof: Proof) -> bool:
    """Whether it shows that the trains are too few."""
    return proof.rules is not None and "capacity" not in proof.rules


def the_last(demand: Demand) -> str:
    windows = f"the last {len(demand.fixed)} windows" if len(demand.fixed) > 1 else "the last window"
    return f"{windows} of service {demand.entry}" if demand.entry else windows
