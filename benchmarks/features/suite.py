"""Each feature through the command and through Python: on inputs of two sizes, and on real feeds."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.features.inputs import inputs
from benchmarks.harness import SHARED, Run, measure, section
from benchmarks.rotation.suite import DATES

LIMIT = 15
SEARCH = f" --jobs 2 --time-limit {LIMIT}"
LIMITS = f"limits=Limits({LIMIT}, jobs=2)"

# A name, a command and the same call. A later one may read what an earlier one wrote.
FEATURES = [
    (
        "Own rules",
        "timetable solve {map} {options} --time-window 90 --rules {rules} -o {folder}/a.json" + SEARCH,
        "timetable.solve('{map}', Parameters({asked}, time_window=90, "
        "rules=timetable.read_rules('{rules}', '{map}')), {limits})",
    ),
    (
        "A workbook, a page and a feed",
        "timetable solve {map} {options} --time-window 80 --start 06:00 "
        "-o {folder}/b.json -o {folder}/b.xlsx -o {folder}/b.html -o {folder}/b.zip" + SEARCH,
        "list(map(timetable.solve('{map}', Parameters({asked}, time_window=80), {limits})"
        ".presented(timetable.Presentation(start='06:00')).write, "
        "['{folder}/c.' + suffix for suffix in ('json', 'xlsx', 'html', 'zip')]))",
    ),
    (
        "PDF",
        "timetable solve {map} {options} --time-window 80 -o {folder}/b.pdf" + SEARCH,
        "timetable.solve('{map}', Parameters({asked}, time_window=80), {limits}).write('{folder}/c.pdf')",
    ),
    (
        "`compare`",
        "compare {folder}/a.json {folder}/b.json",
        "railsat.compare('{folder}/a.json', '{folder}/b.json')",
    ),
    (
        "Least window, certified",
        "timetable minimize window {map} {options} --sliding "
        "-o {folder}/least.json --certificate {folder}/least.zip" + SEARCH,
        "timetable.minimize_window('{map}', Parameters({asked}, sliding=True), "
        "certificate='{folder}/again.zip', {limits})",
    ),
    (
        "Its check",
        "timetable check {map} {folder}/least.json --certificate {folder}/least.zip",
        "timetable.check('{map}', '{folder}/least.json', certificate='{folder}/least.zip')",
    ),
    (
        "Three conflicts",
        "timetable explain {map} {options} --time-window 20 --conflicts 3" + SEARCH,
        "timetable.explain('{map}', Parameters({asked}, time_window=20), conflicts=3, {limits})",
    ),
    (
        "A soft closure",
        "timetable maxsat {map} {options} --time-window 90 --rules {blockade} --soft closure" + SEARCH,
        "timetable.maxsat('{map}', Parameters({asked}, time_window=90, "
        "rules=timetable.read_rules('{blockade}', '{map}')), soft=['closure'], {limits})",
    ),
    (
        "Cheapest projects",
        "periodic minimize cost {projects} -o {folder}/board.html" + SEARCH,
        "periodic.minimize_cost('{projects}', {limits}).write('{folder}/board.html')",
    ),
    (
        "Cost against sets",
        "periodic tradeoff {projects} --costs cost,trains" + SEARCH,
        "periodic.tradeoff('{projects}', costs=['cost', 'trains'], {limits})",
    ),
    (
        "Junction with a closure",
        "junction solve {junction}" + SEARCH,
        "junction.solve('{junction}', {limits})",
    ),
    ("Rotation with gaps", "rotation solve {missions}" + SEARCH, "rotation.solve('{missions}', {limits})"),
    (
        "Changes of train",
        "timetable solve {map} {options} --time-window 70 --changes 1" + SEARCH,
        "timetable.solve('{map}', Parameters({asked}, time_window=70, changes=1), {limits})",
    ),
    ("A yard's peak", "yard solve {yard}" + SEARCH, "yard.solve('{yard}', {limits})"),
]

REAL_FEATURES = [
    (
        "A yard's shifts",
        "yard solve {staffed} --staff" + SEARCH,
        "yard.solve('{staffed}', yard.Options(staff=True), {limits})",
    ),
    ("A feed's map", "timetable from-gtfs {feed} --date {date}", "timetable.from_gtfs('{feed}', '{date}')"),
    (
        "A feed's fleet",
        "rotation solve {feed} --date {date} --empty-runs" + SEARCH,
        "rotation.solve('{feed}', date='{date}', empty_runs=True, {limits})",
    ),
    (
        "A Netzgrafik's repair",
        "periodic repair {netzgrafik} --flex 8 --extra-dwell 3 --ignore-locks" + SEARCH,
        "periodic.repair('{netzgrafik}', flex=8, extra_dwell=3, ignore_locks=True, {limits})",
    ),
    (
        "PESPlib, in 3 s",
        "periodic solve {activities} --jobs 2 --time-limit 3",
        "periodic.solve('{activities}', limits=Limits(3, jobs=2))",
    ),
]

FEED_FEATURES = [
    (
        "`audit`",
        "timetable audit {feed} --date {date} --hours 12:00-13:00",
        "timetable.audit('{feed}', '{date}', hours='12:00-13:00')",
    ),
    (
        "`from-gtfs`",
        "periodic from-gtfs {feed} --date {date} -o {folder}/lines.toml",
        "periodic.from_gtfs('{feed}', '{date}').write('{folder}/again.toml')",
    ),
    (
        "`minimize trains`",
        "periodic minimize trains {folder}/lines.toml" + SEARCH,
        "periodic.minimize_trains('{folder}/lines.toml', {limits})",
    ),
]


def tables() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        sizes = [inputs(Path(folder, name), name == "large") for name in ("small", "large")]
        features = FEATURES + (REAL_FEATURES if SHARED.is_dir() else [])
        rows = [[name, *(cell for size in sizes for cell in _cells(*ways, size))] for name, *ways in features]
        headings = ["Feature", "Small: command", "Python", "Large: command", "Python"]
        yield section(f"Features at two sizes, {LIMIT} s each", headings, rows)
        if SHARED.is_dir():
            yield _feeds(folder)


def _feeds(folder: str) -> str:
    rows = []
    for name, (stem, date) in DATES.items():
        given = {"feed": SHARED / "gtfs" / f"{stem}.zip", "date": date, "folder": folder}
        rows.append([name, *(cell for _, *ways in FEED_FEATURES for cell in _cells(*ways, given))])
    headings = ["Feed", *(heading for name, *_ in FEED_FEATURES for heading in (name, "Python"))]
    return section("From a feed's midday hour to its fleet", headings, rows)


def _cells(command: str, call: str, given: dict) -> tuple[str, str]:
    run = measure("railsat", *command.format(**given).split(), "--json", limit=4 * LIMIT)
    called = measure("benchmarks.features.call", call.format(**given, limits=LIMITS), limit=4 * LIMIT)
    seconds = called.document.get("seconds", called.seconds)
    return f"{_answer(run)}{run}", str(Run(seconds, called.megabytes, called.document))


def _answer(run: Run) -> str:
    value, bound = run.document.get("value"), run.document.get("bound")
    if value is None:
        return ""
    return f"{value:,} proven; " if run.document["status"] == "optimal" else f"{value:,}, bound {bound}; "
