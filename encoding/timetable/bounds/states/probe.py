"""Joint states and priced journeys as tests of one value. Neither resumes a test that ran out of patience."""

from contextlib import suppress

from encoding.timetable.bounds.reasons import FOR_ALL_JOURNEYS
from encoding.timetable.bounds.states.positions import TooManyStates
from encoding.timetable.bounds.states.prices import missed_journeys
from encoding.timetable.bounds.states.search import StateSearch
from encoding.timetable.question import Question, useful_changes
from optimizer import Pass, Patience, Refuted
from optimizer.processes.context import OutOfPatience
from railway.words import counted

_EXACT = None
# With changes of train many states differ only in a minute's wait. Without, merged ones soon are too good.
_WIDTHS_WITH_CHANGES, _WIDTHS_WITHOUT = (4_000, 12_000, 36_000, _EXACT), (_EXACT, 36_000, 100_000)


class StateProbe:
    """A width that lets a state survive, or keeps more than memory allows, is not tried again for a fleet."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._widths: dict[tuple[int, int], list[int | None]] = {}

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        question, asked = self._question, self._question.at(value)
        every_width = _WIDTHS_WITH_CHANGES if useful_changes(asked) else _WIDTHS_WITHOUT
        widths = self._widths.setdefault((asked.slow, asked.fast), list(every_width))
        try:
            minutes = _impossible_minutes(StateSearch(question.quickest, asked, patience), widths)
        except TooManyStates:
            return Pass.NEVER
        except OutOfPatience:
            return Pass.LATER
        reason = f"no way to run the last {counted(minutes, 'minute')}"
        return question.refuted(value, reason) if minutes else Pass.NEVER


def _impossible_minutes(search: StateSearch, widths: list[int | None]) -> int:
    """The `widths` that fail are removed."""
    while widths:
        with suppress(TooManyStates):
            if (minutes := search.impossible_minutes(widths[0])) or widths[0] is _EXACT:
                return minutes
        widths.pop(0)
    return 0


def price_journeys(question: Question, value: int, patience: Patience) -> Refuted | Pass:
    """Only for direct journeys."""
    try:
        bounds = missed_journeys(question.network, question.at(value), hard=True, patience=patience)
        return question.refuted(value, FOR_ALL_JOURNEYS) if any(b > 0 for b in bounds) else Pass.NEVER
    except OutOfPatience:
        return Pass.LATER
