"""HiGHS, which railsat ships, beside CP-SAT and RC2 on the same integer program."""

import json
import re
import tempfile
from pathlib import Path

from benchmarks.harness import MAPS, SHARED, measure, railsat, section

LIMIT = 15
REGIONAL = MAPS / "regional.toml"
CALTRAIN = SHARED / "gtfs" / "caltrain_2023.zip"
PATH = SHARED / "gtfs" / "path_nj.zip"


def tables():
    with tempfile.TemporaryDirectory() as folder:
        cases = [
            ("Regional line", REGIONAL, {}),
            ("Regional line, a departure every 15 minutes", _denser(Path(folder)), {}),
        ]
        if SHARED.is_dir():
            caltrain = {"date": "2023-09-27", "turnaround": 10}
            cases += [
                ("Caltrain", CALTRAIN, caltrain),
                ("Caltrain, `--flex 5`", CALTRAIN, caltrain | {"flex": 5}),
            ]
        rows = [[name, *(_cell(run) for run in _runs(path, options))] for name, path, options in cases]
    yield section(
        f"Rotation: three solvers, {LIMIT} s each", ["Case", "railsat (HiGHS)", "CP-SAT", "RC2"], rows
    )
    if SHARED.is_dir():
        yield section("Rotation: real feeds", ["Feed", "Options", "Units"], _feeds())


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


def _feeds():
    caltrain = [
        f"--date 2023-09-27 --turnaround {t}{flex}" for t in (5, 10, 20) for flex in ("", " --flex 5")
    ]
    cases = [("Caltrain", CALTRAIN, options) for options in caltrain]
    cases.append(("PATH", PATH, "--date 2026-01-07 --turnaround 5 --empty-runs"))
    return [
        [name, f"`{options}`", _cell(railsat("rotation", "solve", path, *options.split(), limit=LIMIT))]
        for name, path, options in cases
    ]


def _cell(run):
    value, bound = run.document.get("value"), run.document.get("bound")
    if run.document["status"] == "optimal":
        return f"{value:,} proven; {run}"
    return (
        ("no plan" if value is None else f"{value:,}") + (f", bound {bound:,}" if bound else "") + f"; {run}"
    )
