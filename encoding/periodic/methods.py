"""The methods for clock-face timetables. A line plan is a `Model`, and bare activities have three more."""

from optimizer.method import Kind, Method
from optimizer.model.methods import METHODS as _OF_A_MODEL

METHODS = (
    *_OF_A_MODEL,
    Method("counting", Kind.RELAXATION, "The headways on one track add up to more than the period"),
    Method("construction", Kind.RESTRICTION, "Trees of narrow activities, placed one by one"),
    Method("annealing", Kind.RESTRICTION, "Simulated annealing that retimes whole trees"),
    Method("cycle-cuts", Kind.RELAXATION, "A Lagrangian bound from flip inequalities on cycles"),
)
