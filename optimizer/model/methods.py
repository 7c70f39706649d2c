"""The methods that race on a `Model`."""

from optimizer.method import Kind, Method

METHODS = (
    Method("sat", Kind.EXACT, "One formula on a kept solver, with each bound as an assumption"),
    Method("rc2", Kind.EXACT, "Core-guided MaxSAT"),
    Method("branch-and-cut", Kind.EXACT, "An integer program, by HiGHS"),
    Method("linear-search", Kind.RESTRICTION, "SAT that keeps as many soft rules as it can, one by one"),
    Method("neighbourhoods", Kind.RESTRICTION, "Large-neighbourhood search under assumptions"),
)
