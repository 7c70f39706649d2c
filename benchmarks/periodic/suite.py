"""Projects and PESPlib beside CP-SAT, and the Swiss Netzgrafik."""

import statistics
import tempfile
from pathlib import Path

from benchmarks.harness import MAPS, SHARED, measure, railsat, ratio, section
from benchmarks.periodic.networks import solvable_network

LIMIT = 60
SHORT_LIMIT = 3
PESPLIB = SHARED / "periodic" / "pesplib"
SWITZERLAND = SHARED / "periodic" / "netzgrafik" / "switzerland.json"
PROJECTS = SHARED / "periodic" / "projects"
PROJECTS_LIMIT = 30
# Stations and branches. Nothing was tuned on the networks of this seed.
DRAWN = [(18, 1), (21, 0), (24, 2), (27, 1), (30, 2), (40, 3), (50, 3), (200, 12)]
DRAWN_SEED = 5_000
# From PESPlib's table, November 2026.
RECORDS = {"R1L1": 29_824_049, "R2L2": 38_783_647, "R4L4": 35_799_285, "BL1": 6_134_104, "BL3": 6_337_431}
LISTED_BOUNDS = {"R1L1": 20_230_655, "R2L2": 24_867_400, "R4L4": 17_961_400}


def tables():
    cases = [("The regional example", MAPS / "clock-face.toml", "solve")]
    if SHARED.is_dir():
        commands = ("check", "explain", "repair --flex 8 --extra-dwell 3 --ignore-locks")
        cases += [("Switzerland", SWITZERLAND, command) for command in commands]
    yield section(
        "Periodic: line plans", ["Case", "Command", "Answer", "railsat"], [_plan_row(*case) for case in cases]
    )
    yield projects()
    if not SHARED.is_dir():
        return
    rows = [[name, _value(name, run := _solve(name, SHORT_LIMIT)), run] for name in RECORDS]
    yield section(
        f"Periodic: PESPlib, {SHORT_LIMIT} s each",
        ["File", "Weighted slack, above the record", "railsat"],
        rows,
    )
    headings = [
        "File",
        "Record",
        "Listed bound",
        "railsat",
        "Certified bound",
        "Check",
        "CP-SAT from a start",
    ]
    yield section(f"Periodic: PESPlib, {LIMIT} s each", headings, [_race(name) for name in LISTED_BOUNDS])


def projects():
    """CP-SAT runs from 18 to 30 stations. Where it has no proof in time, its time counts as the limit."""
    rows, ratios = [], []
    with tempfile.TemporaryDirectory() as folder:
        drawn = [solvable_network(Path(folder), *size, DRAWN_SEED + 100 * n) for n, size in enumerate(DRAWN)]
        for path in [*sorted(PROJECTS.glob("*.toml")), *drawn]:
            stations = int(path.name.split("-")[0])
            ours = railsat("periodic", "minimize", "cost", path, limit=PROJECTS_LIMIT)
            row = [
                f"{stations} stations, drawn" if path in drawn else path.stem,
                _cost(ours),
                ours,
                "",
                "",
                "",
            ]
            if 18 <= stations <= 30:
                peer = measure(
                    "benchmarks.periodic.cpsat_projects", path, PROJECTS_LIMIT, limit=PROJECTS_LIMIT + 5
                )
                is_proven = peer.document["status"] == "optimal"
                assert (
                    not is_proven
                    or ours.document["bound"] <= peer.document["value"] <= ours.document["value"]
                )
                row[3:] = (
                    _cost(peer),
                    peer,
                    ("" if is_proven else "> ") + ratio(peer, ours).removeprefix("> "),
                )
                ratios.append(peer.seconds / ours.seconds)
            rows.append(row)
    rows.append(["Geometric mean", "", "", "", "", f"> {statistics.geometric_mean(ratios):.1f}×"])
    headings = ["Network", "Cost / bound", "railsat", "CP-SAT's", "CP-SAT", "Ratio"]
    return section(f"Periodic: the cheapest projects, {PROJECTS_LIMIT} s each", headings, rows)


def _cost(run):
    value, bound = run.document.get("value"), run.document.get("bound")
    return value if value == bound else f"{value} / {bound}"


def _plan_row(name, path, command):
    verb, *options = command.split()
    run = railsat("periodic", verb, path, *options)
    document = run.document
    if verb == "check":
        answer = f"{len(document['violations'])} violations"
    elif verb == "explain":
        answer = f"Rules in the conflict: {len(document['conflict'])}; repairs: {len(document['repairs'])}"
    else:
        answer = f"{document['value']}, {document['status']}"
    return [name, f"`{command}`", answer, run]


def _solve(name, limit):
    return railsat("periodic", "solve", PESPLIB / f"{name}.txt", limit=limit)


def _race(name):
    file = PESPLIB / f"{name}.txt"
    with tempfile.TemporaryDirectory() as folder:
        result, proof = Path(folder, "result.json"), Path(folder, "proof.zip")
        ours = railsat("periodic", "solve", file, "-o", result, "--certificate", proof, limit=LIMIT)
        check = measure(
            "railsat", "periodic", "check", file, result, "--certificate", proof, "--json", limit=LIMIT
        )
        cost = f"{check.seconds:.1f} s for {proof.stat().st_size / 1000:.0f} kB"
    peer = measure("benchmarks.periodic.cpsat", file, LIMIT, limit=LIMIT + 5)
    return [
        name,
        f"{RECORDS[name]:,}",
        f"{LISTED_BOUNDS[name]:,}",
        _value(name, ours),
        f"{check.document['certified_bound']:,}",
        cost,
        f"{_value(name, peer)}, bound {peer.document.get('bound') or 0:,}",
    ]


def _value(name, run):
    value = run.document.get("value")
    return "no timetable" if value is None else f"{value:,} ({100 * (value / RECORDS[name] - 1):+.1f} %)"
