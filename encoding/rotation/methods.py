"""The methods for a rotation."""

from optimizer.method import Kind, Method

METHODS = (
    Method("flow", Kind.EXACT, "A minimum-cost flow: exact for a feed's own times, and a bound under --flex"),
    Method("branch-and-cut", Kind.EXACT, "An integer flow of single and coupled units, by HiGHS"),
    Method("time-slices", Kind.RELAXATION, "The busiest hours alone, where units are limited"),
    Method("kernel-search", Kind.RESTRICTION, "The integer program on the most promising departures"),
)
