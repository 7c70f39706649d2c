"""The long run: `python -m tests.soundness MINUTES [FIRST_SEED]`. Without a seed it draws one."""

import random
import sys
import time
from itertools import count, takewhile

from tests.soundness.harness import EVERY_METHOD, run

_CONFIRMED_A_MINUTE, _SHARP_A_MINUTE = 0.5, 0.1

minutes = float(sys.argv[1])
first = int(sys.argv[2]) if sys.argv[2:] else random.randrange(10**9)
print(f"From seed {first}, for {minutes:g} minutes.", flush=True)
deadline = time.monotonic() + 60 * minutes
tally = run(takewhile(lambda _: time.monotonic() < deadline, count(first)))
print(tally.table(EVERY_METHOD))
for method, fault in tally.faults:
    print(f"\nFALSE, {method}: {fault}")
if lacking := tally.lacking(EVERY_METHOD, _CONFIRMED_A_MINUTE * minutes, _SHARP_A_MINUTE * minutes):
    print(f"\nToo few cases: {', '.join(lacking)}.")
sys.exit(1 if tally.faults or lacking else 0)
