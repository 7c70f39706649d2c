"""The search of joint states as an attempt."""

from functools import partial

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.question import Question
from encoding.timetable.states.positions import TooManyStates
from encoding.timetable.states.search import StateSearch
from optimizer import Pass, Patience, Refuted, Refuter
from optimizer.processes.context import OutOfPatience
from railway.words import counted

_WIDTHS = (4_000, 12_000, 36_000)


class StateProbe:
    """A search that runs out of patience is lost.

    With changes of train, many states differ only in a minute's wait, so it first merges them. A width that
    fails once is not tried again. Without changes, merged states are too good to refute much.
    """

    def __init__(self, question: Question) -> None:
        self._question, self._widths = question, list(_WIDTHS)

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        question, asked = self._question, self._question.at(value)
        if causes := structural_causes(question.network, asked, question.quickest):
            return Refuted(range(value, value + 1), causes[0].obstacle.value)
        try:
            search = StateSearch(question.quickest, asked, patience)
            widths = self._widths if asked.changes and asked.trains > 1 else []
            while not (minutes := search.impossible_minutes(widths[0] if widths else None)):
                if not widths:
                    return Pass.NEVER
                widths.pop(0)
        except TooManyStates:
            return Pass.NEVER
        except OutOfPatience:
            return Pass.LATER
        return question.refuted(value, f"no way to run the last {counted(minutes, 'minute')}")


def raise_bound(question: Question, board: Refuter) -> None:
    """The states multiply from one value to the next, so it ends at the first that it cannot refute."""
    probe = StateProbe(question)
    for value in filter(board.is_open, question.values):
        board.trying(value)
        answer = probe(value, partial(board.is_open, value))
        if isinstance(answer, Refuted):
            board.refute(answer.values, answer.reason)
        elif board.is_open(value):
            return
