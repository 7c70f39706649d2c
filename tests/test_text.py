"""Bytes become text, with a note if they are not Unicode."""

import pytest

from railsat import InputError, reading_text
from railway.text import decode
from tests.support import railsat_json

NAMES = "Gare de Liège, Zürich, Besançon, Réception des trains à Genève"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_unicode_needs_no_note(encoding):
    with reading_text() as notes:
        assert decode(NAMES.encode(encoding), "names") == NAMES
    assert not notes


@pytest.mark.parametrize("encoding", ["cp1252", "mac-roman", "cp850"])
def test_a_code_page_is_named_with_its_first_accented_word(encoding):
    with reading_text() as notes:
        assert decode(NAMES.encode(encoding), "names") == NAMES
    assert len(notes) == 1 and "names is read as" in notes[0] and "'Liège'" in notes[0]


def test_python_gets_a_warning_unless_it_names_the_encoding():
    with pytest.warns(UnicodeWarning, match="Windows-1252"):
        decode(NAMES.encode("cp1252"), "names")
    with reading_text("cp1251") as notes:
        assert decode("Москва".encode("cp1251"), "names") == "Москва" and not notes


def test_an_encoding_that_is_unknown_or_does_not_fit_is_refused():
    with pytest.raises(InputError, match="there is no encoding 'rot13'"), reading_text("rot13"):
        pass
    with pytest.raises(InputError, match="line 2: it is not text in utf-8"), reading_text("utf-8"):
        decode("a\nLiège".encode("cp1252"), "names")


def test_the_command_gives_the_note_and_takes_the_option(tmp_path):
    (path := tmp_path / "map.txt").write_bytes("2:1 @Москва\n1:1".encode("cp1251"))
    command = (
        "timetable",
        "solve",
        path,
        *["--slow", "1", "--time-slot", "20", "--time-window", "8", "--travel-duration", "5"],
    )
    assert "--encoding" in railsat_json(*command)["notes"][0]
    assert "notes" not in railsat_json(*command, "--encoding", "cp1251")
