"""`python -m benchmarks [SUITE …]` prints each suite's tables as Markdown."""

import sys
from importlib import import_module

from benchmarks.harness import SHARED

SUITES = ("timetable", "yard", "junction", "rotation", "periodic", "features")

if unknown := set(sys.argv[1:]) - set(SUITES):
    sys.exit(f"No suite {', '.join(unknown)}. Choose from {', '.join(SUITES)}.")
if not SHARED.is_dir():
    print("The real inputs in ../shared/data are absent, so their rows are left out.\n")
for suite in sys.argv[1:] or SUITES:
    for table in import_module(f"benchmarks.{suite}.suite").tables():
        print(table, flush=True)
