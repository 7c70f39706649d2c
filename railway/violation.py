"""What a checker reports."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Violation:
    """A broken rule: its kind, a sentence on what happened, and the subject that it concerns."""

    rule: str
    text: str
    subject: Mapping[str, int | str] = field(default_factory=dict)

    def document(self) -> dict[str, int | str]:
        return {"rule": self.rule, **self.subject, "text": self.text}
