"""What real workbooks hold: error values, formulas, merged cells, doubtful dates and the layout of 2023."""

import csv
import shutil
from dataclasses import replace
from datetime import date

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from railsat import InputError, Limits, Status, yard
from railway.text import decode, reading_text
from tests.support import SHARED, needs_shared, railsat_json
from tests.yard.builders import EXAMPLE, edited_example
from tests.yard.workbooks import operator_workbook, rows_of, saved


def rewritten(folder, change):
    """A copy of the example, with the bytes of every sheet changed."""
    copy = shutil.copytree(EXAMPLE, folder / "yard")
    for file in copy.glob("*.csv"):
        file.write_bytes(change(file.read_text()))
    return copy


@pytest.mark.parametrize(
    ("sheet", "cells", "value", "message"),
    [
        ("Correspondances", "A5 B5 C5 D5 E5", "#N/A", r"'Correspondances', row 5, cell .5 .* error #N/A"),
        ("Correspondances", "A31 B31 C31 D31 E31", "#N/A", r"row 31, .* error #N/A"),
        ("Machines", "A3", "#REF!", r"'Machines', row 3, cell A3 .* error #REF!"),
        ("Machines", "A3", "=A5", r"cell A3 .* formula with no saved result"),
        ("Correspondances", "A31 B31 C31 D31 E31", "=A5", r"row 31, .* no saved result"),
    ],
)
def test_a_cell_with_no_true_value_is_refused(tmp_path, sheet, cells, value, message):
    book = operator_workbook()
    for cell in cells.split():
        book[sheet][cell] = value
    with pytest.raises(InputError, match=message):
        yard.read(saved(book, tmp_path))


def test_an_error_in_a_column_that_is_not_read_is_harmless(tmp_path):
    book = operator_workbook()
    page = book["Machines"]
    page["D2"], page["D3"], page["D4"], page["D9"] = "Remark", "#DIV/0!", "=1/0", "#N/A"
    assert yard.read(saved(book, tmp_path)) == yard.read(EXAMPLE)


@pytest.mark.parametrize("error", ["#N/A", "#VALEUR!", "Err:502", "########"])
def test_an_error_value_in_a_csv_file_is_no_name(tmp_path, error):
    with pytest.raises(InputError, match=r"connections.csv, row 3, cell A3 .* holds the error"):
        yard.read(edited_example(tmp_path, connections=("W02", error)))


def test_a_formula_counts_by_its_saved_result(tmp_path):
    def with_result(*result):
        with xlsxwriter.Workbook(tmp_path / "yard.xlsx") as book:
            for file in EXAMPLE.glob("*.csv"):
                page = book.add_worksheet(file.stem)
                for number, row in enumerate(rows_of(file.stem)):
                    page.write_row(number, 0, row)
            book.get_worksheet_by_name("machines").write_formula("C4", "=Z1", None, *result)
        return yard.read(tmp_path / "yard.xlsx")

    assert with_result("(1,22:30-00:30)") == yard.read(EXAMPLE)
    with pytest.raises(InputError, match=r"cell C4 .* no saved result"):
        with_result()


def test_a_merged_cell_holds_for_all_its_rows(tmp_path):
    book = operator_workbook()
    book["Machines"].merge_cells("A3:A5")
    book["Machines"].merge_cells("A1:C1")
    book["Correspondances"].merge_cells("D3:D8")
    instance, example = yard.read(saved(book, tmp_path)), yard.read(EXAMPLE)
    assert [machine.closures for machine in instance.machines] == [example.machines[0].closures] * 3
    assert instance.connections == example.connections


def month_first(text):
    return text.replace("03/03/", "3/3/").replace("04/03/", "3/4/").encode()


def test_dates_that_may_be_month_first_must_be_chosen(tmp_path):
    folder = rewritten(tmp_path, month_first)
    with pytest.raises(InputError, match=r"cell B8 .* 3 April 2025 or, month first, 4 March 2025.* --dates"):
        yard.read(folder)
    assert yard.read(folder, "month-first") == yard.read(EXAMPLE)
    assert yard.read(folder, "day-first").trains[-1].day == date(2025, 4, 3)


def test_the_order_of_dates_is_saved_for_check(tmp_path):
    folder, plan = rewritten(tmp_path, month_first), tmp_path / "plan.json"
    assert railsat_json("yard", "solve", folder, "--dates", "month-first", "-o", plan)["value"] == 4
    assert railsat_json("yard", "check", folder, plan)["violations"] == []


def test_dates_that_a_spreadsheet_has_turned_round(tmp_path):
    book = operator_workbook()
    for cell in (cell for page in book for row in page for cell in row):
        if isinstance(cell.value, date):
            cell.value = date(2025, cell.value.day, cell.value.month)
    with pytest.raises(InputError, match="date cell holds 3 April 2025, but 4 March 2025"):
        yard.read(saved(book, tmp_path))


@pytest.mark.parametrize("code_page", ["mac_roman", "cp850", "cp437", "cp1252"])
def test_code_pages(tmp_path, code_page):
    folder = rewritten(tmp_path, lambda text: text.replace("Reception", "Réception").encode(code_page))
    with reading_text(code_page):
        assert yard.read(folder).roles.reception == "Réception"


def test_a_name_that_is_refused_may_be_misread(tmp_path):
    folder = rewritten(tmp_path, lambda text: text.replace("Reception", "Réception").encode("mac_roman"))
    with pytest.raises(InputError, match=r"is read as .* give its --encoding"), reading_text():
        yard.read(folder)


@pytest.mark.parametrize(
    "text", ["L’Étang–Évry", "„Nord“ … 5 €", "GROßE STRAßE", "n°TRAIN", "Côte d´Or", "CœUR"]
)
def test_windows_text(text):
    with reading_text():
        assert decode(text.encode("cp1252"), "names") == text


def test_a_row_that_stands_twice_is_a_note(tmp_path):
    instance = yard.read(edited_example(tmp_path, arrivals=("705,", "703,03/03/2025,08:47\n705,")))
    assert instance.trains == yard.read(EXAMPLE).trains
    assert "row 4: it repeats row 3" in instance.warnings[0]


def test_many_warnings_of_one_kind_are_one_line(tmp_path):
    empty = "".join(f"9{number},03/03/2025,10:00\n" for number in range(30))
    edits = {"arrivals": ("703,", f"{empty}703,"), "connections": ("W02", "W01")}
    twice, idle = yard.read(edited_example(tmp_path, **edits)).warnings
    assert "wagon W01" in twice
    assert "30 trains without wagons. The first: " in idle


def test_a_yard_and_a_machine_may_have_one_name(tmp_path):
    folder = rewritten(tmp_path, lambda text: text.replace("Formation", "FOR").encode())
    assert yard.solve(folder).value == 4


def layout_of_2023(folder, change=lambda journeys: journeys):
    """Every arriving train left its origin on 2 March, or on the 3rd if it comes on the 4th."""
    copy = shutil.copytree(EXAMPLE, folder / "yard")
    left = {"03/03/2025": "02/03/2025", "04/03/2025": "03/03/2025"}
    paths = [["n°TRAIN", "LDEP", "HDEP", "JDEP", "LARR", "HARR", "JARR"]]
    paths += [[n, "NC", "", left[day], "HUB", time, day] for n, day, time in rows_of("arrivals")[1:]]
    paths += [[n, "HUB", time, day, "NC", "23:59", day] for n, day, time in rows_of("departures")[1:]]
    journeys = [["id_wagon", "JDEP", "LDEP", "n°TRAIN", "LARR"]]
    for wagon, feeder, day, train, leaves in rows_of("connections")[1:]:
        journeys += [[wagon, leaves, "HUB", train, "NC"], [wagon, left[day], "NC", feeder, "HUB"]]
    for sheet in ("arrivals", "departures", "connections"):
        (copy / f"{sheet}.csv").unlink()
    for sheet, rows in (("Sillons", paths), ("Correspondances", change(journeys))):
        with (copy / f"{sheet}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    return copy


def test_the_layout_of_2023_reads_the_same(tmp_path):
    folder = layout_of_2023(tmp_path)
    (folder / "Repositionnements.csv").write_text("Lieu depart,Lieu arrivee,Duree\n")
    instance = yard.read(folder)
    assert replace(instance, staff_warnings=()) == yard.read(EXAMPLE)
    assert "walking times are not modelled" in instance.staff_warnings[0]


def test_a_wagon_with_one_row_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"cell A56 .* W28 lacks a row on its arriving train"):
        yard.read(layout_of_2023(tmp_path, lambda journeys: journeys[:-1]))


@needs_shared
def test_the_workbooks_of_2023(tmp_path):
    assert yard.solve(SHARED / "yard/2023/mini_instance.xlsx").status is Status.INFEASIBLE
    week = SHARED / "yard/2023/instance_WPY_realiste_corrigee2.xlsx"
    with pytest.raises(InputError, match=r"row 594, .* no train 489042 on 11/08/2022"):
        yard.read(week)
    book = CalamineWorkbook.from_path(week)
    for sheet in book.sheet_names:
        rows = book.get_sheet_by_name(sheet, load_merged_cells=False).to_python()
        if sheet == "Correspondances":
            rows = [row for row in rows if row[0] != rows[593][0]]
        with (tmp_path / f"{sheet}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    result = yard.solve(tmp_path, limits=Limits(jobs=1))
    assert (result.status, result.value) == (Status.OPTIMAL, 13)


def test_one_day_that_reads_both_ways_is_refused_if_the_weekday_matters(tmp_path):
    folder = rewritten(
        tmp_path, lambda text: text.replace("03/03/", "3/4/").replace("04/03/", "3/4/").encode()
    )
    with pytest.raises(InputError, match=r"Thursday 3 April 2025 or, month first, Tuesday 4 March 2025"):
        yard.read(folder)
    assert yard.read(folder, "day-first").trains[0].day == date(2025, 4, 3)
    for sheet, heading in (("arrivals", "JARR"), ("departures", "JDEP")):
        path = folder / f"{sheet}.csv"
        path.write_text(path.read_text().replace("Day", heading, 1))
    assert yard.read(folder).trains[0].day == date(2025, 4, 3)
