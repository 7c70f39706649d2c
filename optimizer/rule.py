"""The unit that can be assumed, made soft, or named in a conflict."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Rule:
    """A rule is known by its kind and subject or, if it has no subject, by its kind and sentence."""

    kind: str
    text: str
    subject: tuple[tuple[str, int | str], ...] = ()

    @classmethod
    def about(cls, kind: str, text: str, /, **subject: int | str) -> "Rule":
        return cls(kind, text, tuple(subject.items()))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Rule):
            return NotImplemented
        return self.kind == other.kind and (self.subject or self.text) == (other.subject or other.text)

    def __hash__(self) -> int:
        return hash((self.kind, self.subject or self.text))

    def __getitem__(self, key: str) -> int | str:
        return dict(self.subject)[key]

    def document(self) -> dict[str, int | str]:
        return {"rule": self.kind, **dict(self.subject), "text": self.text}
