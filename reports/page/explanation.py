"""The sections of an `explain` page that are the same for every problem."""

from collections.abc import Sequence

from reports.explanation import Explanation
from reports.page.frame import Block, Bullets, Section, Table


def explanation_sections(explanation: Explanation, pictures: Sequence[Block] = ()) -> list[Section]:
    """The conflict in short, with the problem's own `pictures` of it; the repairs; and every rule."""
    rules = [(rule.kind, rule.text) for rule in explanation.conflict]
    why = Bullets(explanation.summary or [text for _, text in rules])
    repairs = Bullets([repair.text for repair in explanation.repairs])
    return [
        Section("Why there is no plan", [why, *pictures] if why else []),
        Section("Repairs", ["Each of these is proven to give a plan.", repairs] if repairs else []),
        Section(
            "Conflicts and corrections",
            [b for h, lines in explanation._lists().items() if lines for b in (h, Bullets(lines))],
        ),
        Section("The rules that clash", [Table(["Rule", "What it demands"], rules)]),
    ]
