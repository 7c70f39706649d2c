"""`python -m benchmarks.timetable.tuned JSON ARGUMENTS…` is the command, with these fields of `Tuning`."""

import json
import sys
from dataclasses import replace

from encoding.timetable import tuning
from railsat.cli.main import main

# The search is not loaded yet, so all of it will see this.
tuning.TUNING = replace(tuning.TUNING, **json.loads(sys.argv.pop(1)))
main()
