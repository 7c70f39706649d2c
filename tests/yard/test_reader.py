"""Workbooks as people save them read alike, and bad ones get a located message."""

import csv
import io
import zipfile
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railsat import InputError, yard
from railway.yard.cell import Cell
from railway.yard.clock import DAY, HOUR
from railway.yard.instance import Closure
from railway.yard.limits import MAX_FILE_BYTES, MAX_ROWS, MAX_TRAINS, MAX_UNPACKED_BYTES
from tests.yard.builders import EXAMPLE, edited_example
from tests.yard.workbooks import FRENCH, operator_workbook, rows_of, saved


def test_the_example():
    instance = yard.read(EXAMPLE)
    assert (len(instance.trains), len(instance.connections), instance.warnings) == (13, 14, ())
    assert (instance.roles.formation, instance.roles.hump.duration) == ("Formation", 20)


def test_the_operators_layout_reads_the_same(tmp_path):
    assert yard.read(saved(operator_workbook(), tmp_path)) == yard.read(EXAMPLE)


@pytest.mark.parametrize(("encoding", "separator"), [("utf-8-sig", ","), ("utf-16", "\t"), ("cp1252", ";")])
def test_csv_as_spreadsheets_save_it(tmp_path, encoding, separator):
    for sheet, (name, headings) in FRENCH.items():
        with (tmp_path / f"{name}.CSV").open("w", encoding=encoding, newline="") as file:
            rows = [["Title"], [], headings.split(","), *rows_of(sheet)[1:], ["", "\u00a0"]]
            csv.writer(file, delimiter=separator).writerows(rows)
    assert yard.read(tmp_path) == yard.read(EXAMPLE)


def cell(value):
    return Cell("sheet", 2, 0, "heading", value)


@pytest.mark.parametrize("value", ["18:00", "18:00:00", "18h", "6:00 PM", 0.75, datetime(1900, 1, 1, 18)])
def test_times(value):
    assert cell(value).time() == 18 * HOUR


@pytest.mark.parametrize(
    "value",
    ["02/05/2023", "2.5.23", "2 mai 2023", "02-May-23", "2023-05-02 00:00:00", 45048.0, datetime(2023, 5, 2)],
)
def test_days_come_first(value):
    assert cell(value).day().isoformat() == "2023-05-02"


def test_a_closure_that_ends_at_or_before_its_start_ends_next_day():
    assert cell("(6,13:00-13:00);(7, 22:00-02:00)").closures() == (
        Closure(5 * DAY + 13 * HOUR, DAY),
        Closure(6 * DAY + 22 * HOUR, 4 * HOUR),
    )


@pytest.mark.parametrize(
    ("sheet", "old", "new", "message"),
    [
        ("connections", "W03,701", "W03,799", r"row 4, cell B4 .* has no train 799 on 03/03/2025"),
        ("connections", "802,03/03", "802,05/03", r"row 2, .* \(it runs on 04/03/2025\)"),
        ("arrivals", "703,", "701,", r"row 3, cell A3 .* already stands in row 2"),
        ("arrivals", "08:47", "8.47", r"cell C3 .* found '8.47'"),
        ("arrivals", "08:47", "0.25", r"cell C3 .* found '0.25'"),
        ("arrivals", "705,03/03", "705,03/13", r"cell B4 .* day first"),
        ("arrivals", "705,03/03/2025", "705,03/03/2052", r"cell B4 .* limit of 400 days"),
        ("arrivals", "705,", ",", r"cell A4 .* empty"),
        ("departures", "Time", "When", r"row 1: no column is headed 'HDEP'"),
        ("departures", "Time", "Time,Date", r"columns B and D could both be"),
        ("yards", "Reception,3", "Reception,2.5", r"cell B2 .* whole number"),
        ("yards", "(2,02", "(8,02", r"cell C3 .* Monday as day 1"),
        ("yards", '"(2,02:00-05:00)"', "(2,02:00-05:00)", r"row 3: more cells than headings"),
        ("machines", "DEB,20", "DEB,15", r"tasks.csv, row 4, .* 20 minutes here, but 15"),
        ("machines", "FOR,", "deb,", r"row 3, .* already the name"),
        ("tasks", "DEB=", "", r"link one ARR task to the hump"),
        ("tasks", "ARR,2", "ARR,1", r"cell B3 .* Renumber"),
        ("tasks", "120,Formation", "120,Bowl", r"cell E6 .* Reception, Formation or Departure"),
    ],
)
def test_a_mistake_is_located(tmp_path, sheet, old, new, message):
    with pytest.raises(InputError, match=message):
        yard.read(edited_example(tmp_path, **{sheet: (old, new)}))


def test_an_unused_yard_and_a_repeated_wagon_get_warnings(tmp_path):
    edits = {"yards": ("Departure,", "Total,12,0\nDeparture,"), "connections": ("W02", "W01")}
    repeated, unused = yard.read(edited_example(tmp_path, **edits)).warnings
    assert "wagon W01 also comes on this train in row 2" in repeated
    assert "no task uses Total" in unused


def test_a_workbook_names_the_sheet(tmp_path):
    book = operator_workbook()
    book["Correspondances"]["D5"] = 999
    with pytest.raises(InputError, match=r"yard.xlsx, sheet 'Correspondances', row 5, cell D5"):
        yard.read(saved(book, tmp_path))
    del book["Machines"]
    with pytest.raises(InputError, match="the sheet 'Machines' is missing"):
        yard.read(saved(book, tmp_path))


@pytest.mark.parametrize(
    ("rows", "message"), [(MAX_TRAINS, "limit of 5,000"), (MAX_ROWS, "limit of 100,000 rows")]
)
def test_too_many_rows(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        yard.read(edited_example(tmp_path, arrivals=("703,", "1,03/03/2025,10:00\n" * rows + "703,")))


def test_files_that_would_fill_the_memory(tmp_path):
    book = operator_workbook()
    book["Machines"]["XFD1048576"] = "stray"
    path = saved(book, tmp_path)
    with pytest.raises(InputError, match="reaches to cell XFD1048576"):
        yard.read(path)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("padding", bytes(MAX_UNPACKED_BYTES))
    with pytest.raises(InputError, match="unpacks to more than"):
        yard.read(path)
    with path.open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit"):
        yard.read(path)


def reads_or_names_the_place(path):
    try:
        assert yard.read(path).trains
    except InputError as error:
        assert str(path) in str(error)


def spliced(content, data):
    start = data.draw(st.integers(0, len(content)))
    words = st.text('0123456789,;:/-()"=\n hAé²<>', max_size=6).map(str.encode)
    return (
        content[:start]
        + data.draw(words | st.binary(max_size=6))
        + content[start + data.draw(st.integers(0, 9)) :]
    )


@given(st.sampled_from(sorted(FRENCH)), st.data())
def test_any_damage_to_a_csv_file(tmp_path_factory, sheet, data):
    folder = edited_example(tmp_path_factory.mktemp("csv"))
    file = folder / f"{sheet}.csv"
    file.write_bytes(spliced(file.read_bytes(), data))
    reads_or_names_the_place(folder)


@pytest.fixture(scope="module")
def sound_workbook(tmp_path_factory):
    return saved(operator_workbook(), tmp_path_factory.mktemp("xlsx"))


@given(st.data())
def test_any_damage_to_a_workbook(sound_workbook, data):
    content = io.BytesIO()
    with zipfile.ZipFile(sound_workbook) as sound, zipfile.ZipFile(content, "w") as damaged:
        victim = data.draw(st.sampled_from(sound.namelist()))
        for name in sound.namelist():
            damaged.writestr(name, spliced(sound.read(name), data) if name == victim else sound.read(name))
    path = sound_workbook.with_name("damaged.xlsx")
    for candidate in (content.getvalue(), spliced(sound_workbook.read_bytes(), data), data.draw(st.binary())):
        path.write_bytes(candidate)
        reads_or_names_the_place(path)


@given(st.text() | st.floats() | st.datetimes() | st.times() | st.timedeltas() | st.booleans())
def test_any_value_in_a_cell(value):
    for reading in (Cell.name, Cell.day, Cell.time, Cell.closures, lambda each: each.whole(0, 9)):
        try:
            reading(cell(value))
        except InputError as error:
            assert "cell A2" in str(error)
