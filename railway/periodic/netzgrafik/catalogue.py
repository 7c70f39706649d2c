"""The categories, frequencies and time categories of a Netzgrafik, with the editor's defaults."""

from typing import Any

from railway.periodic.hours import DAY, WEEKDAYS, Hours
from railway.periodic.netzgrafik.items import Item

_TURNAROUND = 8
_FREIGHT = ("G", "GEX")

# What the editor puts in place of the lists of a file from its first years. The index is the id.
_STANDARD: dict[str, list[dict[str, Any]]] = {
    "trainrunCategories": [
        {"shortName": name, "fachCategory": f"Haltezeit{dwell}", "minimalTurnaroundTime": 4}
        for name, dwell in zip(
            ("EC", "IC", "IR", "RE", "S", "GEX", "G"),
            ("IPV", "A", "B", "C", "D", "Uncategorized", "Uncategorized"),
            strict=True,
        )
    ],
    "trainrunFrequencies": [
        {"frequency": minutes, "offset": offset}
        for minutes, offset in ((15, 0), (20, 0), (30, 0), (60, 0), (120, 0), (120, 60))
    ],
    "trainrunTimeCategories": [
        {},
        {"dayTimeInterval": [{"from": 360, "to": 420}, {"from": 960, "to": 1140}]},
        {},
    ],
}
_LISTS = {
    "categoryId": "trainrunCategories",
    "frequencyId": "trainrunFrequencies",
    "trainrunTimeCategoryId": "trainrunTimeCategories",
}


class Catalogue:
    """`unknown` has the trainruns that name no entry. As in the editor, they get the first."""

    def __init__(self, metadata: Item) -> None:
        self._metadata = metadata
        self._entries = {name: metadata.by_id(name) for name in _STANDARD}
        self.unknown: dict[Item, str] = {}
        if self._first_lacks("trainrunTimeCategories", "linePatternRef") and self._first_lacks(
            "trainrunCategories", "sectionHeadway"
        ):
            self._complete("trainrunCategories")
            self._complete("trainrunTimeCategories")
        if self._first_lacks("trainrunFrequencies", "offset"):
            self._complete("trainrunFrequencies")

    @property
    def frequencies(self) -> list[Item]:
        return list(self._entries["trainrunFrequencies"].values())

    def category(self, trainrun: Item) -> Item:
        return self._of(trainrun, "categoryId")

    def frequency(self, trainrun: Item) -> Item:
        return self._of(trainrun, "frequencyId")

    def hours(self, trainrun: Item) -> Hours:
        if not (trainrun.has("trainrunTimeCategoryId") and self._entries["trainrunTimeCategories"]):
            return Hours()
        category, daily = self._of(trainrun, "trainrunTimeCategoryId"), []
        for interval in category.children("dayTimeInterval"):
            start, end = (int(interval.number(key, 0, 2 * DAY)) for key in ("from", "to"))
            daily.append((start % DAY, start % DAY + ((end - start) % DAY or DAY)))
        days = [category.made({"weekday": day}).whole("weekday") for day in category.values("weekday")]
        if any(day not in (0, *WEEKDAYS) for day in days):
            raise category.error('"weekday" must be a list of numbers from 1, for Monday, to 7.')
        return Hours.weekly(daily, (day or 7 for day in days))

    def _of(self, trainrun: Item, key: str) -> Item:
        entries = self._entries[_LISTS[key]]
        if entries and trainrun.whole(key) not in entries:
            self.unknown[trainrun] = f'{trainrun.text("name")}, whose "{key}" is {trainrun.whole(key)}'
            return next(iter(entries.values()))
        return trainrun.refer(key, entries)

    def _first_lacks(self, name: str, key: str) -> bool:
        return any(not entry.has(key) for entry in list(self._entries[name].values())[:1])

    def _complete(self, name: str) -> None:
        """What the file does state is kept."""
        entries = self._entries[name]
        for number, standard in enumerate(_STANDARD[name]):
            stated = entries.get(number, self._metadata.made({"id": number}))
            entries[number] = stated.made(standard | stated.members)


def headway(category: Item) -> float:
    return category.number("sectionHeadway", default=3 if category.text("shortName") in _FREIGHT else 2)


def turnaround(category: Item) -> float:
    return category.number("minimalTurnaroundTime", default=_TURNAROUND)
