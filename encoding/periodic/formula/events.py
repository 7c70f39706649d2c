"""The variables of a line plan: a window of times for each event.

Events that a fixed running time, a pass or symmetry ties together can share one variable, which makes the
model several times smaller. That hides those rules, so a conflict is looked for without it.
"""

from collections.abc import Container, Iterator
from itertools import pairwise
from typing import NamedTuple

from optimizer import Expression, Model, total
from railway.periodic.lines import Leg, LinePlan, Span


class _Tie(NamedTuple):
    """`event` = `sign` × `other` + `offset`."""

    event: int
    sign: int
    other: int
    offset: int


def loose_times(model: Model, plan: LinePlan, lines: Container[str]) -> list[Expression]:
    """A variable for each event of these lines, whose window leans on no rule. Other events stand at 0."""
    windows = _windows(plan)
    for run in plan.runs if plan.flex is None else ():
        events, dial = range(run[0].departure, run[-1].arrival + 1), run[0].line.dial
        wide = Span(windows[events[0]].least - dial, windows[events[-1]].most + dial)
        windows[events.start : events.stop] = [wide] * len(events)
    return [
        model.integer(*window) if plan.leg_of(event).line.name in lines else total(())
        for event, window in enumerate(windows)
    ]


def tied_times(model: Model, plan: LinePlan) -> list[Expression]:
    windows = _windows(plan)
    ties = [*_fixed_durations(plan), *_mirror_images(plan, windows)]
    neighbours: list[list[_Tie]] = [[] for _ in windows]
    for event, sign, other, offset in ties:
        neighbours[other].append(_Tie(event, sign, other, offset))
        neighbours[event].append(_Tie(other, sign, event, -sign * offset))
    times: dict[int, Expression] = {}
    for root, window in enumerate(windows):
        if root in times:
            continue
        # Ties that close a cycle are not followed. Their rules are stated anyway.
        waiting, times[root] = [root], model.integer(*window)
        while waiting:
            for event, sign, other, offset in neighbours[waiting.pop()]:
                if event not in times:
                    times[event] = sign * times[other] + offset
                    waiting.append(event)
                    if plan.flex is not None:
                        model.add(times[event].between(*windows[event]))
    return [times[event] for event in range(plan.events)]


def earliest_start(plan: LinePlan, run: tuple[Leg, ...]) -> int:
    """Of the turn of the dial that lies round today's start, or else of the first."""
    return plan.today[run[0].departure] - run[0].line.dial // 2 if plan.today else 0


def _windows(plan: LinePlan) -> list[Span]:
    """Round today's times or, with no flex, all that a run can do from one turn of its dial."""
    if plan.flex is not None and plan.today is not None:
        return [Span(time - plan.flex, time + plan.flex) for time in plan.today]
    windows = []
    for run in plan.runs:
        earliest = earliest_start(plan, run)
        windows.append(Span(earliest, earliest + run[0].line.dial - 1))
        for span in _durations(run):
            windows.append(Span(windows[-1].least + span.least, windows[-1].most + span.most))
    return windows


def _durations(run: tuple[Leg, ...]) -> list[Span]:
    return [span for leg in run for span in (leg.dwell, leg.running) if span]


def _fixed_durations(plan: LinePlan) -> Iterator[_Tie]:
    for run in plan.runs:
        for event, span in enumerate(_durations(run), run[0].arrival):
            if span.least == span.most:
                yield _Tie(event, 1, event - 1, span.least)


def _mirror_images(plan: LinePlan, windows: list[Span]) -> Iterator[_Tie]:
    """Symmetry holds modulo a period. It is a tie where only one sum is possible, or need be tried."""
    if plan.flex is not None:
        for arrival, departure, modulus in plan.mirrors:
            least, most = (a + b for a, b in zip(windows[arrival], windows[departure], strict=True))
            if len(sums := range(least + -least % modulus, most + 1, modulus)) == 1:
                yield _Tie(departure, -1, arrival, sums[0])
        return
    moduli = {frozenset((arrival, departure)): modulus for arrival, departure, modulus in plan.mirrors}
    for out, back in pairwise(plan.runs):
        events = list(
            zip(
                range(out[0].departure, back[0].departure),
                range(back[-1].arrival, out[-1].arrival, -1),
                strict=False,
            )
        )
        line, spans = out[0].line, _durations(out)
        modulus = min(moduli.get(frozenset(pair), 0) for pair in events)
        # Two durations in so narrow a range that agree modulo the modulus are equal. The sum is then the
        # same all along the line. Any multiple of the dial will do, since the return repeats, and the hour
        # of a two-hourly return makes it one.
        narrow = spans == _durations(back)[::-1] and all(span.most - span.least < modulus for span in spans)
        if narrow and line.dial in (modulus, line.interval):
            today = plan.today[out[-1].arrival] + plan.today[back[0].departure] if plan.today else 0
            both = (today + line.dial // 2) // line.dial * line.dial
            yield from (_Tie(mirrored, -1, event, both) for event, mirrored in events)
