"""The numbers that steer the search as a whole. None of them can change a verdict."""

from dataclasses import dataclass

from optimizer import SECOND


@dataclass(frozen=True)
class Tuning:
    """Efforts are counted work. Each method's share stands in the table of methods.

    `benchmarks/timetable/variants.py` leaves most of these out in turn.
    """

    refund: float = 0.75
    """Of the time that led to a better plan or bound. So a method can get four times its share."""
    focus: int = 8
    """Only the lowest open value can raise the bound, so it gets so many times the effort of another."""
    tiny_question: int = 4_000
    """Minutes × stations² × trains × legs, up to which the exact formula mostly answers at once."""
    compiled_delay: float = 0.08
    compiled_delay_if_tiny: float = 0.4
    """Compiled methods take half a second to load, so they wait for the questions that take less."""
    delay_of_a_copy: float = 0.2
    """The second annealer waits, so that the first and the bounds get their first answers sooner."""
    effort_for_routes: int = SECOND // 2
    """Routes give the first plans, and then leave the field to annealing."""
    trains_in_a_beam: int = 3
    frontier_weights: tuple[tuple[int, int], ...] = ((1, 1), (1, 0), (0, 1), (3, 1), (1, 3))
    """The weighted sums of delay and missed windows whose bounds make a lower frontier."""

    # Annealing: weights on the effort for each kind of run, beside 0.3 for fresh starts.
    variations: float = 0.25
    growth: float = 1.0
    line_plans: float = 1.0
    retiming: float = 0.1
    """Of all its effort, once the greedy starts are done."""

    circuit_runs: int = 16
    """Of the search for one walk through all the turning places."""

    # The refinements of `flow`.
    turns_in_a_heading: int = 2
    counted_stops: int = 12
    windows_in_a_spur: int = 1
    """A dead end joins a station's area if the round trip is shorter."""


TUNING = Tuning()
