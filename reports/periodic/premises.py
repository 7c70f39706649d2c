"""What a verdict rests on beside the file, and the locks that it has let give way."""

from railway.periodic.circuits import circuits, without_way_back
from railway.periodic.lines import LinePlan
from railway.periodic.locks import moved_locks
from railway.periodic.network import Network, Times
from railway.periodic.wording import Wording
from railway.words import counted, listed, some_of
from reports.terminal import bullets

_MOST_NAMED = 3


def limits(instance: LinePlan | Network) -> str:
    """A clause for the end of a verdict. A line plan states its own ranges, and a Netzgrafik has none."""
    if isinstance(instance, Network):
        return "" if instance.states_period else f", in a period of {instance.period} (--period)"
    say, clauses = Wording(instance), []
    if instance.flex is not None:
        clauses.append(f"no time moves by over {say.minutes(instance.flex)} (--flex)")
    if instance.netzgrafik:
        dwell, running = (
            round(instance.options[key] * instance.ticks) for key in ("extra_dwell", "extra_running")
        )
        clauses.append(f"no stop grows{f' by over {say.minutes(dwell)}' if dwell else ''} (--extra-dwell)")
        clauses.append(
            f"no section takes{f' over {say.minutes(running)}' if running else ''} longer (--extra-running)"
        )
    return f", if {listed(clauses)}" if clauses else ""


def sets_of_one_way_lines(plan: LinePlan) -> str:
    """Sentences to follow a count of train sets."""
    shared = [f"{first.name} with {line.name}" for line, first in circuits(plan).items() if first is not line]
    alone = [line.name for line in without_way_back(plan)]
    sentences = (
        [f" Opposite one-way lines share their sets: {some_of(shared, _MOST_NAMED)}."] if shared else []
    )
    if alone:
        sentences.append(f" The way back of the one-way {some_of(alone, _MOST_NAMED)} is not counted.")
    return "".join(sentences)


def locks_counted(instance: LinePlan | Network, times: Times) -> str:
    """A sentence to follow a verdict."""
    moved = moved_locks(instance, times)
    return f" It changes {counted(len(moved), 'locked time')}." if moved else ""


def locks_listed(instance: LinePlan | Network, times: Times, most: int | None = None) -> str:
    moved = moved_locks(instance, times)
    return bullets("Locked times that change:", (lock.text for lock in moved), most=most)


def locks_documented(instance: LinePlan | Network, times: Times) -> dict[str, object]:
    moved = moved_locks(instance, times)
    return {"moved_locks": [lock.document() for lock in moved]} if moved else {}
