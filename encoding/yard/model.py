"""The order encoding: for each job and each of its openings, a literal for "it has started by then"."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import pairwise

from encoding.yard.jobs import Job, Jobs, Link
from encoding.yard.resources import Hold, Resource, machines
from encoding.yard.windows import MAX_STARTS, Windows
from optimizer import FALSE, TRUE, Assignment, Formula, Literal, spend


class Ladder:
    """`rungs[k]` says that the job takes one of its first k possible starts.

    Glucose first tries a variable false, so the signs make that the late start or the early one.
    """

    def __init__(self, formula: Formula, minutes: list[int], late: bool) -> None:
        self.minutes = minutes
        inner = [v if late else -v for v in formula.variables(max(0, len(minutes) - 1))]
        self.rungs = [FALSE, *inner, TRUE]
        formula.always.extend([(-lower, upper) for lower, upper in pairwise(inner)] if minutes else [()])

    def started_by(self, minute: int) -> Literal:
        return self.rungs[bisect_right(self.minutes, minute)]

    def taking(self, minute: int) -> list[Literal]:
        """The literals that hold if the job takes its first start from this minute on."""
        position = bisect_left(self.minutes, minute)
        return [rung if k >= position else -rung for k, rung in enumerate(self.rungs[1:-1])]

    def start(self, assignment: Assignment) -> int:
        return self.minutes[bisect_left(self.rungs, True, key=assignment.__getitem__) - 1]


def _is_best_late(job: Job, jobs: Jobs) -> bool:
    """A formation track is held least if fed late and cleared early. An empty train keeps its own time."""
    if job.train in jobs.hump:
        return bool(job.holds_up) and jobs.case.formation_from == "hump"
    return not jobs.forming[job.train].waits_for


class Model:
    """Every rule but `tracks`, which those who ask add in their own ways.

    `arrival`, `departure` and `closure` need no clause: they decide which starts exist.
    """

    def __init__(self, windows: Windows, formula: Formula) -> None:
        if windows.size > MAX_STARTS:
            raise MemoryError
        self.windows = windows
        self.formula = formula
        self.ladders = {
            job: Ladder(formula, windows.starts(job), _is_best_late(job, windows.jobs))
            for job in windows.jobs.in_order
        }
        self.left_out = {train: formula.variable() for train in windows.optional}
        # All links to one machine have the same tasks in between, so one memo serves them all.
        delays = {link.after.openings: cache(link.earliest_after) for link in windows.jobs.links}
        for link in windows.jobs.links:
            self._precedence(link, delays[link.after.openings])
        for machine in machines(windows.jobs):
            self._one_at_a_time(machine)

    def _precedence(self, link: Link, earliest_after: Callable[[int], int]) -> None:
        """A job that starts at some minute or later holds up the next until so much later."""
        before, after = self.ladders[link.before], self.ladders[link.after]
        with self.formula.rule(link.rule) as rule:
            slack = bisect_right(before.minutes, link.latest_before(self.windows.first[link.after]))
            rule.extend(
                (rung, -after.started_by(earliest_after(minute) - 1))
                for minute, rung in zip(before.minutes[slack:], before.rungs[slack:], strict=False)
            )

    def _one_at_a_time(self, machine: Resource) -> None:
        """A machine does one task at a time."""
        users: dict[int, list[Literal]] = defaultdict(list)
        for hold in machine.holds:
            job = hold.takers[0][0]
            ladder, duration = self.ladders[job], job.openings.duration
            excuse = [self.left_out[job.train]] if job.train in self.left_out else []
            # If the duration does not divide the day, a task at midnight covers two openings.
            minutes = job.openings.between(self.windows.first[job], self.windows.last[job] + duration - 1)
            busy = self.formula.variables(len(minutes))
            self.formula.always.extend(
                (-ladder.started_by(minute), ladder.started_by(minute - duration), literal, *excuse)
                for minute, literal in zip(minutes, busy, strict=True)
            )
            for minute, literal in zip(minutes, busy, strict=True):
                users[minute].append(literal)
        with self.formula.rule(machine.rule) as rule:
            for literals in users.values():
                rule.at_most(1, literals)

    def holders(self, holds: Iterable[Hold], minutes: Sequence[int]) -> list[tuple[int, list[Literal]]]:
        """For each minute, given in order: how many trains surely hold a unit, and literals for others."""
        present: dict[int, list[Literal]] = {minute: [] for minute in minutes}
        for hold in holds:
            begin, end = hold.begin(self.windows.first), hold.end(self.windows.last)
            for minute in minutes[bisect_left(minutes, begin) : bisect_left(minutes, end)]:
                present[minute].append(self._holding(hold, minute))
            spend(3)
        return [(each.count(TRUE), [x for x in each if abs(x) != TRUE]) for each in present.values()]

    def _holding(self, hold: Hold, minute: int) -> Literal:
        """A literal that is true if the train has taken its unit and not yet given it back."""
        excuses = [self.left_out[hold.train]] if hold.train in self.left_out else []
        if hold.giver:
            excuses.append(self.ladders[hold.giver].started_by(minute - hold.giver.openings.duration))
        reasons = [
            [
                -self.ladders[job].started_by(minute),
                -self.formula.selectors.get(rule, TRUE) if rule else FALSE,
            ]
            for job, rule in hold.takers
        ] or [[]]
        clauses = [
            [literal for literal in (*reason, *excuses) if literal != FALSE]
            for reason in reasons
            if TRUE not in reason
        ]
        if [] in clauses:
            return TRUE
        if len(clauses) == 1 and len(clauses[0]) == 1:
            return -clauses[0][0]
        holding = self.formula.variable()
        self.formula.always.extend([*clause, holding] for clause in clauses)
        return holding

    def starts(self, assignment: Assignment) -> dict[Job, int]:
        spend(3 * len(self.ladders))
        return {job: ladder.start(assignment) for job, ladder in self.ladders.items()}
