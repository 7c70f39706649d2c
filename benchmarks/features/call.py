"""`python -m benchmarks.features.call EXPRESSION` times one call from Python, after the imports."""

import json
import sys
import time

import railsat
from railsat import junction, periodic, rotation, timetable, yard

names = {
    module.__name__.rpartition(".")[2]: module for module in (junction, periodic, rotation, timetable, yard)
}
started = time.monotonic()
eval(sys.argv[1], {"railsat": railsat, "Limits": railsat.Limits, "Parameters": timetable.Parameters, **names})
print(json.dumps({"status": "feasible", "seconds": time.monotonic() - started}))
