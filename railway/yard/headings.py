"""The sheets and columns of a workbook: the operator's name first, then English ones."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Layout:
    names: tuple[str, ...]
    columns: Mapping[str, tuple[str, ...]]


_CLOSURES = ("Indisponibilites", "Closures", "Unavailability", "Unavailabilities", "Closed")
_DURATION = ("Duree", "Duration", "Duration (min)", "Duree (min)", "Minutes")
_TRAIN = ("n°TRAIN", "Train", "Train number", "Train no", "Number", "Numero train", "No train", "Train id")

YARDS = Layout(
    ("Chantiers", "Yards"),
    {
        "yard": ("Chantier", "Yard", "Name"),
        "tracks": ("Nombre de voies", "Tracks", "Number of tracks"),
        "closures": _CLOSURES,
    },
)
MACHINES = Layout(
    ("Machines",), {"machine": ("Machine", "Name"), "duration": _DURATION, "closures": _CLOSURES}
)
TASKS = Layout(
    ("Taches humaines", "Tasks", "Human tasks"),
    {
        "direction": ("Type de train", "Direction", "Train type", "Type of train"),
        "task": ("Type de tache humaine", "Task", "Task type", "Human task", "Human task type", "Name"),
        "machine": ("Lien machine", "Machine", "Machine link"),
        "duration": _DURATION,
        "yard": ("Chantier", "Yard"),
        "order": ("Ordre", "Order"),
    },
)
ARRIVALS = Layout(
    ("Sillons arrivee", "Arrivals", "Arriving trains", "Arrival paths"),
    {
        "train": _TRAIN,
        "time": ("HARR", "Time", "Arrival time", "Heure"),
        "day": ("JARR", "Day", "Date", "Arrival day", "Arrival date", "Jour"),
    },
)
DEPARTURES = Layout(
    ("Sillons depart", "Departures", "Departing trains", "Departure paths"),
    {
        "train": _TRAIN,
        "time": ("HDEP", "Time", "Departure time", "Heure"),
        "day": ("JDEP", "Day", "Date", "Departure day", "Departure date", "Jour"),
    },
)
CONNECTIONS = Layout(
    ("Correspondances", "Connections"),
    {
        "wagon": ("Id wagon", "Wagon", "Wagon id"),
        "arrival": ("n°Train arrivee", "Arrival train", "Arriving train", "Arrival train number"),
        "arrival_day": ("Jour arrivee", "Arrival day", "Arrival date"),
        "departure": ("n°Train depart", "Departure train", "Departing train", "Departure train number"),
        "departure_day": ("Jour depart", "Departure day", "Departure date"),
    },
)
SHEETS = (YARDS, MACHINES, TASKS, ARRIVALS, DEPARTURES, CONNECTIONS)
