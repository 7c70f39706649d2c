"""Joint states as a test of one value. It does not resume a test that ran out of patience."""

from encoding.timetable.bounds.states.ending import endings_of
from encoding.timetable.bounds.states.positions import TooManyStates
from encoding.timetable.bounds.states.search import StateSearch
from encoding.timetable.question import Question
from optimizer import Pass, Patience, Refuted
from optimizer.processes.context import OutOfPatience
from railway.words import counted

_EXACT = None
_WIDTHS = (4_000, 12_000, 36_000, 108_000, _EXACT)
_FEW_TRAINS = 2


class StateProbe:
    """A width that lets a state survive is not tried again for a fleet."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._widths: dict[tuple[int, int], list[int | None]] = {}
        self._endings = endings_of(question)

    def __call__(self, value: int, patience: Patience) -> Refuted | Pass:
        question, asked = self._question, self._question.at(value)
        fleet = asked.slow, asked.fast
        # With more trains the keys alone take longer than the narrowest search.
        widths = self._widths.setdefault(fleet, list(_WIDTHS[asked.trains > _FEW_TRAINS :]))
        try:
            search = StateSearch(self._endings(*fleet), question.quickest, asked, patience)
            minutes = _impossible_minutes(search, widths)
        except TooManyStates:
            return Pass.NEVER
        except OutOfPatience:
            return Pass.LATER
        reason = f"no way to run the last {counted(minutes, 'minute')}"
        return question.refuted(value, reason) if minutes else Pass.NEVER


def _impossible_minutes(search: StateSearch, widths: list[int | None]) -> int:
    """The `widths` that fail are removed. If one needed no merging, only the exact search can do better."""
    while not (minutes := search.impossible_minutes(widths[0])) and widths[0] is not _EXACT:
        if not search.is_crowded:
            return search.impossible_minutes(_EXACT)
        widths.pop(0)
    return minutes
