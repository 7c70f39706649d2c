"""What counting alone proves. A SAT solver is slow to see that n trains do not fit into n − 1 places."""

from collections.abc import Sequence
from dataclasses import dataclass

from encoding.yard.openings import Openings, earliest_end
from encoding.yard.resources import Resource, loads, machines, yards
from encoding.yard.windows import Windows
from optimizer import spend
from railway.yard.instance import Train

_LONGEST_QUEUE = 60


@dataclass(frozen=True)
class Crowd:
    """From `start` to `end` these trains need `need` units: all at once, or else taking turns."""

    need: int = 0
    start: int = 0
    end: int = 0
    trains: tuple[Train, ...] = ()
    at_once: bool = True


def is_hopeless(windows: Windows) -> bool:
    """Whether a job has no start, or a machine or yard is too small for a crowd."""
    spend(60 * len(windows.first))
    if any(windows.first[job] > windows.last[job] for job in windows.first):
        return True
    resources = [*yards(windows.jobs), *machines(windows.jobs)]
    return any(worst_crowd(windows, resource).need > resource.capacity for resource in resources)


def worst_crowd(windows: Windows, resource: Resource) -> Crowd:
    return max(_at_once(windows, resource), _taking_turns(windows, resource), key=lambda crowd: crowd.need)


def _at_once(windows: Windows, resource: Resource) -> Crowd:
    """A train surely holds its unit from the latest it can take it to the earliest it can give it back."""
    spans = resource.spans(windows.last, windows.first)
    start, need = max(loads(spans), key=lambda load: load[1], default=(0, 0))
    present = {
        h.train: end for h, (begin, end) in zip(resource.holds, spans, strict=True) if begin <= start < end
    }
    return Crowd(need, start, min(present.values(), default=start), tuple(present))


def _taking_turns(windows: Windows, resource: Resource) -> Crowd:
    """In a stretch of time, one unit serves only so many of the trains that must be served within it."""
    turn: Sequence[Openings] = ()
    queue = []
    for hold in resource.holds:
        if hold.takers and hold.giver:
            job = hold.takers[-1][0]
            if job is hold.giver:
                turn = [job.openings]
            elif job.holds_up:
                turn = [job.openings, *job.holds_up[0].between, hold.giver.openings]
            else:
                continue
            queue.append((windows.first[job], hold.end(windows.last), hold.train))
    queue.sort(key=lambda entry: entry[:2])
    worst = Crowd()
    for position, (start, _, _) in enumerate(queue):
        waiting = sorted(queue[position : position + _LONGEST_QUEUE], key=lambda entry: entry[1])
        turns, next_end = 1, earliest_end(turn, earliest_end(turn, start))
        for count, (_, end, _) in enumerate(waiting, 1):
            while next_end <= end and turns < count:
                turns, next_end = turns + 1, earliest_end(turn, next_end)
            if count > turns * worst.need:
                trains = tuple(train for _, _, train in waiting[:count])
                worst = Crowd(-(-count // turns), start, end, trains, at_once=False)
        spend(len(waiting))
    return worst
