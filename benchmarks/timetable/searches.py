"""Searches and explanations on the benchmark maps and on real lines."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import MAPS, SHARED, section
from benchmarks.timetable.commands import asking, options, ours
from benchmarks.timetable.networks import branching, forked_line, line
from railsat.timetable import from_gtfs

_HEADINGS = ["Command", "Map", "With", "Limit", "Status", "Result", "railsat"]


def tables(real: dict, folder: Path) -> Iterator[str]:
    network, day = folder / "branching.txt", {"time_slot": 1_440, "open_end": True}
    network.write_text(branching(50, 4, seed=1))
    wanted = [
        *(("minimize window", name, {}, 60) for name in ("be", "line6", "ring8", "star7")),
        ("explain", "line6", {"time_window": 14}, 60),
        ("maxsat", "be", {"time_slot": 40, "time_window": 14}, 60),
        *((f"minimize {quantity}", "caltrain", day, 15) for quantity in ("window", "duration", "trains")),
        ("solve", "caltrain", {**day, "fast": 4, "travel_duration": 100}, 60),
        ("maxsat", "caltrain", day, 60),
    ]
    rows = [_row(verb, name, *real[name], more, limit) for verb, name, more, limit in wanted if real]
    rows += [
        _row(verb, "50 stations, branching", network, asking(12, 0, 1, 60, 160), {**day, "changes": 1}, 15)
        for verb in ("solve", "minimize trains")
    ]

    rows += [
        _row("tradeoff", "crowded", MAPS / "crowded.txt", asking(4, 0, 4, 8, 9), more, 20)
        for more in ({}, {"travel_duration": 10})
    ]
    yield section("Timetable: searches", _HEADINGS, rows)
    yield section("Timetable: seeded random lines", _HEADINGS, [*_other_lines(folder), *_forks(folder)])
    if real:
        yield section("Timetable: real lines", _HEADINGS, [*_caltrain(), *_metros(folder)])


def _caltrain() -> Iterator[list]:
    path = SHARED / "timetable" / "benchmark" / "caltrain29.txt"
    asked, turning = {**asking(4, 0, 1, 60, 200, 720), "open_end": True}, {"turnaround": 5}
    for verb, more, limit in [
        ("minimize trains", {**turning, "time_window": 30, "sliding": True}, 20),
        ("minimize trains", turning, 20),
        ("minimize trains", {**turning, "time_window": 15}, 20),
        ("minimize window", {**turning, "slow": 13, "sliding": True}, 20),
        ("minimize window", {**turning, "slow": 7}, 20),
        ("maxsat --soft service", turning, 60),
        ("explain", {}, 60),
    ]:
        yield _row(verb, "caltrain29", path, asked, more, limit)


def _other_lines(folder: Path) -> Iterator[list]:
    """Caltrain's questions, on lines where trains can also turn on the way.

    The last line is picked as hard: its round trip is only just too long for twelve trains.
    """
    for seed, (stations, turning_places) in enumerate([(24, 1), (24, 2), (24, 3), (24, 4), (30, 2)], 1):
        path, (text, minutes) = folder / "line.txt", line(stations, turning_places, seed)
        path.write_text(text)
        asked = {**asking(0, 0, 1, 60, minutes * 6 // 5, 720), "open_end": True}
        for more in ({"time_window": 30, "sliding": True}, {"time_window": 15}):
            yield _row("minimize trains", f"random line {seed}", path, asked, {"turnaround": 5, **more}, 20)


def _forks(folder: Path) -> Iterator[list]:
    """Direct journeys between three, four and five dead ends."""
    for branches in (1, 2, 3):
        path, (text, minutes) = folder / "fork.txt", forked_line(branches, seed=10 + branches)
        path.write_text(text)
        name = f"random line with {branches + 2} ends"
        asked = {**asking(0, 0, 1, 60, minutes * 6 // 5, 720), "open_end": True}
        for more in ({"time_window": 30, "sliding": True}, {}):
            yield _row("minimize trains", name, path, asked, {"turnaround": 5, **more}, 20)


def _metros(folder: Path) -> Iterator[list]:
    more = {"changes": 1, "turnaround": 5}
    for name, feed, date, window, duration in [
        ("BART", "bart_2018.zip", "2018-06-06", 20, 170),
        ("PATH", "path_nj.zip", "2026-01-07", 15, 60),
    ]:
        from_gtfs(SHARED / "gtfs" / feed, date, dwell=0).write(folder / f"{name}.txt")
        asked = {**asking(0, 0, 1, window, duration, 480), "open_end": True}
        yield _row("minimize trains", name, folder / f"{name}.txt", asked, more, 60)


def _row(verb: str, name: str, path: Path, asked: dict, more: dict, limit: int) -> list:
    run = ours(verb, path, {**asked, **more}, limit)
    found = run.document
    value = "no plan" if found.get("value") is None else found["value"]
    result = f"{value}, bound {found['bound']}" if "value" in found else ""
    if "conflict" in found:
        result = (
            f"{len(found['conflict'])} rules{', minimal' * found['minimal']}; {len(found['repairs'])} repairs"
        )
    if found.get("frontier"):
        delays = [plan["costs"]["delay-limit"] for plan in found["frontier"]]
        result = f"{len(delays)} plans, with {min(delays)} to {max(delays)} minutes of delay; {result}"
    changed = " ".join(options(more))
    return [f"`{verb}`", name, changed and f"`{changed}`", f"{limit} s", found["status"], result, run]
