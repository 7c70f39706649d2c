"""The least formation peak and the fewest shifts beside CP-SAT, a long horizon, and one track too few."""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.harness import MAPS, SHARED, Run, measure, railsat, ratio, section
from benchmarks.yard.weeks import repeated, write_workbook
from railway.yard.reader import read

WEEK = SHARED / "yard" / "instance_WPY_realiste_jalon2.xlsx"
COUNTINGS = ("hump", "forming")
PEER_SECONDS = 15
STAFF_SECONDS = 60


def tables() -> Iterator[str]:
    workbooks = {"maps/yard (synthetic)": MAPS / "yard"}
    workbooks |= {path.stem: path for path in sorted((SHARED / "yard").glob("*.xlsx"), reverse=True)}
    with tempfile.TemporaryDirectory() as folder:
        long = "Woippy week × 10"
        if WEEK.exists():
            workbooks[long] = write_workbook(repeated(read(WEEK), 10), Path(folder, "weeks.xlsx"))
        ours, rows = {}, []
        for name, path in workbooks.items():
            for counting in COUNTINGS:
                ours[name, counting] = run = railsat("yard", "solve", path, "--formation-from", counting)
                peer = measure("benchmarks.yard.cpsat", path, counting, PEER_SECONDS, limit=PEER_SECONDS + 10)
                rows.append(
                    [name, counting, _value(run), run, _value(peer), peer, ratio(_proof(peer), _proof(run))]
                )
    headings = ["Workbook", "Counted from", "Peak", "railsat", "CP-SAT's peak", "CP-SAT", "Faster to a proof"]
    yield section("Yard: the least formation peak", headings, rows)
    if WEEK.exists():
        growth = [
            _growth(counting, ours[WEEK.stem, counting], ours[long, counting]) for counting in COUNTINGS
        ]
        yield section("Yard: ten weeks against one", ["Counted from", "Time", "Memory"], growth)
        yield _one_track_short()
    yield _staff()


def _value(run: Run) -> str:
    document = run.document
    if document["status"] == "feasible":
        return f"{document['bound']} to {document['value']}"
    return str(document["value"]) if document["status"] == "optimal" else document["status"]


def _proof(run: Run) -> Run:
    """A plan that is not proven best counts as no answer."""
    return replace(run, document={"status": "unknown"}) if run.document["status"] == "feasible" else run


def _growth(counting: str, one: Run, ten: Run) -> list[object]:
    return [counting, f"{ten.seconds / one.seconds:.1f}×", f"{ten.megabytes / one.megabytes:.1f}×"]


def _one_track_short() -> str:
    why = railsat("yard", "explain", WEEK, "--tracks", "WPY_FOR=12")
    soft = railsat("yard", "solve", WEEK, "--tracks", "WPY_FOR=12", "--soft", "connection", limit=30)
    conflict, repairs = (len(why.document.get(key, ())) for key in ("conflict", "repairs"))
    minimal = "minimal" if why.document.get("minimal") else "not proven minimal"
    rows = [
        ["`explain`", f"{conflict} rules, {minimal}; {repairs} repairs", why],
        ["`solve --soft connection`", f"wagons missed: {_value(soft)}", soft],
    ]
    return section("Yard: the Woippy week with `--tracks WPY_FOR=12`", ["Command", "Answer", "railsat"], rows)


def _staff() -> str:
    cases = [
        (MAPS / "yard", None),
        *((path, None) for path in sorted((SHARED / "yard").glob("*.xlsx"), reverse=True)),
    ]
    rows = []
    for path, tracks in cases + [(WEEK, 13)] * WEEK.exists():
        instance = read(path)
        formation = instance.roles.formation
        tracks = tracks or instance.yard(formation).tracks
        seconds = STAFF_SECONDS if path == WEEK else 10
        run = railsat("yard", "solve", path, "--staff", "--tracks", f"{formation}={tracks}", limit=seconds)
        peer = measure("benchmarks.yard.cpsat_staff", path, tracks, seconds, limit=seconds + 10)
        peak = run.document.get("peaks", {}).get(formation, "")
        rows.append(
            [
                path.stem if path.suffix else "maps/yard (synthetic)",
                tracks,
                _value(run),
                peak,
                run,
                _value(peer),
                peer,
            ]
        )
    headings = ["Workbook", "Formation tracks", "Shifts", "Peak", "railsat", "CP-SAT's shifts", "CP-SAT"]
    return section("Yard: the fewest shifts", headings, rows)
