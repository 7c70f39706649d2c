"""railsat beside CP-SAT and RC2 on the same integer program, and on real feeds."""

import json
import re
import tempfile
from pathlib import Path

from benchmarks.harness import MAPS, SHARED, measure, railsat, section

LIMIT = 15
SHORT_LIMIT = 10
REGIONAL = MAPS / "regional.toml"
DATES = {
    "Caltrain": ("caltrain_2023", "2023-09-27"),
    "PATH": ("path_nj", "2026-01-07"),
    "Porto": ("porto_metro", "2026-01-07"),
    "BART": ("bart_2018", "2018-06-06"),
    "SEPTA": ("septa_2018", "2018-08-29"),
    "São Paulo": ("sao_paulo", "2019-05-15"),
    "New York": ("nyc_2018", "2018-07-18"),
}


def tables():
    with tempfile.TemporaryDirectory() as folder:
        cases = [
            ("Regional line", REGIONAL, {}),
            ("Regional line, a departure every 15 minutes", _denser(Path(folder)), {}),
        ]
        if SHARED.is_dir():
            path, date = _feed("Caltrain")
            cases.append(
                ("Caltrain, `--turnaround 10 --flex 5`", path, {"date": date, "turnaround": 10, "flex": 5})
            )
        rows = [[name, *(_cell(run) for run in _runs(path, options))] for name, path, options in cases]
        yield section(f"Rotation: three solvers, {LIMIT} s each", ["Case", "railsat", "CP-SAT", "RC2"], rows)
        yield section(
            "Rotation: `explain` on the regional line",
            ["Fleet", "Conflict", "Repairs", "Run"],
            _explained(Path(folder)),
        )
    if SHARED.is_dir():
        headings = ["Feed", "Trips", "Blocks", "Units, `--open-day`", "Units, `--empty-runs`", "Empty runs"]
        yield section("Rotation: real feeds", headings, [_as_published(name) for name in DATES])
        yield section("Rotation: real feeds, retimed", ["Feed", "Options", "Units", "Changes"], _retimed())


def _denser(folder):
    """Twice the candidates: each one again a quarter of an hour later."""

    def doubled(match):
        minutes = json.loads(match[1])
        return f"minutes = {sorted({*minutes, *((minute + 15) % 60 for minute in minutes)})}"

    path = folder / "denser.toml"
    path.write_text(re.sub(r"minutes = (\[.*\])", doubled, REGIONAL.read_text()))
    return path


def _runs(path, options):
    flags = [word for key, value in options.items() for word in (f"--{key}", value)]
    yield railsat("rotation", "solve", path, *flags, limit=LIMIT)
    for peer in ("cpsat", "rc2"):
        yield measure(f"benchmarks.rotation.{peer}", path, json.dumps(options), LIMIT, limit=LIMIT + 5)


def _explained(folder):
    rows = []
    for short, long in ((12, 2), (5, 5)):
        path = folder / "short.toml"
        path.write_text(
            REGIONAL.read_text()
            .replace("count = 12", f"count = {short}")
            .replace("count = 8", f"count = {long}")
        )
        run = railsat("rotation", "explain", path, limit=SHORT_LIMIT)
        conflict = f"{len(run.document.get('conflict', ()))} rules" + ", minimal" * run.document.get(
            "minimal", False
        )
        rows.append([f"{short} short, {long} long", conflict, len(run.document.get("repairs", ())), run])
    return rows


def _feed(name):
    stem, date = DATES[name]
    return SHARED / "gtfs" / f"{stem}.zip", date


def _solve(name, *options):
    path, date = _feed(name)
    return railsat("rotation", "solve", path, "--date", date, *options, limit=SHORT_LIMIT)


def _as_published(name):
    open_day, empty_runs = _solve(name, "--open-day"), _solve(name, "--empty-runs")
    trips = f"{len(open_day.document.get('trains', ())):,}"
    return [
        name,
        trips,
        open_day.document.get("blocks", ""),
        _cell(open_day),
        _cell(empty_runs),
        _changes(empty_runs),
    ]


def _retimed():
    cases = [("Caltrain", f"--turnaround {minutes} --flex 5") for minutes in (5, 20)]
    cases.append(("BART", "--empty-runs --flex 3"))
    runs = [(name, options, _solve(name, *options.split())) for name, options in cases]
    return [[name, f"`{options}`", _cell(run), _changes(run)] for name, options, run in runs]


def _changes(run):
    if not (changes := run.document.get("changes")):
        return ""
    moved = f", {changes['retiming']:,.0f} min retimed" * bool(changes["retiming"])
    proof = "proven" if changes["proven"] else "not proven"
    return f"{changes['empty_runs']} runs, {changes['empty_running']:,.0f} min{moved}; {proof}"


def _cell(run):
    value, bound = run.document.get("value"), run.document.get("bound")
    if run.document["status"] == "optimal":
        return f"{value:,} proven; {run}"
    return (
        ("no plan" if value is None else f"{value:,}") + (f", bound {bound:,}" if bound else "") + f"; {run}"
    )
