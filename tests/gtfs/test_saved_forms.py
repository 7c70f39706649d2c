"""A feed as people save it reads like the clean one."""

import csv
import unicodedata

import pytest

from railway.gtfs import archive
from railway.gtfs.reader import read_feed
from tests.gtfs.feeds import EXAMPLE, MONDAY, as_csv, edited, example, zipped


def rows(text):
    return list(csv.reader(text.splitlines()))


def with_header(change):
    return lambda text: change(text.partition("\n")[0]) + "\n" + text.partition("\n")[2]


FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: as_csv(rows(text), delimiter="\t"),
    "semicolons and decimal commas": lambda text: as_csv(rows(text), delimiter=";").replace(".", ","),
    "quotes": lambda text: as_csv(rows(text), quoting=csv.QUOTE_ALL).replace('","', '", "'),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").replace(",", "\u00a0, "),
    "capitals in the header": with_header(str.upper),
    "blanks in the header": with_header(lambda header: header.replace("_", " ")),
    "empty rows": lambda text: text + ",,,\n\n \n",
    "no last line end": str.rstrip,
    "a title": lambda text: "Exported in March, 2026\n\n" + text,
    "reordered columns": lambda text: as_csv(row[::-1] for row in rows(text)),
    "reordered rows": lambda text: as_csv([rows(text)[0], *rows(text)[:0:-1]]),
    "short times": lambda text: text.replace(":00,", ",").replace(",06:", ",6:"),
    "dashes in dates": lambda text: text.replace("20260101", "2026-01-01"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_result(read, form):
    clean = edited("stops.txt", "Old Mill", "Vieux Château")
    assert read({name: FORMS[form](text) for name, text in clean.items()}) == read(clean)


def test_a_folder_inside_the_zip(tmp_path):
    tables = {name.upper(): text for name, text in example().items()} | {"__MACOSX/._stop_times.txt": "\0"}
    assert read_feed(zipped(tmp_path / "f.zip", tables, "gtfs/2026/"), MONDAY) == read_feed(EXAMPLE, MONDAY)


def test_a_table_larger_than_a_block(read, monkeypatch):
    clean = edited("stops.txt", "Old Mill", "Vieux Château")
    whole = read(clean)
    monkeypatch.setattr(archive, "_BLOCK_BYTES", 101)
    assert read({name: text.replace("\n", "\r\n") for name, text in clean.items()}) == whole
