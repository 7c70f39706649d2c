"""The largest inputs. Each is well above real use."""

from railway.files import MEGABYTE

MAX_PERIOD = 1_440
MAX_MINUTES = 1_440
"""Of a running time, a dwell, a headway or an option."""
MAX_WEIGHT = 10**9

MAX_PESP_BYTES = 8 * MEGABYTE
MAX_EVENTS = 100_000
MAX_ACTIVITIES = 200_000
MAX_EVENT_TIMES = 12_000_000
"""Events times the period."""
MAX_BOUND = 10**9

MAX_NETZGRAFIK_BYTES = 32 * MEGABYTE
MAX_LEGS = 20_000
"""Sections of all lines, each direction counted."""
MAX_MEETINGS = 200_000
"""Pairs of legs on one section."""

MAX_STATION_TRACKS = 100
MAX_PROJECTS = 5_000
"""Of those that a file lists, and of its services."""
