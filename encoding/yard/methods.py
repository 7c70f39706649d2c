"""The methods for a marshalling yard."""

from optimizer.method import Kind, Method

METHODS = (
    Method("sat", Kind.EXACT, "One formula on a kept solver, with each peak as an assumption"),
    Method("rc2", Kind.EXACT, "Core-guided MaxSAT, for missed wagons and for shifts"),
    Method("rolling-horizon", Kind.EXACT, "A long period, solved a few days at a time"),
    Method("closed-windows", Kind.RELAXATION, "The formula without the tasks that could be done at any time"),
    Method("peak-without-agents", Kind.RELAXATION, "The least peak if agents were unlimited"),
    Method("workload", Kind.RELAXATION, "An integer program on the work that each shift can do"),
    Method("near-timetable", Kind.RESTRICTION, "The formula with every task close to its train's time"),
    Method("linear-search", Kind.RESTRICTION, "SAT that keeps as many connections as it can"),
    Method("annealing", Kind.RESTRICTION, "Simulated annealing on starts and shifts"),
)
