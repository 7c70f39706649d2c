"""What the harness found, by method."""

from collections import Counter
from dataclasses import dataclass, field

from tabulate import tabulate

_SELDOM_SHARP = ("cost: cover", "cost: slices")
"""One only says that some rule gives way. The other leaves out the windows at the horizon's end."""


@dataclass
class Tally:
    """A claim is `confirmed` if the textbook agrees, and `sharp` if one step more would be false.

    `faults` are the false claims. `unfinished` counts the runs that met their limit, which prove nothing.
    """

    cases: Counter = field(default_factory=Counter)
    confirmed: Counter = field(default_factory=Counter)
    sharp: Counter = field(default_factory=Counter)
    unfinished: Counter = field(default_factory=Counter)
    faults: list = field(default_factory=list)

    def lacking(self, methods, confirmed, sharp):
        """The methods with fewer cases than these."""
        return [
            name
            for name in methods
            if self.confirmed[name] < confirmed or (self.sharp[name] < sharp and name not in _SELDOM_SHARP)
        ]

    def table(self, methods):
        false = Counter(method for method, _ in self.faults)
        rows = [(m, self.confirmed[m], self.sharp[m], self.unfinished[m], false[m]) for m in methods]
        cases = ", ".join(f"{count:,} {kind}" for kind, count in self.cases.items())
        return f"{tabulate(rows, ['Method', 'Confirmed', 'Sharp', 'Unfinished', 'False'])}\nCases: {cases}."
