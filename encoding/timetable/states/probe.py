"""The search of joint states as an attempt."""

from functools import partial

from encoding.timetable.bounds.counting import structural_causes
from encoding.timetable.question import Question
from encoding.timetable.states.positions import TooManyStates
from encoding.timetable.states.search import StateSearch
from optimizer import Pass, Patience, Refuted, Refuter
from optimizer.processes.context import OutOfPatience
from railway.words import counted

_FIRST_WIDTH, _FIRST_WIDTH_WITH_CHANGES = 60_000, 4_000


class StateProbe:
    """It begins with the width that the last value needed. A search that runs out of patience is lost."""

    def __init__(self, question: Question) -> None:
        self._question = question
        # With changes of train, many states differ only in a minute's wait, and merging them loses little.
        self._width = _FIRST_WIDTH_WITH_CHANGES if question.base.changes else _FIRST_WIDTH

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        question, asked = self._question, self._question.at(value)
        if causes := structural_causes(question.network, asked, question.quickest):
            return Refuted(range(value, value + 1), causes[0].obstacle.value)
        try:
            search = StateSearch(question.quickest, asked, patience)
            while not (minutes := search.impossible_minutes(self._width)):
                if not search.has_merged:
                    return Pass.NEVER
                self._width *= 3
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
