"""A lower bound on shifts from an integer program that shares out the work, but does not sequence it.

Head counts are whole numbers, but a job may be split among the shifts that it fits. Time is counted in points
of the grid, since a task that ends between two points keeps its agent until the next.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping

from encoding.yard.formula.jobs import Job, Jobs
from encoding.yard.formula.shifts import Choices, Span, by_shift, roster_days
from encoding.yard.formula.windows import Windows
from optimizer.linear import Program, Variable, solver_for
from railway.yard.plan import Shift

_NODES = 100


def shifts_for_all_work(jobs: Jobs) -> int:
    """All the work divided by the longest shift. Unlike the program, it counts the open-ended jobs too."""
    if not jobs.in_order:
        return 0
    grid = jobs.in_order[0].calendar.grid
    cycles = {cycle for roster in jobs.case.instance.rosters for cycle in roster.cycles}
    longest = max(len(grid(cycle.start, cycle.start + cycle.length)) for cycle in cycles)
    return -(-sum(job.calendar.points for job in jobs.in_order) // longest)


def bound_shifts(windows: Windows, choices: Choices, on_bound: Callable[[int | None], None]) -> None:
    """`on_bound` hears of each higher bound, or None if no number of shifts will do."""
    solver, highest = solver_for(_program(windows, choices)), 0

    def rise(bound: int) -> None:
        nonlocal highest
        if bound > highest:
            on_bound(highest := bound)

    if (relaxed := solver.relax()) is None:
        on_bound(None)
        return
    rise(relaxed.bound)
    if (end := solver.branch(on_bound=rise)).proven:
        on_bound(end.cost)


def is_understaffed(windows: Windows, choices: Choices) -> bool:
    """Whether a short search proves that the agents are too few."""
    result = solver_for(_program(windows, choices), costs=False).branch(nodes=_NODES)
    return result.proven and result.values is None


def _program(windows: Windows, choices: Choices) -> Program:
    """Its cost is the number of shifts."""
    case, program = windows.jobs.case, Program()
    share = {job: {shift: program.variable(implied=True) for shift in choices[job]} for job in choices}
    for shares in share.values():
        program.always.exactly(1, shares.values())
    heads = {}
    for shift, spans in by_shift(choices).items():
        heads[shift] = program.variable(len(spans), cost=1)
        for job in spans:
            program.always.at_most(0, {share[job][shift]: 1, heads[shift]: -1})
        for room, needs in _capacities(spans):
            terms = {share[job][shift]: need for job, need in needs.items()}
            program.always.at_most(0, {**terms, heads[shift]: -room})
    for agents, shifts in roster_days(case, heads):
        program.always.at_most(agents, [heads[shift] for shift in shifts])
    _precedences(program, windows, choices, share)
    return program


def _capacities(spans: Mapping[Job, Span]) -> Iterator[tuple[int, dict[Job, int]]]:
    """What one agent can give in a shift, and what each job needs of that.

    This is energetic reasoning on the whole shift and on its first and last parts, and for long jobs also the
    number that fit one after another.
    """
    points = sorted({at for job, span in spans.items() for at in _covered(job, span)})
    places = {
        job: (bisect_left(points, span.first), bisect_left(points, span.last), job.calendar.points)
        for job, span in spans.items()
    }
    parts = {(0, len(points))}
    parts |= {(0, last + size) for _, last, size in places.values() if last + size < len(points)}
    parts |= {(first, len(points)) for first, _, _ in places.values()}
    for begin, end in sorted(parts):
        room = end - begin
        inside = {
            job: min(size, room, first + size - begin, end - last)
            for job, (first, last, size) in places.items()
        }
        needs = {job: need for job, need in inside.items() if need > 0}
        if sum(needs.values()) > room:
            yield room, needs
        for size in {size for job, (_, _, size) in places.items() if needs.get(job) == size and room % size}:
            counts = {job: need // size for job, need in needs.items() if need >= size}
            if sum(counts.values()) > room // size:
                yield room // size, counts


def _covered(job: Job, span: Span) -> set[int]:
    calendar = job.calendar
    return {at for start in calendar.between(*span) for at in calendar.grid(start, start + calendar.duration)}


def _precedences(
    program: Program, windows: Windows, choices: Choices, share: Mapping[Job, Mapping[Shift, Variable]]
) -> None:
    """A job that lies in a late shift keeps its successor out of the early ones."""
    for precedence in windows.jobs.precedences:
        before, after = precedence.before, precedence.after
        if before not in choices or after not in choices:
            continue
        rows = {}
        for minute in sorted({span.first for span in choices[before].values()}, reverse=True):
            ready = precedence.earliest_after(minute)
            early = tuple(share[after][shift] for shift, span in choices[after].items() if span.last < ready)
            rows[early] = [
                share[before][shift] for shift, span in choices[before].items() if span.first >= minute
            ]
        for early, late in rows.items():
            if early:
                program.always.at_most(1, [*early, *late])
