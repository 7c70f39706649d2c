"""What a checker reports."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple, overload


@dataclass(frozen=True)
class Violation:
    """A broken rule: its kind, a sentence on what happened, and the subject that it concerns."""

    rule: str
    text: str
    subject: Mapping[str, int | str] = field(default_factory=dict)

    def document(self) -> dict[str, int | str]:
        return {"rule": self.rule, **self.subject, "text": self.text}


class Batch(NamedTuple):
    """So many violations of one rule, which cost so much in all. `spell_out` makes them."""

    rule: str
    size: int
    cost: int
    spell_out: Callable[[], Iterable[Violation]]

    @classmethod
    def of(cls, violation: Violation, cost: int = 1) -> "Batch":
        return cls(violation.rule, 1, cost, partial(iter, [violation]))


class Violations(Sequence[Violation]):
    """A plan can break millions of rules. So they are counted, and put into words only as they are read."""

    def __init__(self, batches: Iterable[Batch] = ()) -> None:
        self.batches = [batch for batch in batches if batch.size]

    @classmethod
    def of(cls, violations: Sequence[Violation]) -> "Violations":
        return violations if isinstance(violations, Violations) else cls(map(Batch.of, violations))

    def by_rule(self) -> "dict[str, Violations]":
        rules = dict.fromkeys(batch.rule for batch in self.batches)
        return {rule: Violations(batch for batch in self.batches if batch.rule == rule) for rule in rules}

    def costs(self) -> Counter[str]:
        return Counter({rule: sum(b.cost for b in some.batches) for rule, some in self.by_rule().items()})

    def headed(self, heading: str) -> "Violations":
        """Each sentence begins with the heading."""
        return Violations(b._replace(spell_out=partial(_headed, heading, b.spell_out)) for b in self.batches)

    def __iter__(self) -> Iterator[Violation]:
        return (violation for batch in self.batches for violation in batch.spell_out())

    def __len__(self) -> int:
        return sum(batch.size for batch in self.batches)

    @overload
    def __getitem__(self, index: int) -> Violation: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Violation]: ...
    def __getitem__(self, index: int | slice) -> Violation | Sequence[Violation]:
        return self._all[index]

    @cached_property
    def _all(self) -> tuple[Violation, ...]:
        return tuple(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(self) == len(other) and self._all == tuple(other)

    def __repr__(self) -> str:
        return repr(self._all)


def _headed(heading: str, spell_out: Callable[[], Iterable[Violation]]) -> Iterator[Violation]:
    return (replace(violation, text=heading + violation.text) for violation in spell_out())
