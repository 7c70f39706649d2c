"""A small input for each problem, and one about ten times as large. Nothing was tuned on this seed."""

from pathlib import Path

from benchmarks.harness import MAPS, SHARED
from benchmarks.junction.generator import generate
from benchmarks.periodic.networks import solvable_network
from benchmarks.rotation.suite import DATES
from benchmarks.timetable.commands import options
from benchmarks.timetable.networks import line
from benchmarks.yard.weeks import repeated, write_workbook
from railsat import yard

SEED = 9_200


def inputs(folder: Path, is_large: bool) -> dict:
    """What the features' commands and calls leave open."""
    folder.mkdir()

    def written(name: str, text: str) -> Path:
        (folder / name).write_text(text)
        return folder / name

    stations, trains, horizon = (20, 5, 720) if is_large else (6, 2, 180)
    text, minutes = line(stations, 0, SEED)
    asked = {"slow": trains, "time_slot": horizon, "travel_duration": minutes + 10, "turnaround": 3}
    rules = (
        "[[services]]\nbetween = [2, 4]\nevery = 60\n"
        "[[closures]]\nstation = 3\nplatforms = 1\nminutes = [60, 119]\n"
    )
    junction = generate(SEED, *((180, 30) if is_large else (18, 6)))
    junction = junction.replace('list = "timetable"', 'list = "timetable"\ncompulsory = true', 2)
    junction += '[[closures]]\nsection = "station 5"\nfrom = "07:20"\nto = "07:40"\n'
    missions = (MAPS / ("regional.toml" if is_large else "shuttle.toml")).read_text()
    missions = missions.replace("least = 2,", "least = 2, gap = 75,")
    missions = missions.replace('to = "09:00", least = 1', 'to = "09:00", least = 1, gap = 60')
    stem, date = DATES["BART" if is_large else "Caltrain"]
    return {
        "yard": write_workbook(
            repeated(yard.read(MAPS / "yard"), 10 if is_large else 1), folder / "yard.xlsx"
        ),
        "staffed": SHARED
        / "yard"
        / ("instance_WPY_realiste_jalon2.xlsx" if is_large else "instance_WPY_simple.xlsx"),
        "feed": SHARED / "gtfs" / f"{stem}.zip",
        "date": date,
        "netzgrafik": SHARED / "periodic/netzgrafik/switzerland.json"
        if is_large
        else MAPS / "netzgrafik.json",
        "activities": SHARED / "periodic" / "pesplib" / ("R4L4.txt" if is_large else "R1L1.txt"),
        "folder": folder,
        "map": written("line.txt", text),
        "options": " ".join(options(asked)) + " --open-end",
        "asked": ", ".join(f"{name}={value}" for name, value in asked.items()) + ", open_end=True",
        "rules": written("rules.toml", rules),
        "blockade": written("blockade.toml", rules.replace("platforms = 1", "platforms = 0")),
        "projects": solvable_network(folder, *((180, 12) if is_large else (18, 1)), SEED),
        "junction": written("junction.toml", junction),
        "missions": written("missions.toml", missions),
    }
