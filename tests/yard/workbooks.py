"""The example as the operator would save it."""

import csv
from datetime import datetime

import openpyxl

from tests.yard.builders import EXAMPLE

FRENCH = {
    "yards": ("Chantiers", "Chantier,Nombre de voies,Indisponibilités"),
    "machines": ("Machines", "Machine,Duree ,Indisponibilites"),
    "tasks": ("Tâches humaines", "Type de train,Ordre,Type de tache humaine,Durée,Chantier,Lien machine"),
    "arrivals": ("Sillons arrivee", "n°TRAIN,JARR,HARR"),
    "departures": ("SILLONS DÉPART", " N° train,JDEP,HDEP"),
    "connections": ("Correspondances", "Id wagon,n°Train arrivee,Jour arrivee,n°Train depart,Jour depart"),
    "rosters": (
        "Roulements agents",
        "Roulement,Jours de la semaine,Nombre agents,Cycles horaires,Connaissances chantiers",
    ),
}


def rows_of(sheet):
    return list(csv.reader((EXAMPLE / f"{sheet}.csv").read_text().splitlines()))


def as_cell_value(text):
    for pattern, part in (("%d/%m/%Y", datetime.date), ("%H:%M", datetime.time)):
        try:
            return part(datetime.strptime(text, pattern))
        except ValueError:
            pass
    return int(text) if text.isdigit() else text


def operator_workbook():
    """French names, a title, columns in reverse, and every other row typed as text."""
    book = openpyxl.Workbook()
    for sheet, (name, headings) in FRENCH.items():
        page = book.create_sheet(name)
        page.append(["Plan de transport"])
        page.append(headings.split(",")[::-1])
        for number, row in enumerate(rows_of(sheet)[1:]):
            page.append([as_cell_value(text) if number % 2 else text for text in row[::-1]])
    return book


def saved(book, folder):
    book.save(folder / "yard.xlsx")
    return folder / "yard.xlsx"
