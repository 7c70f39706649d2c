"""The methods of a problem, by name, and a user's choice among them."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum


class Kind(StrEnum):
    EXACT = "exact"
    RELAXATION = "relaxation"
    """It can only refute."""
    RESTRICTION = "restriction"
    """It can only find."""


@dataclass(frozen=True)
class Method:
    """An attempt belongs to the method whose name it bears. `idea` is one line for a person."""

    name: str
    kind: Kind
    idea: str


class UnknownMethod(ValueError):
    pass


@dataclass(frozen=True)
class Choice:
    """A method that is `named` runs wherever it can, and not only where it usually pays."""

    named: frozenset[str] = frozenset()
    left_out: frozenset[str] = frozenset()

    @classmethod
    def among(cls, table: Sequence[Method], methods: Sequence[str], without: Sequence[str]) -> "Choice":
        """Attempts of a caller's own have no table that their names could be checked against."""
        known = [method.name for method in table]
        named, unwanted = ({names} if isinstance(names, str) else set(names) for names in (methods, without))
        if table and (unknown := (named | unwanted).difference(known)):
            raise UnknownMethod(f"there is no method '{min(unknown)}'. Choose among {', '.join(known)}.")
        return cls(frozenset(named), frozenset(unwanted))

    def allows(self, name: str) -> bool:
        return name not in self.left_out and (name in self.named or not self.named)
