"""A worker's side of taking turns.

More attempts run than there are jobs, so each must pause now and then. It pauses by *effort*: a count
of work done, about a microsecond a unit, which unlike a clock is the same in every run. Formulas and
oracles count their own. A long loop of plain Python calls `spend`.
"""

from collections.abc import Callable
from dataclasses import dataclass

from optimizer.link import Link

SECOND = 1_000_000
_TURN = SECOND // 40


@dataclass(frozen=True)
class Pause:
    effort: int


class _Seat:
    """This process's link to its race. A worker runs one task, so one seat a process is enough."""

    link: Link | None = None
    news: object = None
    spent = 0
    paused_at = 0


_seat = _Seat()


def take_seat(link: Link, news: object) -> None:
    _seat.link, _seat.news, _seat.spent, _seat.paused_at = link, news, 0, 0


def send(message: object) -> None:
    """Tell the referee, and wait for its news."""
    assert _seat.link is not None, "only a task in a race has a referee"
    _seat.link.send(message)
    _seat.news = _seat.link.receive()


def news() -> object:
    """What the referee last said."""
    return _seat.news


def spend(effort: int) -> None:
    """Count work done, and let the other attempts run if this one's turn is over."""
    _seat.spent += effort
    if _seat.link is not None and _seat.spent - _seat.paused_at >= _TURN:
        pause = Pause(_seat.spent - _seat.paused_at)
        _seat.paused_at = _seat.spent
        send(pause)


def spent() -> int:
    """All the effort counted so far."""
    return _seat.spent


def for_effort(effort: int, patience: Callable[[], bool] = lambda: True) -> Callable[[], bool]:
    """Patience that lasts for so much more effort, and no longer than the one given."""
    limit = _seat.spent + effort
    return lambda: _seat.spent < limit and patience()
