"""A file of another kind is named for what it is."""

import pytest

from railsat import InputError, junction, periodic, rotation, timetable, yard
from railway.timetable.reader import read_map
from tests.gtfs.feeds import MONDAY, example, zipped
from tests.support import MAPS, ROOT

READERS = {
    "periodic": periodic.read,
    "junction": junction.read,
    "yard": yard.read,
    "rotation": rotation.read,
    "from-gtfs": lambda path: timetable.from_gtfs(path, MONDAY),
    "timetable": read_map,
}
FILES = {
    MAPS / "feed": ("a GTFS feed", {"rotation", "from-gtfs"}),
    MAPS / "yard": ("the tables of a marshalling yard", {"yard"}),
    MAPS / "netzgrafik.json": ("a Netzgrafik", {"periodic"}),
    MAPS / "clock-face.toml": ("a line plan", {"periodic"}),
    MAPS / "junction.toml": ("a junction", {"junction"}),
    MAPS / "shuttle.toml": ("a line's missions", {"rotation"}),
    MAPS / "cycle.txt": ("a map", {"timetable"}),
    MAPS / "valley.txt": ("a map", {"timetable"}),
    ROOT / "tests/released/fe8b659/yard-solve.json": ("a result", set()),
}


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_each_reader_names_the_files_of_the_others(path):
    words, own = FILES[path]
    for name in READERS.keys() - own:
        with pytest.raises(InputError, match=f"{path.name}: this is {words}"):
            READERS[name](path)


def test_a_zipped_feed_is_named_with_the_commands_that_read_it(tmp_path):
    with pytest.raises(InputError, match="this is a GTFS feed; `railsat rotation solve`"):
        periodic.check(zipped(tmp_path / "feed.zip", example()))


def test_a_flaw_in_a_file_of_the_right_kind_keeps_its_own_message(tmp_path):
    (path := tmp_path / "map.txt").write_text("2:3\n9:3\n")
    with pytest.raises(InputError, match="line 2"):
        read_map(path)
