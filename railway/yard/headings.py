"""The sheets and columns of a workbook: the operator's name first, then English ones."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Layout:
    """Unless `repeats`, a row that stands twice is read once."""

    names: tuple[str, ...]
    columns: Mapping[str, tuple[str, ...]]
    repeats: bool = False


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
    repeats=True,
)
ROSTERS = Layout(
    ("Roulements agents", "Rosters", "Roulements", "Staff", "Staff rosters"),
    {
        "roster": ("Roulement", "Roster", "Name"),
        "days": ("Jours de la semaine", "Days", "Weekdays", "Days of the week"),
        "agents": ("Nombre agents", "Agents", "Nombre d'agents", "Number of agents"),
        "cycles": ("Cycles horaires", "Cycles", "Hours", "Shifts", "Shift hours"),
        "yards": ("Connaissances chantiers", "Yards", "Known yards", "Yards known", "Chantiers"),
    },
)

# The layout of 2023.
_ENDS = {
    "train": _TRAIN,
    "from": ("LDEP", "From", "Origin"),
    "to": ("LARR", "To", "Destination"),
    "day": ("JDEP", "Departure day", "Departure date"),
}
PATHS = Layout(
    ("Sillons", "Trains", "Paths"),
    {
        **_ENDS,
        "time": ("HDEP", "Departure time"),
        "arrival_day": ("JARR", "Arrival day", "Arrival date"),
        "arrival_time": ("HARR", "Arrival time"),
    },
)
JOURNEYS = Layout(CONNECTIONS.names, {"wagon": CONNECTIONS.columns["wagon"], **_ENDS})
NOT_MODELLED = (
    (Layout(("Connaissances taches", "Task skills"), {}), "skills by task"),
    (Layout(("Repositionnements", "Walking times"), {}), "walking times"),
)
