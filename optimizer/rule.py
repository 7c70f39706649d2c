"""The unit that can be assumed, made soft, or named in a conflict."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Rule:
    """A rule is known by its kind and subject. Its sentence is for people."""

    kind: str
    text: str = field(compare=False)
    subject: tuple[tuple[str, int | str], ...] = ()

    @classmethod
    def about(cls, kind: str, text: str, /, **subject: int | str) -> "Rule":
        return cls(kind, text, tuple(subject.items()))

    def __getitem__(self, key: str) -> int | str:
        return dict(self.subject)[key]

    def document(self) -> dict[str, int | str]:
        return {"rule": self.kind, **dict(self.subject), "text": self.text}
