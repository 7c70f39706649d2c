"""Check a plan against the rules, from the junction alone."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from railway.clock import format_time
from railway.junction.instance import Junction, Path, SetPacking
from railway.violation import Violation
from railway.words import counted, listed, some_of

_MOST_NAMED = 12


def check_plan(junction: Junction, paths: Sequence[Path]) -> list[Violation]:
    routed = {path.train for path in paths}
    missing = [train.name for train in junction.compulsory if train.name not in routed]
    return [
        *check_paths(junction, paths),
        *(Violation("compulsory", f"{name} must run, but has no path.", {"train": name}) for name in missing),
    ]


def check_paths(junction: Junction, paths: Sequence[Path]) -> list[Violation]:
    """Every rule that these paths break, whichever trains are left out."""
    known = [path for path in paths if path.train in junction.by_name and path.route in junction.routes]
    return [
        *_paths_allowed(junction, paths),
        *_one_path_each(paths),
        *_closures(junction, known),
        *_section_capacity(junction, list({path.train: path for path in known}.values())),
    ]


def _paths_allowed(junction: Junction, paths: Sequence[Path]) -> Iterator[Violation]:
    """A path is that of a known train, on one of its routes, with one of its shifts."""
    for name, route, shift in paths:
        if (train := junction.by_name.get(name)) is None:
            yield Violation("unknown-train", f"There is no train {name}.", {"train": name})
            continue
        if route not in train.routes:
            text = f"{name} takes {route}, but may take only {listed(train.routes, 'or')}."
            yield Violation("route", text, {"train": name, "route": route})
        if shift not in train.shifts:
            text = f"{name} is shifted by {shift} s, but may be only by {listed(train.shifts, 'or')} s."
            yield Violation("shift", text, {"train": name, "shift": shift})


def _one_path_each(paths: Sequence[Path]) -> Iterator[Violation]:
    """A train takes at most one path."""
    for name, count in Counter(path.train for path in paths).items():
        if count > 1:
            yield Violation("one-path", f"{name} has {count} paths, but may have one.", {"train": name})


def _closures(junction: Junction, paths: Sequence[Path]) -> Iterator[Violation]:
    """No train is in a section while that is closed."""
    for closure in junction.closures:
        for path in paths:
            start = junction.by_name[path.train].time + path.shift
            for section, enter, leave in junction.routes[path.route]:
                if section == closure.section and max(start + enter, closure.start) < min(
                    start + leave, closure.end
                ):
                    text = f"{path.train} is in section {section}, which is closed {closure.span}."
                    yield Violation("closure", text, {"train": path.train, "section": section})


def _section_capacity(junction: Junction, paths: Sequence[Path]) -> Iterator[Violation]:
    """Whenever a train enters a section, no more are in it than it holds."""
    entering: dict[str, dict[int, list[tuple[str, int]]]] = defaultdict(lambda: defaultdict(list))
    for path in paths:
        start = junction.by_name[path.train].time + path.shift
        for passage in junction.routes[path.route]:
            entering[passage.section][start + passage.enter].append((path.train, start + passage.leave))
    for section, arrivals in entering.items():
        inside: list[tuple[str, int]] = []
        for time in sorted(arrivals):
            inside = [(train, leave) for train, leave in inside if leave > time] + arrivals[time]
            if len(inside) > (tracks := junction.capacity(section)):
                clock = format_time(time, with_seconds=True)
                trains = some_of([train for train, _ in inside], _MOST_NAMED)
                text = f"Section {section} holds {counted(tracks, 'train')}, but has {trains} at {clock}."
                yield Violation("capacity", text, {"section": section, "time": clock})


def check_columns(problem: SetPacking, chosen: Sequence[int]) -> list[Violation]:
    """Columns exist, are chosen once, and share no row."""
    violations = []
    for column, count in Counter(chosen).items():
        if not 1 <= column <= len(problem.weights):
            text = f"There is no column {column}; they run from 1 to {len(problem.weights)}."
            violations.append(Violation("unknown-column", text, {"column": column}))
        elif count > 1:
            violations.append(
                Violation("once", f"Column {column} is chosen {count} times.", {"column": column})
            )
    taken = set(chosen)
    for number, row in enumerate(problem.rows, 1):
        if len(together := taken.intersection(row)) > 1:
            columns = some_of(sorted(together), _MOST_NAMED)
            text = f"Row {number} has the columns {columns}, but may have one."
            violations.append(Violation("row", text, {"row": number}))
    return violations
