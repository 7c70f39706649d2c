"""What a planner asks first of a junction's plan: who runs, who does not, and where it is tight."""

from collections import Counter
from collections.abc import Sequence

from railway.junction.instance import Junction, Path
from railway.words import counted, listed, some_of
from reports.sheets import Sheet

_MOST_NAMED = 8
_BUSIEST = 4


def kinds_sheet(junction: Junction, paths: Sequence[Path]) -> Sheet:
    asked = Counter((train.kind, train.saturating) for train in junction.trains)
    routed = Counter(
        (junction.by_name[path.train].kind, junction.by_name[path.train].saturating) for path in paths
    )
    rows = [
        [
            kind,
            *(
                f"{routed[key]} of {asked[key]}" if asked[key] else ""
                for key in ((kind, False), (kind, True))
            ),
        ]
        for kind in junction.kinds
    ]
    return Sheet("Trains routed", ["Kind", "Timetable", "Saturating"], rows)


def overview(junction: Junction, paths: Sequence[Path]) -> list[str]:
    routed = {path.train for path in paths}
    sentences = []
    if missing := [train.name for train in junction.timetable if train.name not in routed]:
        sentences.append(f"Timetable trains left out: {some_of(missing, _MOST_NAMED)}.")
    if shifted := [path for path in paths if path.shift]:
        most = max(shifted, key=lambda path: path.shift)
        sentences.append(
            f"Shifted: {counted(len(shifted), 'train')}, by at most {most.shift:,} s ({most.train})."
        )
    if shares := _occupation(junction, paths):
        busiest = listed(f"{section} {share:.0%}" for section, share in shares[:_BUSIEST])
        sentences.append(f"Busiest sections: {busiest} of the time.")
    return sentences


def _occupation(junction: Junction, paths: Sequence[Path]) -> list[tuple[str, float]]:
    """The share of each section's tracks that is held, from the plan's first entry to its last exit."""
    passages = [passage for path in paths for passage in junction.passages(path)]
    if not passages:
        return []
    span = max(passage.leave for passage in passages) - min(passage.enter for passage in passages)
    held: Counter[str] = Counter()
    for section, enter, leave in passages:
        held[section] += leave - enter
    shares = ((section, seconds / (span * junction.capacity(section))) for section, seconds in held.items())
    return sorted(shares, key=lambda share: -share[1])
