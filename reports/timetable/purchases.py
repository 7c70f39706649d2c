"""What a plan has bought by letting a rule give way."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from optimizer.outcome import Status
from railway.timetable.network import Network, Segment
from railway.timetable.preferences import TRAINS, Preferences
from railway.words import counted, listed

_UNITS = {
    "delay-limit": ("minute over the delay limit", "minutes over the delay limit"),
    "sliding-window": ("sliding window missed", "sliding windows missed"),
    "service": ("fixed window missed", "fixed windows missed"),
    "frequency": ("window of your services missed", "windows of your services missed"),
    TRAINS: ("train", "trains"),
}


def units(kind: str) -> tuple[str, str]:
    return _UNITS.get(kind, (f"{kind} rule broken", f"{kind} rules broken"))


def costs_text(costs: Mapping[str, int]) -> str:
    return listed(counted(cost, *units(kind)) for kind, cost in costs.items()) or "no rule is soft"


@dataclass(frozen=True)
class Purchase:
    """How the search ends if this rule holds or, with no `subject`, all of its kind."""

    rule: str
    subject: Mapping[str, int | str]
    status: Status
    costs: Mapping[str, int] | None

    def text(self, network: Network, preferences: Preferences) -> str:
        place = [int(number) for number in self.subject.values()]
        where = f" at {network.label(place[0])}" if len(place) == 1 else ""
        where = f" on {network.label(Segment(*place))}" if len(place) == 2 else where
        holds = f"If {self.rule} held{where}"
        if self.status is Status.INFEASIBLE:
            return f"{holds}, there would be no timetable."
        if self.costs is None:
            return f"{holds}, a short search finds no timetable."
        which = "the least" if self.status is Status.OPTIMAL else "the least found"
        costs = costs_text({kind: cost for kind, cost in self.costs.items() if cost})
        total = "" if preferences.rank else f"a cost of {preferences.price(self.costs)}: "
        return f"{holds}, {which} would be {total}{costs if any(self.costs.values()) else 'nothing broken'}."

    def document(self, network: Network, preferences: Preferences) -> dict[str, Any]:
        value = None if self.costs is None else preferences.value(self.costs)
        if_kept = {"status": self.status.value, "value": value, "costs": self.costs}
        return {
            "rule": self.rule,
            **self.subject,
            "text": self.text(network, preferences),
            "if_kept": if_kept,
        }
