"""An oracle over all the rules, for several conflicts and their corrections."""

from collections.abc import Mapping, Sequence

from encoding.timetable.demands import demands
from encoding.timetable.explanation.core_oracles import SliceOracle, Stage
from encoding.timetable.question import Question
from optimizer import Fault, Rule
from railway.timetable.checker import violations
from railway.timetable.own_rules import BROKEN
from railway.timetable.preferences import subject_of


class WholeOracle(SliceOracle):
    """It says that rules can hold together only once the checker finds none of them broken."""

    def __init__(self, question: Question) -> None:
        asked = question.base
        super().__init__(question, Stage(demands(question.network, asked), range(asked.time_slot), True))

    def core(self, rules: Sequence[Rule]) -> Sequence[Rule] | None:
        if (core := super().core(rules)) is None:
            held = {_key(rule.kind, dict(rule.subject), rule.text) for rule in rules}
            for broken in violations(self._question.network, self.model.decode(self.oracle.assignment())):
                if broken.rule == "movement" or _key(broken.rule, broken.subject, broken.text) in held:
                    raise Fault(f"a plan failed the checker ({broken.rule}): {broken.text}")
        return core


def _key(kind: str, subject: Mapping[str, int | str], text: str) -> object:
    """A rule of the user's own has no subject, and its violation begins with its text."""
    return subject_of(kind, subject), subject.get("window"), "" if subject else text.removesuffix(BROKEN)
