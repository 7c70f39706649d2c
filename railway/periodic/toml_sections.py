"""How a TOML file names sections and their tracks."""

from itertools import pairwise

from railway.names import Names
from railway.periodic.lines import Section
from railway.toml import Entry


def read_tracks(entry: Entry) -> int:
    if (tracks := entry.whole()) not in (1, 2, 4):
        raise entry.error(f"a section has 1, 2 or 4 tracks, not {tracks}.")
    return tracks


def read_sections(entry: Entry, stations: Names) -> list[Section]:
    """Those between each two of a list of stations."""
    names = [stations.find(item) for item in entry.items()]
    sections = [frozenset(pair) for pair in pairwise(names)]
    if not sections or any(len(section) < 2 for section in sections):
        raise entry.error("a section lies between two different stations. Name both.")
    return sections
