"""Joint states and priced journeys as tests of one value. Neither resumes a test that ran out of patience."""

from encoding.timetable.bounds.reasons import FOR_ALL_JOURNEYS
from encoding.timetable.bounds.states.positions import TooManyStates
from encoding.timetable.bounds.states.prices import missed_journeys
from encoding.timetable.bounds.states.search import StateSearch
from encoding.timetable.question import Question, useful_changes
from optimizer import Pass, Patience, Refuted
from optimizer.processes.context import OutOfPatience
from railway.words import counted

_WIDTHS = (4_000, 12_000, 36_000)


class StateProbe:
    """With changes of train many states differ only in a minute's wait, so it first merges them.

    A width that fails once is not tried again. Without changes, merged states are too good to refute much.
    """

    def __init__(self, question: Question) -> None:
        self._question, self._widths = question, list(_WIDTHS)

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        question, asked = self._question, self._question.at(value)
        try:
            search = StateSearch(question.quickest, asked, patience)
            widths = self._widths if useful_changes(asked) else []
            while not (minutes := search.impossible_minutes(widths[0] if widths else None)):
                if not widths:
                    return Pass.NEVER
                widths.pop(0)
        except TooManyStates:
            return Pass.NEVER
        except OutOfPatience:
            return Pass.LATER
        return question.refuted(value, f"no way to run the last {counted(minutes, 'minute')}")


def price_journeys(question: Question, value: int, patience: Patience) -> Refuted | Pass:
    """Only for direct journeys."""
    try:
        bounds = missed_journeys(question.network, question.at(value), hard=True, patience=patience)
        return question.refuted(value, FOR_ALL_JOURNEYS) if any(b > 0 for b in bounds) else Pass.NEVER
    except OutOfPatience:
        return Pass.LATER
