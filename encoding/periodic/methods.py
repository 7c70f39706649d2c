"""The methods for clock-face timetables. A line plan is a `Model`, and bare activities have three more."""

from optimizer.method import Kind, Method
from optimizer.model.methods import METHODS as _OF_A_MODEL

METHODS = (
    *_OF_A_MODEL,
    Method(
        "counting",
        Kind.RELAXATION,
        "Headways, or a round trip on single track, take longer than the interval",
    ),
    Method("construction", Kind.RESTRICTION, "Trees of narrow activities, placed one by one"),
    Method("annealing", Kind.RESTRICTION, "Simulated annealing that retimes whole trees"),
    Method("cycle-cuts", Kind.RELAXATION, "A Lagrangian bound from flip inequalities on cycles"),
)
