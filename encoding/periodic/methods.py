"""The methods for clock-face timetables. The last three are for bare activities."""

from optimizer.method import Kind, Method
from optimizer.model.methods import METHODS as _OF_A_MODEL

METHODS = (
    *_OF_A_MODEL,
    Method(
        "counting",
        Kind.RELAXATION,
        "Headways, or a round trip on single track, take longer than the interval",
    ),
    Method(
        "stretches", Kind.RELAXATION, "The least costs of stretches of the network, solved apart and added up"
    ),
    Method("construction", Kind.RESTRICTION, "Trees of narrow activities, placed one by one"),
    Method("annealing", Kind.RESTRICTION, "Simulated annealing that retimes whole trees"),
    Method("cycle-cuts", Kind.RELAXATION, "A Lagrangian bound from flip inequalities on cycles"),
)
